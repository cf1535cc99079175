"""A copy of unsaved work, mistakes and all, that outlives a crash.

Each window locks its own copy. A copy whose lock is free was left by a window that died.
"""

import contextlib
import json
import uuid
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from clinic_scheduler.files.atomic import write_atomic
from clinic_scheduler.gui import folders
from clinic_scheduler.gui.document import Document
from clinic_scheduler.gui.draft import Draft
from simulation.description.problems import InputError
from simulation.description.schedule import Schedule

DELAY_MS = 1_000


@dataclass(frozen=True)
class Rescued:
    """`lost_labels` tells that patients had labels, which a copy never holds."""

    file: Path
    draft: Draft
    path: Path | None
    origin: Path | None
    lost_labels: bool


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def left_behind() -> Rescued | None:
    """The newest readable copy that no living window owns."""
    with contextlib.suppress(OSError):
        files = folders.own_folder("recovery").glob("*.json")
        for file in sorted(files, key=lambda file: -file.stat().st_mtime):
            lock = _lock_for(file)
            if lock.tryLock(0):
                lock.unlock()
                with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
                    return _read(file)
    return None


def _read(file: Path) -> Rescued:
    saved = json.loads(file.read_bytes())
    draft = Draft(dict(saved["data"]), tuple(map(Schedule.model_validate, saved["schedules"])))
    path, origin = (Path(saved[key]) if saved[key] else None for key in ("path", "origin"))
    return Rescued(file, draft, path, origin, saved["lost_labels"])


class Recovery(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._file = folders.own_folder("recovery") / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._file)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write)
        document.changed.connect(self._write_soon)

    def write(self) -> bool:
        """Bring the copy up to date, and tell if that worked. A failure interrupts nobody."""
        document = self._document
        if not document.modified:
            self.discard()
            return True
        bare = [schedule.unlabelled() for schedule in document.schedules]
        saved = {
            "data": document.draft.data,
            "schedules": [schedule.model_dump(mode="json") for schedule in bare],
            "path": document.path and str(document.path),
            "origin": document.origin and str(document.origin),
            "lost_labels": tuple(bare) != document.schedules,
        }
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomic(self._file, json.dumps(saved).encode())
        except (OSError, InputError):
            return False
        return True

    def discard(self) -> None:
        self._timer.stop()
        with contextlib.suppress(OSError):
            self._file.unlink()
        self._lock.unlock()

    def _write_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()
