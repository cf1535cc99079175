"""The licences of everything that a frozen program carries."""

import re
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from installer.places import PRODUCT

_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)(?!.*\.pyc?$)", re.IGNORECASE)
_RULE = "=" * 78
_QT = """Qt and Qt for Python (PySide6, Shiboken) are copyright The Qt Company Ltd. and others. They
are used unmodified under the GNU Lesser General Public License, version 3, which follows with the
GNU General Public License that it builds on. They are separate libraries in the folder _internal,
and you may replace them with compatible ones.

Source:  https://download.qt.io/official_releases/qt/
         https://download.qt.io/official_releases/QtForPython/
The licences of the code that Qt itself includes: https://doc.qt.io/qt-6/licenses-used-in-qt.html"""


def notices(modules: Iterable[str]) -> str:
    """For the packages that these top-level modules come from, with Python and PyInstaller."""
    owners = metadata.packages_distributions()
    names = {owner for module in (*modules, "PyInstaller") for owner in owners.get(module, ())}
    names.discard("clinic-scheduler")
    own_texts = sorted((Path(__file__).parent / "licences").iterdir(), reverse=True)
    sections = {
        f"Python {sys.version.split()[0]}": [_read(_python_licence())],
        "Qt and Qt for Python": [_QT, *map(_read, own_texts)],
    }
    for package in map(metadata.distribution, sorted(names, key=str.casefold)):
        sections[f"{package.name} {package.version}"] = list(dict.fromkeys(_texts(package)))
    parts = (f"{_RULE}\n{name}\n{_RULE}\n\n" + "\n\n".join(t) for name, t in sections.items())
    return "\n\n".join((f"{PRODUCT} includes the software below, under these licences.", *parts))


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def _python_licence() -> Path:
    beside = Path(sys.base_prefix, "LICENSE.txt")
    return beside if beside.exists() else Path(sysconfig.get_path("stdlib"), "LICENSE.txt")


def _texts(package: metadata.Distribution) -> Iterator[str]:
    """A package that carries no licence file is listed with the licence that it declares."""
    files = [file for file in package.files or () if _LICENCE_FILE.match(file.name)]
    yield from (_read(Path(file.locate())) for file in files)
    if not files:
        about = package.metadata
        declared = about.get_all("License-Expression") or about.get_all("License")
        if not declared:
            raise LookupError(f"{package.name} states no licence.")
        yield f"Licence: {declared[0]}"
