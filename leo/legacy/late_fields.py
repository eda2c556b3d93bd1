"""Keep released calls working for the few classes that gained a positional field.

A reader's dataclass puts its own fields after its parent's, so a new field of ours took
the place of their first. Such a field is now keyword-only, which gives theirs its place
back. A call that fits only with ours in that place is still understood.
"""

from dataclasses import fields
from functools import cache, wraps
from inspect import Parameter, Signature, signature
from typing import Any, Self

from ..numerics.progress import warn


class LateField:
    """A base for a dataclass whose last field came late. No new class needs it."""

    _LATE: Any  # that field's name and place, and any type that only it can have

    def __new__(cls, *_: Any, **__: Any) -> Self:
        for kind in cls.__mro__:  # only by now has `dataclass` written their methods
            _accept_both_orders(kind)
        return super().__new__(cls)


@cache
def _accept_both_orders(kind: Any) -> None:
    if not (hasattr(kind, "_LATE") and "__dataclass_fields__" in vars(kind)):
        return
    late, place, own_type = kind._LATE
    init, call = kind.__init__, signature(kind.__init__)
    restore: Any = vars(kind).get("__setstate__")

    @wraps(init)
    def either_order(self: Any, *args: Any, **named: Any) -> None:
        if len(args) > place and late not in named:
            ours = args[:place] + args[place + 1 :], named | {late: args[place]}
            if isinstance(args[place], own_type) or not _fits(call, args, named):
                args, named = ours
            elif _fits(call, *ours):
                theirs = list(call.parameters)[place + 1]
                warn(
                    f"argument {place + 1} of {kind.__name__} is taken as {theirs}, "
                    f"but could mean {late}. Pass it by name, as {theirs}= or {late}="
                )
        init(self, *args, **named)

    def either_length(self: Any, state: Any) -> None:
        if isinstance(state, list) and len(state) < len(fields(self)):
            state.insert(place, fields(self)[place].default)
        restore(self, state)

    is_generated = init.__code__.co_filename == "<string>"
    if is_generated and call.parameters[late].kind is Parameter.KEYWORD_ONLY:
        kind.__init__ = either_order
    if "_LATE" in vars(kind):
        kind.__match_args__ += (late,)  # type: ignore[misc]
    if restore:  # a dataclass with slots is pickled as a bare list of its fields
        kind.__setstate__ = either_length


def _fits(call: Signature, args: tuple[Any, ...], named: dict[str, Any]) -> bool:
    try:
        return bool(call.bind(None, *args, **named))
    except TypeError:
        return False
