"""Watch over the methods that a reader writes in a sky, a link or a fading law."""

from collections.abc import Callable
from difflib import get_close_matches
from functools import wraps
from inspect import isfunction
from typing import Any

import numpy as np

from .progress import warn


def _methods(kind: type) -> dict[str, Any]:
    return {k: v for k, v in vars(kind).items() if isfunction(v) and k[0] != "_"}


def watch(kind: type) -> None:
    """Guard those that replace ours, and point out one that only nearly does."""
    parents = [each for each in kind.__mro__ if each.__module__.startswith("leo.")]
    ours = {name: f for each in parents[::-1] for name, f in _methods(each).items()}
    answering = [k for k, f in ours.items() if "None" not in str(f.__annotations__)]
    for author in (each for each in kind.__mro__ if each not in parents):
        for name, method in _methods(author).items():
            is_ours = str(method.__module__).startswith("leo.")  # see drop_outdated
            if name in answering and not (is_ours or hasattr(method, "is_guarded")):
                setattr(author, name, guarded(method))
    for name in _methods(kind).keys() - ours.keys():
        for meant in get_close_matches(name.lower(), ours, 1, cutoff=0.8):
            if abs(len(name) - len(meant)) < 2 and getattr(kind, meant) is ours[meant]:
                warn(f"leo never calls {kind.__name__}.{name}. Did you mean {meant}?")


def guarded(function: Callable[..., Any]) -> Callable[..., Any]:
    """It gets copies of our arrays, to change as it likes, and must give an answer."""

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        copies = (x.copy() if isinstance(x, np.ndarray) else x for x in arguments)
        if (answer := function(*copies, **named)) is None:
            raise TypeError(f"{call.__qualname__}() gave None. Is its return missing?")
        return answer

    call.is_guarded = True  # type: ignore[attr-defined]
    return call
