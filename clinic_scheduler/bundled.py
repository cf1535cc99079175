"""Where the files that ship with the program are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel or a frozen program carries the folder inside the package; a checkout has it beside.
RESOURCES = (_PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent) / "resources"
SAMPLE_LOG = RESOURCES / "samples" / "visits.csv"
THESIS_CLINIC = "pac-winnipeg"


def examples() -> dict[str, Path]:
    """The example clinic files, by file name without its ending."""
    return {path.stem: path for path in sorted((RESOURCES / "examples").glob("*.toml"))}
