"""Hold a notebook's givens to their ranges, and tell its reader what has changed."""

import textwrap
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from .tables import with_thousands

MARK = "[Book's example]"


class Refused(ValueError):
    """The page cannot run with these givens."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback, which would point at our code."""
        return textwrap.wrap(f"Please change the givens. {self}", 80)


class Range(NamedTuple):
    """A number's published value, and how far a reader may move it."""

    published: float
    low: float
    high: float
    whole: bool = False

    def fault(self, value: Any) -> str:
        kind = Integral if self.whole else Real
        is_number = isinstance(value, kind) and not isinstance(value, bool)
        if is_number and self.low <= value <= self.high:
            return ""
        what = "a whole number, with no point or e," if self.whole else "one number"
        return with_thousands(f"must be {what} from {self.low} to {self.high}")


class OneOf(NamedTuple):
    """A name's published value, and the names on offer. With none, any will do."""

    published: str
    names: tuple[str, ...]

    def fault(self, value: Any) -> str:
        if isinstance(value, str) and (value in self.names or not self.names):
            return ""
        return f"must be {' or '.join(map(repr, self.names)) or 'a name in quotes'}"


def check(variables: Mapping[str, Any], **allowed: Range | OneOf) -> None:
    """Refuse a given that is out of its range. Otherwise, list those that changed."""
    faults, changed = [], []
    for name, given in allowed.items():
        if name not in variables:
            faults.append(f"{name} is not set, so run the cell of givens first.")
        elif fault := given.fault(variables[name]):
            faults.append(f"{name} {fault}, but is {variables[name]!r}.")
        elif variables[name] != given.published:
            changed.append(f"{name} from {given.published} to {variables[name]}")
    if faults:
        reason = "The page's code and its checks are made only for those values."
        raise Refused(" ".join([*faults, reason]))
    if changed:
        print(textwrap.fill(f"You changed {', '.join(changed)}.", 88))
        print(f"What the cells show is yours, but text that is marked {MARK} is not.")


def require(rules: Mapping[str, Any]) -> None:
    """Refuse givens that cannot go together. Each rule names them, and says why."""
    if broken := [rule for rule, holds in rules.items() if not holds]:
        raise Refused(" ".join(broken))
