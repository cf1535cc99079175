"""Spreads work that releases the GIL over the machine's cores."""

import functools
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")


def available() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@functools.cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """Keyed by process too, because a forked child has none of its parent's threads."""
    return ThreadPoolExecutor(threads, thread_name_prefix=f"simulation-{process}")


def in_order(work: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int) -> Iterator[Answer]:
    """Like `map`, on threads, and never more than a few tasks ahead of the reader."""
    if jobs == 1:
        yield from map(work, tasks)
        return
    pool = _pool(jobs, os.getpid())
    running: deque[Future[Answer]] = deque()
    for task in tasks:
        running.append(pool.submit(work, task))
        if len(running) > 2 * jobs:
            yield running.popleft().result()
    while running:
        yield running.popleft().result()
