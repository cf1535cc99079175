"""Lanes: a Numba type that holds one number for each of several days, and computes on all at once.

Arithmetic, comparisons, `min` and `max` act lane by lane, and a plain number stands for itself in
every lane. The functions here take plain numbers too, so that one piece of code can serve both.
LLVM turns it all into the widest vector instructions that the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

WIDTH = 8
"""How many days are played side by side."""

Lanes = Any
"""In annotations: a value of `LanesOf`, or a plain number."""

_PLAIN = (types.Integer, types.Float, types.Boolean)


class LanesOf(types.Type):
    """The type of `WIDTH` whole numbers, real numbers or truths."""

    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")

    def unify(self, _: Any, other: Any) -> Any:
        """A variable may start as a plain number, and go on as lanes."""
        return _common(self, other)


def _common(*kinds: Any) -> Any:
    """The lanes that all of these can become. None unless there are lanes, and only numbers."""
    elements = [kind.element if isinstance(kind, LanesOf) else kind for kind in kinds]
    if elements == list(kinds) or not all(isinstance(each, _PLAIN) for each in elements):
        return None
    if all(isinstance(each, types.Boolean) for each in elements):
        return LanesOf(types.boolean)
    return LanesOf(types.float64 if types.float64 in elements else types.int64)


@register_model(LanesOf)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: LanesOf) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, WIDTH))


def _spread(context: Any, builder: Any, given: Any, wanted: LanesOf, value: Any) -> Any:
    vector = context.get_value_type(wanted)(ir.Undefined)
    value = context.cast(builder, value, given, wanted.element)
    first = builder.insert_element(vector, value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, vector, ir.VectorType(cgutils.int32_t, WIDTH)(None))


for _plain in _PLAIN:
    lower_cast(_plain, LanesOf)(_spread)


@lower_cast(LanesOf, LanesOf)  # type: ignore[untyped-decorator]
def _widen(context: Any, builder: Any, given: LanesOf, wanted: LanesOf, value: Any) -> Any:
    convert = builder.zext if given.element == types.boolean else builder.sitofp
    return convert(value, context.get_value_type(wanted))


def _define(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Have a function of two numbers work on lanes."""
    type_callable(function)(lambda _: lambda a, b: _common(a, b) and (result or _common(a, b)))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        common = _common(*signature.args)
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, *pair, common) for pair in pairs))

    for kinds in (LanesOf, types.Any), *((plain, LanesOf) for plain in _PLAIN):
        lower_builtin(function, *kinds)(lower)


def _instruction(whole: str, real: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(
        builder, real if a.type.element == ir.DoubleType() else whole
    )(a, b)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.icmp_signed(sign, a, b)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.icmp_signed(sign, a, b), a, b)


for _name, _whole, _real in (
    ("add", "add", "fadd"),
    ("sub", "sub", "fsub"),
    ("mul", "mul", "fmul"),
    ("truediv", "", "fdiv"),
    ("lshift", "shl", ""),
    ("rshift", "lshr", ""),  # Right only for positive numbers, but every processor has it.
    ("and", "and_", ""),
    ("or", "or_", ""),
):
    for _spelling in f"__{_name}__", f"__i{_name}__":
        _define(getattr(operator, _spelling), _instruction(_whole, _real))
for _name, _sign in {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">"}.items():
    _define(getattr(operator, _name), _comparison(_sign), LanesOf(types.boolean))
_define(min, _choice("<"))
_define(max, _choice(">"))


def _choice_of_keys(name: str) -> Any:
    def choose(_: Any, a: Any, b: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            keys = [context.cast(builder, *pair, signature.return_type) for pair in pairs]
            reals = [builder.bitcast(key, ir.VectorType(ir.DoubleType(), WIDTH)) for key in keys]
            kind = ir.FunctionType(reals[0].type, [reals[0].type] * 2)
            function = cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{WIDTH}f64")
            chosen = builder.call(function, reals, fastmath=("nnan", "nsz"))
            return builder.bitcast(chosen, keys[0].type)

        return LanesOf(types.int64)(a, b), emit

    return intrinsic(choose)


sooner, later = map(_choice_of_keys, ("llvm.minnum", "llvm.maxnum"))
"""`min` and `max` for the keys of `heap`, whose bits are in the same order if read as real numbers.

Few processors have one instruction for the lesser of whole numbers, but all have it for reals.
"""


@intrinsic  # type: ignore[untyped-decorator]
def where(typing: Any, test: Any, yes: Any, no: Any) -> Any:
    """In each lane, `yes` if the test holds there, and else `no`."""
    result = _common(test, yes, no) or typing.unify_types(yes, no)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(values[0], *(context.cast(builder, *pair, result) for pair in pairs))

    return result(test, yes, no), emit


@intrinsic  # type: ignore[untyped-decorator]
def anywhere(_: Any, test: Any) -> Any:
    """Whether the test holds in any lane."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH if isinstance(test, LanesOf) else 1)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(test), emit


@intrinsic  # type: ignore[untyped-decorator]
def in_lane(_: Any, numbers: Any, lane: Any) -> Any:
    """The number in one lane."""
    if not isinstance(numbers, LanesOf):
        return numbers(numbers, lane), lambda _, __, ___, values: values[0]
    return numbers.element(numbers, lane), lambda _, b, __, values: b.extract_element(*values)


@intrinsic  # type: ignore[untyped-decorator]
def lane_numbers(_: Any) -> Any:
    """0 in the first lane, 1 in the next, and so on."""
    return LanesOf(types.int64)(), lambda *_: ir.VectorType(ir.IntType(64), WIDTH)([*range(WIDTH)])


@intrinsic  # type: ignore[untyped-decorator]
def rounded_down(_: Any, reals: Any) -> Any:
    """Positive real numbers as whole ones."""
    result = LanesOf(types.int64) if isinstance(reals, LanesOf) else types.int64
    return result(reals), lambda c, b, _, values: b.fptosi(values[0], c.get_value_type(result))
