"""Explicit vectors for kernels.

A `Lanes` value is a fixed number of floats, which LLVM keeps in the host's vector registers.
It takes `+`, `-` and `*`, and a scalar may stand on either side. Offsets count elements of a
C-ordered array and are not checked.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import int64, types
from numba.core import cgutils
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import lower_builtin, models, register_model, type_callable

from pymoo_lazyss.kernels.team import NEXT_TASK, STOP

_I32, _I64 = ir.IntType(32), ir.IntType(64)


class Lanes(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        # LLVM takes vectors of other widths apart at every branch, so those are kept in parts.
        self.part_width = 4 if width & (width - 1) else width
        self.n_parts = width // self.part_width
        super().__init__(name=f"Lanes({dtype}, {width})")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        part = ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.part_width)
        super().__init__(manager, lanes, ir.ArrayType(part, lanes.n_parts))


register_model(Lanes)(_LanesModel)


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    built: Callable[..., Any] = numba_intrinsic(prefer_literal=True)(definition)
    return built


def _shuffle(builder: Any, vector: Any, places: Sequence[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(places))(list(places)))


def _broadcast(builder: Any, scalar: Any, width: int) -> Any:
    first = builder.insert_element(ir.VectorType(scalar.type, width)(None), scalar, _I32(0))
    return _shuffle(builder, first, [0] * width)


def _lanes_among(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), None)


def _by_parts(
    emit: Callable[..., Any], join: Callable[..., Any] = cgutils.pack_array
) -> Callable[..., Any]:
    """A code generator that applies `emit` part by part, to arguments with scalars broadcast."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = _lanes_among(*signature.args)

        def parts(kind: Any, value: Any) -> Any:
            if isinstance(kind, Lanes):
                return cgutils.unpack_tuple(builder, value)
            scalar = context.cast(builder, value, kind, lanes.dtype)
            return [_broadcast(builder, scalar, lanes.part_width)] * lanes.n_parts

        operands = zip(*map(parts, signature.args, values), strict=True)
        return join(builder, [emit(builder, *vectors) for vectors in operands])

    return generate


def _define_operator(symbol: Any, instruction: str) -> None:
    type_callable(symbol)(lambda context: lambda a, b: _lanes_among(a, b))
    generate = _by_parts(lambda b, x, y: getattr(b, instruction)(x, y, flags=("contract",)))
    for kinds in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(symbol, *kinds)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")


def _binary(name: str, generate: Callable[..., Any], result: Any = None) -> Callable[..., Any]:
    def definition(typing: Any, a: Any, b: Any) -> Any:
        return (result or _lanes_among(a, b))(a, b), generate

    definition.__name__ = name
    return _intrinsic(definition)


def _as_bits(builder: Any, parts: Any) -> Any:
    bits = _I64(0)
    for flags in reversed(parts):
        low = builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), _I64)
        bits = builder.or_(builder.shl(bits, _I64(flags.type.count % 64)), low)
    return bits


def _ones_where_below(builder: Any, a: Any, b: Any) -> Any:
    ones = a.type([1.0] * a.type.count)
    return builder.select(builder.fcmp_ordered("<", a, b), ones, a.type(None))


maximum = _binary("maximum", _by_parts(lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y)))
minimum = _binary("minimum", _by_parts(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y)))
ones_where_below = _binary("ones_where_below", _by_parts(_ones_where_below))
filled = _binary("filled", _by_parts(lambda b, like, value: value))
# One bit per lane, so at most 64 lanes.
below = _binary("below", _by_parts(lambda b, *xy: b.fcmp_ordered("<", *xy), _as_bits), int64)
at_most = _binary("at_most", _by_parts(lambda b, *xy: b.fcmp_ordered("<=", *xy), _as_bits), int64)


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [offset])


def _part_pointers(context: Any, builder: Any, kind: Any, values: Any, lanes: Lanes) -> Any:
    part = context.get_value_type(lanes).element
    first = builder.bitcast(_address(context, builder, kind, *values[:2]), part.as_pointer())
    return [builder.gep(first, [_I64(i)]) for i in range(lanes.n_parts)]


@_intrinsic
def load(typing: Any, array: Any, offset: Any, width: Any) -> Any:
    """`width` is a multiple of 4: a constant, or a tuple of that length."""
    count = len(width) if isinstance(width, types.UniTuple) else getattr(width, "literal_value", 0)
    if not count or array.layout != "C":
        return None
    lanes = Lanes(array.dtype, count)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointers = _part_pointers(context, builder, array, values, lanes)
        align = array.dtype.bitwidth // 8
        return cgutils.pack_array(builder, [builder.load(p, align=align) for p in pointers])

    return lanes(array, int64, width), generate


@_intrinsic
def store(typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    if array.dtype != lanes.dtype or array.layout != "C":
        return None

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointers = _part_pointers(context, builder, array, values, lanes)
        for part, pointer in zip(cgutils.unpack_tuple(builder, values[2]), pointers, strict=True):
            builder.store(part, pointer, align=array.dtype.bitwidth // 8)

    return types.void(array, int64, lanes), generate


@_intrinsic
def with_lane(typing: Any, lanes: Any, lane: Any, donor: Any) -> Any:
    """`lanes`, with one lane taken from `donor`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        width, parts = lanes.part_width, []
        wanted = _broadcast(builder, values[1], width)
        for i in range(lanes.n_parts):
            numbers = wanted.type(list(range(i * width, (i + 1) * width)))
            kept, given = (builder.extract_value(values[j], i) for j in (0, 2))
            parts.append(builder.select(builder.icmp_signed("==", numbers, wanted), given, kept))
        return cgutils.pack_array(builder, parts)

    return lanes(lanes, int64, lanes), generate


@_intrinsic
def shifted(typing: Any, lanes: Any, first: Any) -> Any:
    """A power of two of `lanes`, each moved up by one, after `first`."""

    def emit(builder: Any, vector: Any, fill: Any) -> Any:
        places = [lanes.width, *range(lanes.width - 1)]
        return builder.shuffle_vector(vector, fill, ir.VectorType(_I32, lanes.width)(places))

    return (lanes(lanes, first), _by_parts(emit)) if lanes.n_parts == 1 else None


@_intrinsic
def sqrt(typing: Any, lanes: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        name = f"llvm.sqrt.v{lanes.part_width}f{lanes.dtype.bitwidth}"
        kind = ir.FunctionType(vector.type, [vector.type])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [vector])

    return lanes(lanes), _by_parts(emit)


@_intrinsic
def doubled(typing: Any, lanes: Any) -> Any:
    """The lanes in double precision."""
    wide = ir.VectorType(ir.DoubleType(), lanes.part_width)
    return Lanes(types.float64, lanes.width)(lanes), _by_parts(lambda b, part: b.fpext(part, wide))


def _reduction(name: str, instruction: str) -> Callable[..., Any]:
    """Combines the lanes in a fixed order, so that every machine rounds alike."""

    def join(builder: Any, parts: Any) -> Any:
        combine = getattr(builder, instruction)
        vector = functools.reduce(combine, parts)
        while (width := vector.type.count) > 1:
            halves = range(width // 2), range(width // 2, width)
            vector = combine(*(_shuffle(builder, vector, half) for half in halves))
        return builder.extract_element(vector, _I32(0))

    def definition(typing: Any, lanes: Any) -> Any:
        return lanes.dtype(lanes), _by_parts(lambda builder, part: part, join)

    definition.__name__ = name
    return _intrinsic(definition)


total = _reduction("total", "fadd")
product = _reduction("product", "fmul")


@_intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    return int64(int64), lambda c, b, s, values: b.cttz(values[0], ir.IntType(1)(0))


@_intrinsic
def count_bits(typing: Any, bits: Any) -> Any:
    return int64(int64), lambda c, b, s, values: b.ctpop(values[0])


@_intrinsic
def claim(typing: Any, control: Any, n_tasks: Any) -> Any:
    """Reserve the next `n_tasks` of a team's call for this thread, and return the first."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counter = _address(context, builder, control, values[0], _I64(NEXT_TASK))
        return builder.atomic_rmw("add", counter, values[1], "monotonic")

    return int64(control, int64), generate


@_intrinsic
def stopped(typing: Any, control: Any) -> Any:
    """Whether the team's call was interrupted. Atomic, so that LLVM keeps it inside the loop."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flag = _address(context, builder, control, values[0], _I64(STOP))
        return builder.icmp_signed("!=", builder.load_atomic(flag, "monotonic", 8), _I64(0))

    return types.boolean(control), generate
