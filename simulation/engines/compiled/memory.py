"""Rows and tables: the compiled engine's memory, as Numba types that are little but an address.

NumPy's arrays would serve, but each is seven values to hand to every part, tests every index for
counting from the end, and may overlap any other. Here the compiler knows that no two fields
overlap. As with arrays in Numba, no index is checked.

With lanes for its index, a table gives each lane a row of its own: `members[who].serving += 1`.
"""

import operator
from collections.abc import Mapping
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)
from numpy.typing import NDArray

from simulation.engines.compiled.lanes import WIDTH, LanesOf

WHOLE, REAL, LANES = types.int64, types.float64, LanesOf(types.int64)
"""The kinds of a row's fields, beside `Table`."""

Tables = Any
"""In annotations: the row that holds a path's tables."""

_CACHE_LINE = 64
_ADDRESS = cgutils.voidptr_t


class Row(types.Type):
    """A kind of row, with named fields. Its name must be its own."""

    def __init__(self, name: str, /, **fields: Any) -> None:
        self.fields = fields
        # Lanes come first and rows fill whole lanes, so that none straddles two cache lines.
        names = sorted(fields, key=lambda field: fields[field] != LANES)
        formats = [_FORMATS.get(fields[field], "2i8") for field in names]
        size = sum(np.dtype(each).itemsize for each in formats)
        size += -size % _CACHE_LINE if LANES in fields.values() else 0
        self.layout = np.dtype({"names": names, "formats": formats, "itemsize": size})
        self.offsets = {field: place[1] for field, place in (self.layout.fields or {}).items()}
        super().__init__(f"row({name})")


class Table(types.Type):
    """A run of rows of one kind, or of numbers. It is kept as an address and a length."""

    def __init__(self, entry: Any) -> None:
        self.entry = entry
        self.layout = entry.layout if isinstance(entry, Row) else np.dtype(_FORMATS[entry])
        super().__init__(f"table({entry})")


class _RowByLane(types.Type):
    def __init__(self, row: Row) -> None:
        self.row = row
        super().__init__(f"by_lane({row})")


_FORMATS = {WHOLE: "i8", REAL: "f8", LANES: f"{WIDTH}i8"}


class Memory:
    """One row of this `kind` with its tables, which `row_at` finds at `address` while this lives.

    A table's value is its length, or its numbers, or a mapping from fields to their columns.
    """

    def __init__(self, kind: Row, values: Mapping[str, Any]) -> None:
        self._arrays = [row := _zeros(kind.layout, 1)]
        self.address: int = row.ctypes.data
        for name, value in values.items():
            if isinstance(field := kind.fields[name], Table):
                self._arrays.append(table := _filled(field.layout, value))
                row[name] = table.ctypes.data, len(table)
            else:
                row[name] = value


def _zeros(layout: np.dtype[Any], length: int) -> NDArray[Any]:
    """On cache lines of their own, which two threads' tables must not share."""
    block = np.zeros(length * layout.itemsize + 4 * _CACHE_LINE, np.uint8)
    return np.ndarray(length, layout, block, _CACHE_LINE + -block.ctypes.data % _CACHE_LINE)


def _filled(layout: np.dtype[Any], value: Any) -> NDArray[Any]:
    if isinstance(value, int):
        return _zeros(layout, value)
    if not isinstance(value, Mapping):
        table = _zeros(layout, len(value))
        table[:] = value
        return table
    table = _zeros(layout, max(map(len, value.values()), default=0))
    for name, column in value.items():
        table[name][: len(column)] = column
    return table


@intrinsic  # type: ignore[untyped-decorator]
def row_at(_: Any, kind: Any, address: Any) -> Any:
    """The row of a `Memory`, inside a kernel."""

    def emit(_: Any, builder: Any, __: Any, values: Any) -> Any:
        _keep_loops_plain(builder)
        return builder.inttoptr(values[1], _ADDRESS)

    return kind.instance_type(kind, address), emit


@intrinsic  # type: ignore[untyped-decorator]
def as_table(_: Any, array: Any) -> Any:
    """An array of whole numbers in C order, as one long table."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        parts = context.make_array(array)(context, builder, values[0])
        pair = builder.bitcast(parts.data, _ADDRESS), parts.nitems
        return cgutils.make_anonymous_struct(builder, pair)

    return (Table(WHOLE)(array), emit) if (array.dtype, array.layout) == (WHOLE, "C") else None


# The rest teaches Numba to read and write them.

for _kind, _value in (
    (Row, _ADDRESS),
    (Table, ir.LiteralStructType([_ADDRESS, cgutils.intp_t])),
    (_RowByLane, ir.ArrayType(_ADDRESS, WIDTH)),
):
    register_model(_kind)(lambda all, kind, value=_value: models.PrimitiveModel(all, kind, value))


def _keep_loops_plain(builder: Any) -> None:
    """Most loops over a table have a turn or two, which unrolling or vectorising would slow."""
    builder.function.attributes.add("optsize")
    builder.function.attributes.add("noimplicitfloat")


def _tagged(access: Any, name: str) -> Any:
    """Tell LLVM that a load or a store can overlap only those of the same name."""
    add, zero = access.module.add_metadata, cgutils.intp_t(0)
    kind = add([name, add(["tables"]), zero])
    access.set_metadata("tbaa", add([kind, kind, zero]))
    return access


def _load(builder: Any, address: Any, value_type: Any, name: str) -> Any:
    return _tagged(builder.load(builder.bitcast(address, value_type.as_pointer()), align=8), name)


def _store(builder: Any, address: Any, value: Any, name: str) -> None:
    _tagged(builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=8), name)


def _gather(builder: Any, addresses: list[Any], vector_type: Any, name: str) -> Any:
    vector = vector_type(ir.Undefined)
    for lane, address in enumerate(addresses):
        number = _load(builder, address, vector_type.element, name)
        vector = builder.insert_element(vector, number, cgutils.int32_t(lane))
    return vector


def _each_lane(builder: Any, vector: Any) -> list[Any]:
    return [builder.extract_element(vector, cgutils.int32_t(lane)) for lane in range(WIDTH)]


def _field(builder: Any, row: Row, address: Any, name: str, lane: int = 0) -> Any:
    offset = row.offsets[name] + (8 * lane if row.fields[name] == LANES else 0)
    return builder.gep(address, [cgutils.intp_t(offset)], inbounds=True)


def _field_by_lane(builder: Any, row: Row, addresses: Any, name: str) -> list[Any]:
    each = (builder.extract_value(addresses, lane) for lane in range(WIDTH))
    return [_field(builder, row, address, name, lane) for lane, address in enumerate(each)]


def _entry(builder: Any, kind: Table, table: Any, index: Any) -> Any:
    _keep_loops_plain(builder)
    offset = builder.mul(index, index.type(kind.layout.itemsize))
    return builder.gep(builder.extract_value(table, 0), [offset], inbounds=True)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Row

    def generic_resolve(self, row: Row, name: str) -> Any:
        return row.fields.get(name)


@infer_getattr
class _FieldsByLane(AttributeTemplate):  # type: ignore[misc]
    key = _RowByLane

    def generic_resolve(self, rows: _RowByLane, name: str) -> Any:
        return LanesOf(REAL) if rows.row.fields[name] == REAL else LANES


@lower_getattr_generic(Row)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, row: Row, address: Any, name: str) -> Any:
    value_type = context.get_value_type(row.fields[name])
    return _load(builder, _field(builder, row, address, name), value_type, f"{row}.{name}")


@lower_setattr_generic(Row)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    row, given = signature.args
    value = context.cast(builder, values[1], given, row.fields[name])
    _store(builder, _field(builder, row, values[0], name), value, f"{row}.{name}")


@lower_getattr_generic(_RowByLane)  # type: ignore[untyped-decorator]
def _get_by_lane(context: Any, builder: Any, rows: _RowByLane, addresses: Any, name: str) -> Any:
    vector_type = context.get_value_type(context.typing_context.resolve_getattr(rows, name))
    fields = _field_by_lane(builder, rows.row, addresses, name)
    return _gather(builder, fields, vector_type, f"{rows.row}.{name}")


@lower_setattr_generic(_RowByLane)  # type: ignore[untyped-decorator]
def _set_by_lane(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    rows, given = signature.args
    numbers = _each_lane(builder, context.cast(builder, values[1], given, LANES))
    fields = _field_by_lane(builder, rows.row, values[0], name)
    for field, number in zip(fields, numbers, strict=True):
        _store(builder, field, number, f"{rows.row}.{name}")


def _entry_kind(table: Any, index: Any) -> Any:
    if not isinstance(table, Table):
        return None
    if index != LANES:
        return table.entry
    return _RowByLane(table.entry) if isinstance(table.entry, Row) else LANES


type_callable(operator.getitem)(lambda _: _entry_kind)
type_callable(operator.setitem)(lambda _: lambda t, i, value: _entry_kind(t, i) and types.none)
type_callable(len)(lambda _: lambda table: WHOLE if isinstance(table, Table) else None)
lower_builtin(len, Table)(lambda _, builder, __, values: builder.extract_value(values[0], 1))


@lower_builtin(operator.getitem, Table, types.Integer)  # type: ignore[untyped-decorator]
def _get_entry(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = signature.args[0]
    address = _entry(builder, table, *values)
    if isinstance(table.entry, Row):
        return address
    return _load(builder, address, context.get_value_type(table.entry), table.name)


@lower_builtin(operator.getitem, Table, LanesOf)  # type: ignore[untyped-decorator]
def _get_entries(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = signature.args[0]
    addresses = [_entry(builder, table, values[0], n) for n in _each_lane(builder, values[1])]
    if isinstance(table.entry, Row):
        return cgutils.pack_array(builder, addresses)
    return _gather(builder, addresses, context.get_value_type(LANES), table.name)


@lower_builtin(operator.setitem, Table, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _set_entry(context: Any, builder: Any, signature: Any, values: Any) -> None:
    table, _, given = signature.args
    value = context.cast(builder, values[2], given, table.entry)
    _store(builder, _entry(builder, table, *values[:2]), value, table.name)
