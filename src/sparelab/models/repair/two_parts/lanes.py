"""Eight numbers that a kernel handles as one, in the processor's vector registers.

numba vectorises long loops by itself. The elimination's are a few vectors long, so they spent
most of their time on starting and ending. Each function below says in NumPy what it does; the
rest of this file says the same to LLVM, which maps it to whatever vectors the processor has.
"""

from functools import partial, reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Index = int | np.integer

LANES = 8


def zeros() -> Floats:
    """Eight zeros."""
    return np.zeros(LANES)


def load(table: Floats, row: Index, at: int) -> Floats:
    """Eight numbers of a C-contiguous table. As elsewhere in a kernel, no index is checked."""
    return table[row, at : at + LANES].copy()


def store(table: Floats, row: Index, at: int, lanes: Floats) -> None:
    """The inverse of `load`."""
    table[row, at : at + LANES] = lanes


def plus(total: Floats, share: float, lanes: Floats) -> Floats:
    """A multiplication and an addition."""
    return total + share * lanes


def summed(lanes: Floats) -> float:
    """The sum of the eight."""
    return float(lanes.sum())


class _Lanes(types.Type):
    pass


_TYPE, _VECTOR = _Lanes("Lanes"), ir.VectorType(ir.DoubleType(), LANES)
_PLACE = types.float64[:, ::1], types.intp, types.intp
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))

type_callable(zeros)(lambda _: lambda: _TYPE)
type_callable(load)(lambda _: lambda table, row, at: _TYPE(*_PLACE))
type_callable(store)(lambda _: lambda table, row, at, lanes: types.void(*_PLACE, _TYPE))
type_callable(plus)(lambda _: lambda total, share, lanes: _TYPE(_TYPE, types.float64, _TYPE))
type_callable(summed)(lambda _: lambda lanes: types.float64)


@lower_builtin(zeros)
def _zeros(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return ir.Constant(_VECTOR, None)


@lower_builtin(load, *_PLACE)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, *arguments), align=8)


@lower_builtin(store, *_PLACE, _Lanes)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    builder.store(arguments[3], _address(context, builder, *arguments[:3]), align=8)


@lower_builtin(plus, _Lanes, types.float64, _Lanes)
def _plus(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    total, share, lanes = arguments
    first = builder.insert_element(ir.Constant(_VECTOR, None), share, ir.IntType(32)(0))
    every = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)([0] * LANES))
    return builder.fadd(total, builder.fmul(every, lanes, flags=["contract"]), flags=["contract"])


@lower_builtin(summed, _Lanes)
def _summed(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    terms = [builder.extract_element(*arguments, ir.IntType(32)(lane)) for lane in range(LANES)]
    return reduce(partial(builder.fadd, flags=["reassoc", "nsz"]), terms)


def _address(context: Any, builder: Any, table: Any, row: Any, at: Any) -> Any:
    array = context.make_array(_PLACE[0])(context, builder, table)
    number = cgutils.get_item_pointer(context, builder, _PLACE[0], array, [row, at])
    return builder.bitcast(number, _VECTOR.as_pointer())
