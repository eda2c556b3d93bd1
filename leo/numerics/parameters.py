"""Checked, immutable parameters: the base of every sky, user, link and fading law."""

import copy
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .own_methods import watch
from .units import without_unit

Array: TypeAlias = NDArray[Any]
# What an `ArrayLike` argument becomes once it is checked, and what a metric returns.
Numeric: TypeAlias = float | Array


def number(
    name: str,
    value: ArrayLike,
    low: float = -np.inf,
    high: float = np.inf,
    ends: str = "()",
) -> Numeric:
    """Return `value` as a float or read-only array, if it lies in the interval.

    `ends` holds the interval's brackets: "[)" allows `low` and excludes `high`.
    """
    value = without_unit(name, value)
    try:
        array = np.array(value)
    except ValueError:
        raise ValueError(f"{name} must be a number or a rectangular array") from None
    if array.dtype.kind not in "iuf" and not _holds_reals(array):
        raise TypeError(f"{name} must be a real number or an array, got {value!r}")
    if np.ma.is_masked(value):
        raise ValueError(f"{name} must have no masked entries")
    array = array.astype(float)
    above = array >= low if ends[0] == "[" else array > low
    below = array <= high if ends[1] == "]" else array < high
    if not np.all(above & below):
        raise ValueError(
            f"{name} must be a number in {ends[0]}{low:g}, {high:g}{ends[1]}, "
            f"got {array[~(above & below)][0]:.15g}"
        )
    array.flags.writeable = False
    return plain(array)


def _holds_reals(array: Array) -> bool:
    return array.dtype == object and all(isinstance(x, Real) for x in array.flat)


def whole(name: str, value: ArrayLike, low: int, high: float = np.inf) -> int:
    """Return `value` as an int, if it is a single whole number from low to high."""
    checked = number(name, value, low, high, "[)" if high == np.inf else "[]")
    if np.ndim(checked) or checked % 1:
        raise ValueError(f"{name} must be a single whole number, got {value!r}")
    # A float cannot hold every digit of a large seed.
    return int(value) if isinstance(value, int | np.integer) else int(checked)


def whole_numbers(name: str, value: ArrayLike, low: int) -> Numeric:
    """Like `number`, for whole numbers from `low` up."""
    checked = number(name, value, low, ends="[)")
    if np.any(checked % 1):
        raise ValueError(f"{name} must be a whole number, got {value!r}")
    return checked


def instance(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a leo.{kind.__name__}, got {value!r}")


def plain(value: Any) -> Numeric:
    """Scalars in, a plain float out."""
    return float(value) if np.ndim(value) == 0 else value


def common_shape(*models: "Model", **values: Numeric) -> tuple[int, ...]:
    """The shape to which all parameters broadcast, or an error that lists them."""
    named = [pair for model in models for pair in model.named_arrays()]
    named += [(name, v) for name, v in values.items() if isinstance(v, np.ndarray)]
    try:
        return np.broadcast_shapes(*(array.shape for _, array in named))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in named)
        raise ValueError(f"these shapes do not broadcast together: {shapes}") from None


# For a model that adds no field. Unlike a plain `dataclass`, this leaves type checkers
# its parent's `__init__`. Unlike `init=False`, it puts its own name in errors.
with_inherited_fields = dataclass(frozen=True, eq=False)


class Model:
    """A frozen dataclass whose array fields are swept together.

    A field is checked once, in `__post_init__`, and from then on is a `Numeric`. So
    each class tells type checkers separately that its `__init__` takes `ArrayLike`.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        watch(cls)

    def set_field(self, name: str, value: object) -> None:
        """For `__post_init__`: replace a field, although the class is frozen."""
        object.__setattr__(self, name, value)

    def check_field(
        self, name: str, low: float = -np.inf, high: float = np.inf, ends: str = "()"
    ) -> None:
        """For `__post_init__`: pass a field through `number`."""
        self.set_field(name, number(name, getattr(self, name), low, high, ends))

    def named_arrays(self) -> Iterator[tuple[str, Array]]:
        """Every swept parameter with its name, including those of nested models."""
        for name, value in self._fields().items():
            for item in value if isinstance(value, tuple) else [value]:
                if isinstance(item, Model):
                    yield from item.named_arrays()
                elif isinstance(item, np.ndarray):
                    yield name, item

    def map_arrays(self, change: Callable[[Array], Any]) -> Self:
        """A copy in which `change` has been applied to every swept parameter."""

        def mapped(value: Any) -> Any:
            if isinstance(value, tuple):
                return tuple(map(mapped, value))
            if isinstance(value, Model):
                return value.map_arrays(change)
            return _locked(change(value)) if isinstance(value, np.ndarray) else value

        fields = self._fields().items()
        return copy_with(self, **{name: mapped(value) for name, value in fields})

    def gives_one_number(self) -> bool:
        """Does the model answer one question with one number? Skies and laws say."""
        return False

    def _fields(self) -> dict[str, Any]:
        """The fields, with the lists and Series of a reader's own class as arrays."""
        state: Any = object.__getstate__(self)  # a pair, if the class has slots
        fields = {**vars(self), **(state[1] if isinstance(state, tuple) else {})}
        foreign = {name: value for name, value in fields.items() if _is_foreign(value)}
        unitless = {name: without_unit(name, value) for name, value in foreign.items()}
        fields |= unitless
        if foreign and not self._holds_tables(fields):
            for name, bare in unitless.items():
                with suppress(TypeError, ValueError):  # not numbers, so not a sweep
                    fields[name] = np.asarray(bare, dtype=float)
        return fields

    def _holds_tables(self, fields: dict[str, Any]) -> bool:
        """A model that works with its lists as they are uses them as tables."""
        if "_is_probe" in fields:  # the probe's own methods have asked for its fields
            return True
        probe = copy_with(self, _is_probe=True)
        for name, value in fields.items():
            is_swept = type(getattr(self, name)) is np.ndarray and value.size
            probe.set_field(name, value.flat[0] if is_swept else value)
        try:
            with np.errstate(all="ignore"):
                return probe.gives_one_number()
        except (TypeError, ValueError, IndexError, KeyError, AssertionError):
            return False

    def _key(self) -> tuple[Any, ...]:
        fields = sorted(self._fields().items())  # an older pickle has another order
        # An optional field that an older pickle lacks is None, and so is left out.
        return type(self), *((name, _frozen(v)) for name, v in fields if v is not None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


M = TypeVar("M", bound=Model)


def copy_with(model: M, /, **changes: Any) -> M:
    """A changed copy. It calls no constructor, since a subclass may have its own."""
    clone = copy.copy(model)
    for name, value in changes.items():
        clone.set_field(name, value)
    return clone


def _locked(value: Any) -> Any:
    """A view through which a reader's method cannot change a swept parameter."""
    is_array = isinstance(value, np.ndarray)
    return np.broadcast_to(value, value.shape) if is_array else value


def _is_foreign(value: object) -> bool:
    """Is it a sequence of some kind that our own fields never are?"""
    if type(value) is np.ndarray or isinstance(value, np.generic):
        return False
    return isinstance(value, list | range) or hasattr(value, "__array__")


def _frozen(value: Any) -> Any:
    """A stand-in that can be hashed and compared."""
    if isinstance(value, Model):
        return value._key()
    if isinstance(value, dict):
        return _frozen(list(value.items()))
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if hasattr(value, "__array__") and np.ndim(value):
        return np.shape(value), np.asarray(value).tobytes()
    return value if isinstance(value, Hashable) else id(value)
