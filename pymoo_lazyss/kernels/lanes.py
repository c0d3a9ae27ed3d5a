"""Explicit vectors for kernels.

A `Lanes` value is a fixed number of floats, which LLVM keeps in the host's vector registers.
It takes `+`, `-`, `*` and `/`, and a scalar may stand on either side. Offsets count elements of a
C-ordered array and are not checked.

Most functions here are Numba intrinsics. Such a function is called with the *types* of its
arguments, and returns a signature and a generator of LLVM code, or None to refuse these types.
A kernel calls it with values, and without the first argument, `typing`.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from llvmlite import ir
from numba import int64, types
from numba.core import cgutils
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import lower_builtin, models, register_model, type_callable

from pymoo_lazyss.kernels.team import NEXT_TASK, STOP
from pymoo_lazyss.kernels.tiles import LANE_STEP

if TYPE_CHECKING:
    from numba.core.base import BaseContext
    from numba.core.datamodel import DataModelManager
    from numba.core.typing import Context, Signature

    _Generate = Callable[[BaseContext, ir.IRBuilder, Signature, Sequence[ir.Value]], ir.Value]
    _Definition = tuple[Signature, _Generate] | None

# LLVM's type for the number of a lane.
_I32 = ir.IntType(32)
# LLVM's type for offsets and bit sets.
_I64 = ir.IntType(64)

# Only its length counts. That is part of a tuple's type, and so a constant of the compiled code.
Axes = tuple[int, ...]


class Vector(Protocol):
    """A `Lanes` value, for the annotations of kernels."""

    def __add__(self, other: Vector | float) -> Vector: ...
    def __sub__(self, other: Vector | float) -> Vector: ...
    def __mul__(self, other: Vector | float) -> Vector: ...
    def __truediv__(self, other: Vector | float) -> Vector: ...


class Lanes(types.Type):
    """Numba's type for a vector of `width` floats."""

    def __init__(self, dtype: types.Float, width: int) -> None:
        self.dtype, self.width = dtype, width
        # LLVM takes vectors of other widths apart at every branch, so those are kept in parts.
        is_power_of_two = not width & (width - 1)
        self.part_width = width if is_power_of_two else LANE_STEP
        self.n_parts = width // self.part_width
        super().__init__(name=f"Lanes({dtype}, {width})")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, lanes: Lanes) -> None:
        part = ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.part_width)
        super().__init__(manager, lanes, ir.ArrayType(part, lanes.n_parts))


register_model(Lanes)(_LanesModel)


def _intrinsic(definition: Callable[..., _Definition]) -> Callable[..., Any]:
    built: Callable[..., Any] = numba_intrinsic(prefer_literal=True)(definition)
    return built


def _shuffle(builder: ir.IRBuilder, vector: ir.Value, places: Sequence[int]) -> ir.Value:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(places))(list(places)))


def _broadcast(builder: ir.IRBuilder, scalar: ir.Value, width: int) -> ir.Value:
    first = builder.insert_element(ir.VectorType(scalar.type, width)(None), scalar, _I32(0))
    return _shuffle(builder, first, [0] * width)


def _lanes_among(*kinds: types.Type) -> types.Type:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), None)


def _by_parts(
    emit: Callable[..., ir.Value], join: Callable[..., ir.Value] = cgutils.pack_array
) -> _Generate:
    """A code generator that applies `emit` part by part, to arguments with scalars broadcast."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        lanes = _lanes_among(*signature.args)

        def parts(kind: types.Type, value: ir.Value) -> Sequence[ir.Value]:
            if isinstance(kind, Lanes):
                return list(cgutils.unpack_tuple(builder, value))
            scalar = context.cast(builder, value, kind, lanes.dtype)
            return [_broadcast(builder, scalar, lanes.part_width)] * lanes.n_parts

        operands = zip(*map(parts, signature.args, values), strict=True)
        return join(builder, [emit(builder, *vectors) for vectors in operands])

    return generate


def _define_operator(symbol: Callable[..., object], instruction: str) -> None:
    type_callable(symbol)(lambda context: lambda a, b: _lanes_among(a, b))
    generate = _by_parts(lambda b, x, y: getattr(b, instruction)(x, y, flags=("contract",)))
    for kinds in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(symbol, *kinds)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _binary(name: str, generate: _Generate, result: types.Type | None = None) -> Callable[..., Any]:
    def definition(typing: Context, a: types.Type, b: types.Type) -> _Definition:
        return (result or _lanes_among(a, b))(a, b), generate

    definition.__name__ = name
    return _intrinsic(definition)


def _as_bits(builder: ir.IRBuilder, parts: Sequence[ir.Value]) -> ir.Value:
    bits = _I64(0)
    for flags in reversed(parts):
        low = builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), _I64)
        bits = builder.or_(builder.shl(bits, _I64(flags.type.count % 64)), low)
    return bits


def _ones_where_below(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    ones = a.type([1.0] * a.type.count)
    return builder.select(builder.fcmp_ordered("<", a, b), ones, a.type(None))


maximum = _binary("maximum", _by_parts(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y)))
minimum = _binary("minimum", _by_parts(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y)))
ones_where_below = _binary("ones_where_below", _by_parts(_ones_where_below))
# `filled(like, value)` has the type of `like`, and `value` in every lane.
filled = _binary("filled", _by_parts(lambda b, like, value: value))
# One bit per lane, so at most 64 lanes.
below = _binary("below", _by_parts(lambda b, *xy: b.fcmp_ordered("<", *xy), _as_bits), int64)
at_most = _binary("at_most", _by_parts(lambda b, *xy: b.fcmp_ordered("<=", *xy), _as_bits), int64)


def _address(
    context: BaseContext, builder: ir.IRBuilder, kind: types.Type, array: ir.Value, offset: ir.Value
) -> ir.Value:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [offset])


def _part_pointers(
    context: BaseContext,
    builder: ir.IRBuilder,
    kind: types.Type,
    values: Sequence[ir.Value],
    lanes: Lanes,
) -> Sequence[ir.Value]:
    part = context.get_value_type(lanes).element
    first = builder.bitcast(_address(context, builder, kind, *values[:2]), part.as_pointer())
    return [builder.gep(first, [_I64(i)]) for i in range(lanes.n_parts)]


@_intrinsic
def load(typing: Context, array: types.Array, offset: types.Type, width: types.Type) -> _Definition:
    """`width` is a multiple of `LANE_STEP`: a constant, or a tuple of that length."""
    count = len(width) if isinstance(width, types.UniTuple) else getattr(width, "literal_value", 0)
    if not count or array.layout != "C":
        return None
    lanes = Lanes(array.dtype, count)

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        pointers = _part_pointers(context, builder, array, values, lanes)
        align = array.dtype.bitwidth // 8
        return cgutils.pack_array(builder, [builder.load(p, align=align) for p in pointers])

    return lanes(array, int64, width), generate


@_intrinsic
def store(typing: Context, array: types.Array, offset: types.Type, lanes: Lanes) -> _Definition:
    """Write `lanes` into `array`, from `offset` on."""
    if array.dtype != lanes.dtype or array.layout != "C":
        return None

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        pointers = _part_pointers(context, builder, array, values, lanes)
        for part, pointer in zip(cgutils.unpack_tuple(builder, values[2]), pointers, strict=True):
            builder.store(part, pointer, align=array.dtype.bitwidth // 8)
        return context.get_dummy_value()

    return types.void(array, int64, lanes), generate


@_intrinsic
def with_lane(typing: Context, lanes: Lanes, lane: types.Type, donor: Lanes) -> _Definition:
    """`lanes`, with one lane taken from `donor`."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        width, parts = lanes.part_width, []
        wanted = _broadcast(builder, values[1], width)
        for i in range(lanes.n_parts):
            numbers = wanted.type(list(range(i * width, (i + 1) * width)))
            kept, given = (builder.extract_value(values[j], i) for j in (0, 2))
            parts.append(builder.select(builder.icmp_signed("==", numbers, wanted), given, kept))
        return cgutils.pack_array(builder, parts)

    return lanes(lanes, int64, lanes), generate


@_intrinsic
def shifted(typing: Context, lanes: Lanes, first: types.Type) -> _Definition:
    """A power of two of `lanes`, each moved up by one, after `first`."""

    def emit(builder: ir.IRBuilder, vector: ir.Value, fill: ir.Value) -> ir.Value:
        places = [lanes.width, *range(lanes.width - 1)]
        return builder.shuffle_vector(vector, fill, ir.VectorType(_I32, lanes.width)(places))

    return (lanes(lanes, first), _by_parts(emit)) if lanes.n_parts == 1 else None


@_intrinsic
def sqrt(typing: Context, lanes: Lanes) -> _Definition:
    def emit(builder: ir.IRBuilder, vector: ir.Value) -> ir.Value:
        name = f"llvm.sqrt.v{lanes.part_width}f{lanes.dtype.bitwidth}"
        kind = ir.FunctionType(vector.type, [vector.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [vector])

    return lanes(lanes), _by_parts(emit)


@_intrinsic
def doubled(typing: Context, lanes: Lanes) -> _Definition:
    """The lanes in double precision."""
    wide = ir.VectorType(ir.DoubleType(), lanes.part_width)
    return Lanes(types.float64, lanes.width)(lanes), _by_parts(lambda b, part: b.fpext(part, wide))


def _reduction(name: str, instruction: str) -> Callable[..., Any]:
    """Combines the lanes in a fixed order, so that every machine rounds alike."""

    def join(builder: ir.IRBuilder, parts: Sequence[ir.Value]) -> ir.Value:
        combine = getattr(builder, instruction)
        vector = functools.reduce(combine, parts)
        while (width := vector.type.count) > 1:
            halves = range(width // 2), range(width // 2, width)
            vector = combine(*(_shuffle(builder, vector, half) for half in halves))
        return builder.extract_element(vector, _I32(0))

    def definition(typing: Context, lanes: Lanes) -> _Definition:
        return lanes.dtype(lanes), _by_parts(lambda builder, part: part, join)

    definition.__name__ = name
    return _intrinsic(definition)


total = _reduction("total", "fadd")
product = _reduction("product", "fmul")


@_intrinsic
def lowest_bit(typing: Context, bits: types.Type) -> _Definition:
    """The place of the lowest set bit. `bits &= bits - 1` then clears it, to visit the next."""
    return int64(int64), lambda c, b, s, values: b.cttz(values[0], ir.IntType(1)(0))


@_intrinsic
def count_bits(typing: Context, bits: types.Type) -> _Definition:
    return int64(int64), lambda c, b, s, values: b.ctpop(values[0])


@_intrinsic
def claim(typing: Context, control: types.Array, n_tasks: types.Type) -> _Definition:
    """Reserve the next `n_tasks` of a team's call for this thread, and return the first."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        counter = _address(context, builder, control, values[0], _I64(NEXT_TASK))
        return builder.atomic_rmw("add", counter, values[1], "monotonic")

    return int64(control, int64), generate


@_intrinsic
def stopped(typing: Context, control: types.Array) -> _Definition:
    """Whether the team's call was interrupted. Atomic, so that LLVM keeps it inside the loop."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        flag = _address(context, builder, control, values[0], _I64(STOP))
        return builder.icmp_signed("!=", builder.load_atomic(flag, "monotonic", 8), _I64(0))

    return types.boolean(control), generate
