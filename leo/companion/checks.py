"""The book's checks. Each shows its evidence, or raises and so fails the build.

Needs the `notebooks` extra.
"""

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
    """Require that each pair of mpmath values shares at least 30 digits."""
    if mp.dps <= DIGITS:
        raise AssertionError(f"a precision of {mp.dps} cannot show {DIGITS} digits")
    rows = []
    for label, (first, second) in pairs.items():
        gap = abs(first / second - 1)
        if not gap < mp.mpf(10) ** -DIGITS:
            raise AssertionError(f"{label}: {first} and {second} differ")
        shared = min(int(-mp.log10(gap)), mp.dps) if gap else mp.dps
        rows.append([label, mp.nstr(first, DIGITS, strip_zeros=False), shared])
    return Table(["Quantity", "Value", "Digits that agree"], rows, typeset=True)


def close(pairs: Mapping[str, tuple[Numeric, Any]], tolerance: float) -> Table:
    """Require that each value is within `tolerance` of its reference."""
    rows = []
    for label, (ours, exact) in pairs.items():
        error = float(abs(ours - exact))
        if not error <= tolerance:
            raise AssertionError(f"{label}: {ours} is {error:.1e} from {exact}")
        rows.append([label, f"{ours:.12g}", f"{error:.0e}", f"{tolerance:.0e}"])
    return Table(["Quantity", "Value", "Error", "Allowed"], rows, typeset=True)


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


def deviation(theory: Numeric, estimate: Estimate) -> float:
    """Require that theory and simulation agree; return the worst standard score."""
    worst = float(np.max(estimate.deviation(theory)))
    if not worst <= AGREEMENT:
        raise AssertionError(f"theory is {worst:.1f} standard errors from simulation")
    return worst


def simulation(pairs: Mapping[str, tuple[float, Estimate]]) -> Table:
    """`deviation` for single values, with their confidence intervals."""
    rows = [
        [
            label,
            f"{theory:.4f}",
            f"{estimate.value:.4f}",
            f"{estimate.low:.4f} to {estimate.high:.4f}",
            f"{deviation(theory, estimate):.1f}",
        ]
        for label, (theory, estimate) in pairs.items()
    ]
    header = [
        "Quantity",
        "Theory",
        "Simulated",
        "95% interval",
        "Standard errors apart",
    ]
    return Table(header, rows, typeset=True)
