"""The licences of everything that a frozen program carries."""

import json
import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from installer.places import PRODUCT

_HERE = Path(__file__).parent
_LICENCE_PATH = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
_CODE = {".py", ".pyc", ".pyi", ".pyd", ".so", ".dll"}
_RULE = "=" * 78
_QT = """Qt and Qt for Python (PySide6, Shiboken) are copyright The Qt Company Ltd. and others. They
are used unmodified under the GNU Lesser General Public License, version 3, which follows with the
GNU General Public License that it builds on. They are separate libraries in the folder _internal,
and you may replace them with compatible ones.

Source:  https://download.qt.io/official_releases/qt/
         https://download.qt.io/official_releases/QtForPython/"""


class _Part(NamedTuple):
    """Code that is compiled into a package. `licence` is like "MIT OR Apache-2.0"."""

    name: str
    licence: str
    credit: str


def notices(modules: Iterable[str]) -> str:
    """For the packages that these top-level modules come from, with Python and PyInstaller."""
    owners = metadata.packages_distributions()
    names = {owner for module in (*modules, "PyInstaller") for owner in owners.get(module, ())}
    names.discard("clinic-scheduler")
    inside = _inside_qt()
    sections = {
        f"Python {sys.version.split()[0]}": [_read(_python_licence())],
        "Qt and Qt for Python": [_QT, *(_read(_standard(n)) for n in ("LGPL-3.0", "GPL-3.0"))],
        "Code inside Qt": [_listed(inside)],
    }
    for package in map(metadata.distribution, sorted(names, key=str.casefold)):
        sections[f"{package.name} {package.version}"] = list(dict.fromkeys(_texts(package)))
        if crates := list(_crates(package)):
            sections[f"Rust crates inside {package.name}"] = [_listed(crates)]
            inside += crates
    for name in sorted({name for part in inside for name in _licences_of(part)}):
        sections[f"The licence {name}, for the code above that names it"] = [_read(_standard(name))]
    parts = (f"{_RULE}\n{name}\n{_RULE}\n\n" + "\n\n".join(t) for name, t in sections.items())
    return "\n\n".join((f"{PRODUCT} includes the software below, under these licences.", *parts))


def _inside_qt() -> list[_Part]:
    listed = tomllib.loads(_read(_HERE / "inside_qt.toml"))
    return [_Part(name, p["licence"], f"Copyright {p['copyright']}") for name, p in listed.items()]


def _crates(package: metadata.Distribution) -> Iterator[_Part]:
    """From the wheel's CycloneDX bill of materials, which gives authors but no licence texts."""
    for file in package.files or ():
        if file.parent.name == "sboms" and file.suffix == ".json":
            for crate in json.loads(_read(Path(file.locate()))).get("components", ()):
                if crate.get("purl", "").startswith("pkg:cargo") and crate["scope"] != "excluded":
                    licence = " AND ".join(each["expression"] for each in crate["licenses"])
                    credit = f"By {crate.get('author') or 'its contributors'}"
                    yield _Part(f"{crate['name']} {crate['version']}", licence, credit)


def _listed(parts: Iterable[_Part]) -> str:
    return "\n".join(f"{part.name} ({part.licence})\n    {part.credit}" for part in parts)


def _licences_of(part: _Part) -> Iterator[str]:
    """Those whose texts must be shown: of each choice of licences, the first that is at hand."""
    for choice in part.licence.split(" AND "):
        at_hand = [name for name in re.findall(r"[\w.-]+", choice) if _standard(name).exists()]
        if not at_hand:
            raise LookupError(f"{part.name} needs the text of {choice} in installer/licences.")
        yield at_hand[0]


def _standard(licence: str) -> Path:
    return _HERE / "licences" / f"{licence}.txt"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def _python_licence() -> Path:
    beside = Path(sys.base_prefix, "LICENSE.txt")
    return beside if beside.exists() else Path(sysconfig.get_path("stdlib"), "LICENSE.txt")


def _is_licence(file: metadata.PackagePath) -> bool:
    """By its own name or its folder's, as pandas's LICENSES/HAVEN_MIT."""
    return bool(_LICENCE_PATH.search(str(file))) and file.suffix not in _CODE


def _texts(package: metadata.Distribution) -> Iterator[str]:
    """A package that carries no licence file is listed with the licence that it declares."""
    files = [file for file in package.files or () if _is_licence(file)]
    yield from (_read(Path(file.locate())) for file in files)
    if not files:
        about = package.metadata
        declared = about.get_all("License-Expression") or about.get_all("License")
        if not declared:
            raise LookupError(f"{package.name} states no licence.")
        yield f"Licence: {declared[0]}"
