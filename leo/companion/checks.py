"""The book's checks. Each shows its evidence, or raises and so fails the build.

Needs the `notebooks` extra.
"""

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..numerics.parameters import Numeric
from ..simulation import AGREEMENT, Estimate
from .tables import Table

DIGITS = 30
_ROUNDING = 1e-12  # a gap this small is the formula's own rounding


def same(name: Any, derived: Any, printed: Any) -> Any:
    """Require that two expressions are identical, and return `name = derived`."""
    _require_identical(name, derived, printed)
    # The braces stop SymPy from reading its own subscripts into the name.
    return sp.Eq(sp.Symbol(f"{{{name}}}"), derived, evaluate=False)


def identities(pairs: Mapping[str, tuple[Any, Any]]) -> Table:
    """`same` for several (derived, printed) pairs, with a plain confirmation."""
    for label, pair in pairs.items():
        _require_identical(label, *pair)
    rows = [[label, "Identical"] for label in pairs]
    return Table(["Derived by SymPy", "Against the text"], rows, typeset=True)


def _require_identical(name: Any, derived: Any, printed: Any) -> None:
    difference = sp.simplify(derived - printed)
    if difference != 0:
        raise AssertionError(f"{name}: derived minus printed is {difference}, not 0")


def digits(pairs: Mapping[str, tuple[Any, Any]]) -> Table:
    """Require that each pair of mpmath values shares at least 30 digits.

    mpmath's integrals are good to so many decimal places, and not to so many digits. So
    a tiny pair agrees if it differs only in the last two places that mpmath works with.
    """
    if mp.dps <= DIGITS:
        raise AssertionError(f"a precision of {mp.dps} cannot show {DIGITS} digits")
    places = max(mp.dps - 2, DIGITS + 2)
    rows = []
    for label, (first, second) in pairs.items():
        gap, size = abs(first - second), max(abs(first), abs(second))
        if gap < size * mp.mpf(10) ** -DIGITS:
            shared = str(min(int(-mp.log10(gap / size)), mp.dps) if gap else mp.dps)
        elif gap < mp.mpf(10) ** -places:
            shared = f"{places} decimal places"
        else:
            raise AssertionError(f"{label}: {first} and {second} differ")
        both = (mp.nstr(mp.mpf(x), DIGITS, strip_zeros=False) for x in (first, second))
        rows.append([label, *both, shared])
    header = ["Quantity", "One route", "The other", "Digits that agree"]
    return Table(header, rows, typeset=True)


def close(
    pairs: Mapping[str, tuple[Numeric, Any]],
    tolerance: float,
    *,
    unit: str = "",
    names: tuple[str, str] = ("Value", "Reference"),
) -> Table:
    """Require that each value is within `tolerance` of its reference, and show both."""
    suffix = unit if unit in ("", "°", "%") else f"\N{NO-BREAK SPACE}{unit}"
    rows = []
    for label, (ours, exact) in pairs.items():
        error = float(abs(ours - exact))
        if not error <= tolerance:
            raise AssertionError(f"{label}: {ours} is {error:.1e} from {exact}")
        texts = [_written(float(x), tolerance) for x in (ours, exact)]
        texts.append(f"{tolerance:.2g}")
        rows.append([label, *(text + suffix for text in texts)])
    return Table(["Quantity", *names, "Allowed gap"], rows, typeset=True)


def _written(value: float, resolution: float) -> str:
    """To the second digit of `resolution`, but with eight digits at most."""
    value = float(f"{value:.12g}")  # or rounding error could give 1 another digit
    finest = max(resolution, 1e-6 * abs(value)) or 1
    decimals = max(1 - math.floor(math.log10(finest)), 0)
    if 0 < abs(value) < 1e-4 and decimals > 6:
        shown = decimals + math.floor(math.log10(abs(value)))
        return f"{value:.{shown}e}" if shown >= 0 else "0"
    return f"{value:z.{decimals}f}"


def statements(claims: Mapping[str, Any]) -> Table:
    """Require that each statement is true."""
    for statement, holds in claims.items():
        if not holds:
            raise AssertionError(f"this is false: {statement}")
    return Table(["Statement", "Result"], [[statement, "True"] for statement in claims])


def prose(sentences: Mapping[str, Any]) -> None:
    """Guard what the text says about the published example. Only the build stops.

    A reader who has changed the example is told which sentences no longer fit it.
    """
    for sentence, holds in sentences.items():
        if not holds and os.environ.get("LEO_BUILD"):
            raise AssertionError(f"the text says this, but it is false: {sentence}")
        if not holds:
            print(f"With your numbers, the text's claim no longer holds: {sentence}")


def deviation(theory: Numeric, estimate: Estimate, *, one_event: Numeric = 0) -> float:
    """Require that theory and simulation agree; return the worst standard score.

    A mean that rests on rare events understates its own error, and has none at all if
    it saw no event. For such a mean, give `one_event`: how far a single event would
    move it. A counted probability needs none, since its interval allows for that.
    """
    gap = np.abs(theory - estimate.value)
    with np.errstate(divide="ignore", invalid="ignore"):
        # The gap is gap / one_event missing events, whose count would be Poisson.
        unseen = np.nan_to_num(np.divide(one_event, gap))
        scores = (1 / np.square(estimate.deviation(theory)) + unseen) ** -0.5
    worst = float(np.max(np.where(gap <= _ROUNDING, 0, scores)))
    if not worst <= AGREEMENT:
        raise AssertionError(f"theory is {worst:.1f} standard errors from simulation")
    return worst


def simulation(
    pairs: Mapping[str, tuple[float, Estimate]], *, one_event: float = 0
) -> Table:
    """`deviation` for single values, with their confidence intervals."""
    rows = []
    for label, (theory, estimate) in pairs.items():
        try:
            apart = deviation(theory, estimate, one_event=one_event)
        except AssertionError as error:
            both = f"{theory:.6g} and {estimate.value:.6g}"
            raise AssertionError(f"{label}, {both}: {error}") from None
        margin = float(estimate.high - estimate.low) / 2 or 1e-3
        values = theory, estimate.value, estimate.low, estimate.high
        ours, simulated, low, high = (_written(float(x), margin) for x in values)
        rows.append([label, ours, simulated, f"{low} to {high}", f"{apart:.1f}"])
    header = [
        "Quantity",
        "Theory",
        "Simulated",
        "95% interval",
        "Standard errors apart",
    ]
    return Table(header, rows, typeset=True)
