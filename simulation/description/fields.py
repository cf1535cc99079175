"""The kinds of value that a clinic is described with."""

import re
from typing import Annotated

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
)

from simulation.description import limits
from simulation.description.clock import Span, format_clock, parse_minute


class Description(BaseModel):
    """An immutable part of a clinic. Its fields are the keys of the clinic file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _tidy(text: str) -> str:
    if re.search("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text.strip()):
        raise ValueError("holds a line break or a control character. Take it out.")
    return text.strip()


def _filled(text: str) -> str:
    if not text:
        raise ValueError("is empty. Give it a name.")
    return text


def _whole(value: object) -> object:
    """Let 3.0 and NumPy's integers count as whole numbers, but not True or "3"."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if not isinstance(value, bool) and hasattr(value, "__index__"):
        return value.__index__()
    return value


Text = Annotated[str, Field(strict=True, max_length=limits.NAME_LENGTH), AfterValidator(_tidy)]
OptionalText = Annotated[Text, BeforeValidator(lambda text: "" if text is None else text)]
"""JSON writes it as null when it is empty."""
Name = Annotated[Text, AfterValidator(_filled)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Number = Annotated[float, Field(strict=True)]
Rate = Annotated[Number, Field(ge=0, le=limits.RATE)]
Chance = Annotated[Number, Field(ge=0, le=1)]
Minutes = Annotated[Number, Field(ge=0, le=limits.MINUTES)]
PositiveMinutes = Annotated[Number, Field(gt=0, le=limits.MINUTES)]
Clock = Annotated[int, PlainValidator(parse_minute), PlainSerializer(format_clock)]
Period = Annotated[Span, PlainValidator(Span.parse), PlainSerializer(str, return_type=str)]
Periods = Annotated[tuple[Period, ...], Field(max_length=limits.SPANS)]
