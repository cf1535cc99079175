"""What the default search changes of the published one."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Changes:
    """Each can be switched off, so that the benchmark can measure what it is worth."""

    many_patient_moves: bool = True
    seeds_of_every_length: bool = True
    racing: bool = True
    learnt_memory: bool = True
    no_repeats: bool = True
    several_wins: bool = True
    retire_weak_agents: bool = True
    spliced_newborns: bool = True
