"""Check a student's answers to a problem set, offline and without showing them."""

import base64
import json
import textwrap
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..estimates import Estimate
from .tables import Table

RIGHT = "Right."
UNANSWERED = "Not answered yet. Put your answer in place of the three dots."
NEARLY = "Close, but not close enough. Keep more digits, and look for an approximation."
WRONG = "Not yet. Try your method on a case whose answer you know."
NOT_FINITE = "That is NaN or infinite. Check what you give to arccos, sqrt or log."
ONE_ENTRY = "Entry {which} of {size} is off, and the rest is right."
SOME_ENTRIES = "Entries {which} of {size} are off, and the rest is right."
EVERY_ENTRY = "Every entry is off."
WRONG_ORDER = "Not yet. Those are the right numbers, but in the wrong order."
NO_UNIT = "real and with no unit"
DROPPED = "With these numbers this slip cannot be told apart, so its hint is dropped:"

# For each unit, the usual ways to get it wrong, as functions of the right answer.
USUAL_SLIPS: dict[str, dict[str, Any]] = {
    "": {},
    "degrees": {"That is in radians, and we ask for degrees.": np.radians},
    "km": {"That is in metres, and we ask for kilometres.": lambda km: 1000 * km},
    "seconds": {"That is in minutes, and we ask for seconds.": lambda s: s / 60},
    "probability": {
        "That is a percentage, and we ask for a number from 0 to 1.": lambda p: 100 * p,
        "That is the chance of the opposite event.": lambda p: 1 - p,
    },
    "dB": {
        "That is a plain ratio, and we ask for decibels.": lambda db: 10 ** (db / 10),
        "A ratio of powers takes 10 log10, and not 20.": lambda db: 2 * db,
        "Decibels need np.log10, and not np.log.": lambda db: db * np.log(10),
        "The sign is wrong. Is your ratio upside down?": np.negative,
    },
    "bit/s/Hz": {"Bits need np.log2, and not np.log.": lambda bits: bits * np.log(2)},
}


class Checker:
    """Call it with a problem's label and an answer, and it prints its verdict.

    The teacher's solutions fill it through `expect`, and a student's notebook opens it
    from its `key`. The key hides the answers from a glance, but it is no cipher.
    """

    def __init__(self, key: str = "") -> None:
        text = zlib.decompress(base64.b64decode(key)) if key else "{}"
        self._problems: dict[str, Any] = json.loads(text)

    def __call__(self, label: str | int, answer: Any) -> None:
        print(f"{label}: {self.verdict(label, answer)}")

    def verdict(self, label: str | int, answer: Any) -> str:
        # The site's answer-boxes.js takes the same steps, and a test compares the two.
        rules = self.rules(label)
        if answer is ... or answer is None:
            return UNANSWERED
        try:
            value = _numbers(answer).squeeze()
        except (TypeError, ValueError, OverflowError):
            return str(rules["form"])
        if value.shape != np.squeeze(self._problems[str(label)]["right"]).shape:
            return str(rules["form"])
        if not np.isfinite(value).all():
            return NOT_FINITE
        value = value.ravel()

        def near(target: list[float]) -> Any:
            return np.isclose(value, target, *rules["within"])

        if near(rules["right"]).all():
            return RIGHT
        for said, wrong in rules["slips"]:
            if near(wrong).all():
                return str(said)
        if np.isclose(np.sort(value), np.sort(rules["right"]), *rules["within"]).all():
            return WRONG_ORDER
        close = np.abs(value - rules["right"]) <= rules["close"]
        said = NEARLY if close.all() else WRONG
        if value.size == 1:
            return said
        return f"{said} {_entries_off(near(rules['right']))}"

    def rules(self, label: str | int) -> dict[str, Any]:
        """All that a verdict rests on, as plain lists, which a web page can use too."""
        label = str(label)
        if label not in self._problems:
            known = ", ".join(self._problems)
            raise ValueError(f"there is no problem {label!r}: the labels are {known}")
        problem = self._problems[label]
        right = np.ravel(problem["right"])
        rtol, atol = problem["within"]
        # Five tolerances away is close, and so is a count that is off by one.
        close = 5 * (atol + rtol * np.abs(right))
        is_count = (right == np.round(right)) & (right > 1)
        wanted = f"a list of {right.size} numbers" if right.size > 1 else "one number"
        return {
            "right": right.tolist(),
            "within": [rtol, atol],
            "close": np.where(is_count, np.maximum(close, 1), close).tolist(),
            "slips": [
                [f"Not yet. {hint}", np.ravel(wrong).tolist()]
                for hint, wrong in problem["slips"].items()
            ],
            "form": f"Please give {wanted}, {NO_UNIT}.",
        }

    def expect(
        self,
        label: str | int,
        right: Any,
        slips: Mapping[str, Any],
        *,
        unit: str = "",
        rtol: float = 0.005,
        atol: float = 0,
    ) -> Table:
        """Record a problem's answer, and show that the check tells right from wrong.

        `slips` maps each hint to the wrong answer that earns it, and `unit` adds the
        usual ones. An answer may be off by `atol` plus `rtol` times the right one. A
        slip that gives the right answer, or an earlier slip's, loses its hint.
        """
        if unit not in USUAL_SLIPS:
            raise ValueError(f"unit must be one of {list(USUAL_SLIPS)}, not {unit!r}")
        if not slips:
            raise ValueError(f"{label} needs at least one slip, with its hint")
        label, right = str(label), np.asarray(right, dtype=float)
        with np.errstate(over="ignore"):
            usual = {hint: slip(right) for hint, slip in USUAL_SLIPS[unit].items()}
        wrongs = {hint: np.asarray(x, float) for hint, x in {**slips, **usual}.items()}
        self._problems[label] = {
            "right": right.tolist(),
            "within": [rtol, atol],
            "slips": {hint: wrong.tolist() for hint, wrong in wrongs.items()},
        }
        if (said := self.verdict(label, right)) != RIGHT:
            raise ValueError(f"{label}: the right answer, {right}, gets {said!r}")
        rows = [[_shown(right), RIGHT]]
        for hint, wrong in wrongs.items():
            said = self.verdict(label, wrong)
            if said != f"Not yet. {hint}":
                del self._problems[label]["slips"][hint]
                said = f"{DROPPED} {hint}"
            if hint in slips:
                rows.append([_shown(wrong), said])
        return Table([f"Answer to {label}", "The check says"], rows)

    @property
    def labels(self) -> list[str]:
        return list(self._problems)

    @property
    def key(self) -> str:
        packed = zlib.compress(json.dumps(self._problems).encode())
        return textwrap.fill(base64.b64encode(packed).decode(), 88)


def _numbers(answer: Any) -> Any:
    """As an array of floats, from whatever a solver or a simulation returns."""
    if hasattr(answer, "unit") or hasattr(answer, "units"):
        raise TypeError("NumPy would drop the unit, and take 30 radians for 30 degrees")
    if isinstance(answer, Estimate):
        answer = answer.value
    elif isinstance(answer, Mapping):  # from sympy.solve
        answer = list(answer.values())
    elif getattr(answer, "is_FiniteSet", False):  # from sympy.solveset
        answer = answer.args
    if isinstance(answer, list | tuple):
        return np.array([_numbers(entry).squeeze() for entry in answer])
    value = np.asarray(answer)
    # NumPy would turn None into NaN.
    if value.dtype.kind not in "iufO" or any(x is None for x in value.flat):
        raise TypeError("an answer is made of real numbers")
    return value.astype(float)


def _entries_off(is_right: Any) -> str:
    if not is_right.any():
        return EVERY_ENTRY
    places = [str(index + 1) for index in np.flatnonzero(~is_right)]
    wording = ONE_ENTRY if len(places) == 1 else SOME_ENTRIES
    return wording.format(which=" and ".join(places), size=is_right.size)


def _shown(value: Any) -> str:
    return ", ".join(f"{each:.5g}" for each in np.ravel(value))
