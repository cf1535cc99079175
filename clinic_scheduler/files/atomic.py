"""Writing a file so that it is either whole and new, or left as it was."""

import contextlib
import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from simulation.description.problems import InputError, Problem

FilePath = str | os.PathLike[str]

_PROBE_BYTES = 64 * 1024
_RETRY_SECONDS = (0.05, 0.1, 0.2) if os.name == "nt" else ()
_FULL = "the disk is full. Free some space, or save to another disk."
_READ_ONLY_FOLDER = "the folder is read-only. Save to another folder."
_READ_ONLY_FILE = "the file is read-only. Save under another name."
_IN_USE = "the file is open in Excel or another program. Close it there, or use another name."
_NO_FOLDER = "the folder does not exist. Create it, or save to another folder."
_CAUSES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: _FULL,
    errno.EROFS: _READ_ONLY_FOLDER,
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one.",
    errno.EINVAL: 'the name is not allowed. Leave out < > : " | ? and *.',
}


class WriteError(InputError):
    """A file could not be written. Whatever was there before is unchanged."""


def write_error(path: FilePath, cause: str) -> WriteError:
    return WriteError([Problem(f"cannot be saved: {cause}", source=os.fspath(path))])


def write_atomic(path: FilePath, data: bytes) -> None:
    """Replace the file in one step, keeping its permissions and any link to it."""
    target = _target(path)
    with _written_beside(target, data, path) as draft, _explained(path, denied=_IN_USE):
        with contextlib.suppress(OSError):  # A new file, or a disk without permissions.
            shutil.copymode(target, draft)
        _replace(draft, target)


def check_writable(path: FilePath, *, inputs: Iterable[FilePath | None] = ()) -> None:
    """Raise WriteError now if saving would fail later, or would overwrite one of `inputs`."""
    for source in filter(None, inputs):
        with contextlib.suppress(OSError, ValueError):
            if Path(path).samefile(source):
                break
    else:
        target = _target(path)
        with _written_beside(target, bytes(_PROBE_BYTES), path), _explained(path, denied=_IN_USE):
            if target.exists():
                target.open("r+b").close()
        return
    raise write_error(path, "it is one of the input files. Choose another name.")


def _target(path: FilePath) -> Path:
    if "\0" in os.fspath(path):
        raise write_error(path, _CAUSES[errno.EINVAL])
    target = Path(os.path.realpath(path))
    with _explained(path, denied=_READ_ONLY_FOLDER):
        if target.is_dir():
            raise write_error(path, "it is a folder. Add a file name.")
        if Path(path).exists() and not target.is_file():
            raise write_error(path, "it is not an ordinary file. Choose another name.")
        if target.exists() and not os.access(target, os.W_OK):
            raise write_error(path, _READ_ONLY_FILE)
    return target


@contextlib.contextmanager
def _explained(path: FilePath, *, denied: str) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise write_error(path, denied) from error
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, f"{error.strerror or error}.")
        raise write_error(path, cause) from error


@contextlib.contextmanager
def _written_beside(target: Path, data: bytes, path: FilePath) -> Iterator[Path]:
    """A draft in the target's folder, so that renaming it cannot cross disks."""
    draft = target.with_name(f".{secrets.token_hex(6)}.saving")
    try:
        with _explained(path, denied=_READ_ONLY_FOLDER), draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _replace(draft: Path, target: Path) -> None:
    """On Windows a virus scanner may hold a new file for a moment."""
    for pause in _RETRY_SECONDS:
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(target)
