"""Chapter 11's Result D, one term of its series at a time."""

import pytest
import sympy as sp

from leo.companion import checks


@pytest.mark.slow
def test_averaging_a_rician_term_gives_a_hypergeometric_one():
    b, m, Omega, g, w = sp.symbols("b m Omega g w", positive=True)
    n = sp.Symbol("n", integer=True, nonnegative=True)

    series_term = (g * w / (4 * b**2)) ** n / sp.factorial(n) ** 2
    rician_term = sp.exp(-(g + w) / (2 * b)) / (2 * b) * series_term
    density = (m / Omega) ** m * w ** (m - 1) * sp.exp(-m * w / Omega) / sp.gamma(m)
    # Gathering the powers of w lets SymPy see a gamma integral.
    integrand = sp.powsimp(sp.expand_power_base(rician_term * density))
    averaged = sp.integrate(integrand, (w, 0, sp.oo))

    front = (2 * b * m / (2 * b * m + Omega)) ** m * sp.exp(-g / (2 * b)) / (2 * b)
    t = Omega * g / (2 * b * (2 * b * m + Omega))
    stated = sp.gamma(m + n) / sp.gamma(m) * t**n / sp.factorial(n) ** 2
    # Everything is positive, so SymPy may merge the powers.
    derived = sp.powdenest(sp.factor(averaged / front, deep=True), force=True)
    checks.identities({"Term n of Result D": (derived, stated)})
