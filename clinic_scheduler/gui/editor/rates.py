"""Fields for rates. They are money in a clinic with prices, and otherwise plain weights."""

from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QLabel

from clinic_scheduler.gui.editor.codecs import Codec, scaled
from clinic_scheduler.gui.editor.fields import TextField
from clinic_scheduler.gui.editor.form import Form
from clinic_scheduler.gui.widgets.basic import label
from simulation.description.problems import Path


def _by_the_hour(form: Form) -> bool:
    return form.draft.has_prices and QSettings().value("rate_unit") != "minute"


def codec(form: Form) -> Codec:
    """Between a rate per minute, and the unit in which the user sees it."""
    return scaled(60 if _by_the_hour(form) else 1)


def entry(form: Form, path: Path, name: str, **options: Any) -> TextField:
    """A field for a rate. The options are those of `Form.entry`."""
    return form.entry(path, name, codec(form), characters=9, **options)


def unit(form: Form) -> QLabel:
    """What follows such a field, as "$ an hour"."""
    if not form.draft.has_prices:
        return label("× the weight of idle time", "muted")
    period = "an hour" if _by_the_hour(form) else "a minute"
    return form.caption(lambda draft: f"{draft.get(('costs', 'currency'), '$')} {period}")
