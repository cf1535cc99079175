"""Reading problem files, however they were saved."""

import codecs
import math
import os
import re
import warnings
from pathlib import Path

FilePath = str | os.PathLike[str]
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


class FileError(ValueError):
    """A file that cannot be read. The message names the file, the line if any, and the cause."""

    def __init__(self, path: FilePath, cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)

    def __str__(self) -> str:
        path, cause, line = self.args
        return f"{path}, line {line}: {cause}" if line else f"{path}: {cause}"


def read_lines(path: FilePath) -> list[str]:
    """The lines of a file in UTF-8 or UTF-16, or else, with a warning, in Windows-1252."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}.") from error
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        if "\0" not in text:
            message = f"{path} is not UTF-8, and was read as Windows-1252. Check any names in it."
            warnings.warn(message, stacklevel=3)
    if "\0" in text:
        raise FileError(path, "this is not plain text. Unpack it, or save it as text in UTF-8.")
    return re.split(r"\r\n?|\n", text.rstrip("\x1a"))


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(0), "utf-8-sig")


def number(word: str, path: FilePath, line: int) -> float:
    plain = word.replace("\N{MINUS SIGN}", "-")
    if not (_NUMBER.fullmatch(plain) and math.isfinite(float(plain))):
        raise FileError(path, f"{word[:40]!r} is not a number.", line)
    return float(plain)
