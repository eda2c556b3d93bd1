"""SymPy derives the steps of Chapters 14 to 20 that the text does by hand."""

from itertools import product

import sympy as sp

from leo.companion.checks import identities


def test_the_logarithm_in_the_interferences_transform():
    """With q for the squared distance, and without its constant density."""
    g, q, q_0, q_max, eta, t, n = sp.symbols("g q q_0 q_max eta T n", positive=True)
    harm = eta * t * q_0
    mean_factor = sp.integrate(sp.exp(-harm * g / q) * sp.exp(-g), (g, 0, sp.oo))
    shortfall = sp.cancel((1 - mean_factor) / n)  # Eq. (14.2)
    derived = sp.logcombine(sp.factor(sp.integrate(shortfall, (q, q_0, q_max))))
    printed = harm / n * sp.log((q_max + harm) / (q_0 + harm))
    identities({"Eq. (14.6)": (sp.expand_log(derived), sp.expand_log(printed))})


def test_hamdis_lemma():
    """Both sides vanish with no signal, so equal slopes in the signal are enough."""
    z, signal, others = sp.symbols("z v_0 I", positive=True)
    logarithm = sp.log(1 + signal / (1 + others))
    integrand = (1 - sp.exp(-z * signal)) * sp.exp(-z * others) * sp.exp(-z) / z
    slope = sp.integrate(sp.powsimp(integrand.diff(signal)), (z, 0, sp.oo))
    identities({"Chapter 14, Step 4": (slope, logarithm.diff(signal))})


def test_the_race_against_a_list_of_every_arrangement():
    """Each of three satellites is near, far or hidden. Does a near one serve?"""
    t, w_1, w_2, p_1, p_2 = sp.symbols("t w_1 w_2 p_1 p_2", positive=True)
    silent = 1 - p_1 * (1 - sp.exp(-t * w_1)) - p_2 * (1 - sp.exp(-t * w_2))
    integrand = 3 * silent**2 * p_1 * w_1 * sp.exp(-t * w_1)  # Eq. (15.3)
    terms = sp.expand(integrand).args
    by_race = sum(sp.integrate(sp.powsimp(term), (t, 0, sp.oo)) for term in terms)

    chance_at = {"near": p_1, "far": p_2, "hidden": 1 - p_1 - p_2}
    weight_at = {"near": w_1, "far": w_2, "hidden": 0}
    by_listing = 0
    for spots in product(chance_at, repeat=3):
        if "near" in spots:
            chance = sp.prod(chance_at[spot] for spot in spots)
            total_weight = sum(weight_at[spot] for spot in spots)
            by_listing += chance * spots.count("near") * w_1 / total_weight
    identities({"Result I": (sp.together(by_race), by_listing)})


def test_thinning_against_a_sum_over_the_number_in_the_cap():
    p, clear = sp.symbols("p pi_clear", positive=True)
    none_clear = sum(
        sp.binomial(5, k) * p**k * (1 - p) ** (5 - k) * (1 - clear) ** k
        for k in range(6)
    )
    identities({"Chapter 16, Step 4": (none_clear, (1 - clear * p) ** 5)})


def test_the_deepest_street_that_a_ray_clears():
    """The coordinates run along the street, across it, and up."""
    theta, chi, to_wall, length = sp.symbols("theta chi to_wall length", positive=True)
    ray = sp.rot_ccw_axis3(chi) * sp.rot_ccw_axis2(-theta) * sp.Matrix([1, 0, 0])
    _, across, up = length * ray
    (length_to_wall,) = sp.solve(sp.Eq(across, to_wall), length)
    deepest = up.subs(length, length_to_wall) / to_wall
    identities({"Eq. (16.4)": (deepest, sp.tan(theta) / sp.sin(chi))})


def test_the_pattern_of_a_disc():
    d, t, r, x, theta, chi = sp.symbols("D t r x theta chi", positive=True)
    point = d * t / 2 * sp.Matrix([sp.cos(chi), sp.sin(chi), 0])
    path = r * sp.Matrix([sp.sin(theta), 0, sp.cos(theta)]) - point
    shorter_by = sp.limit(r - sp.sqrt(sp.trigsimp(sp.expand(path.dot(path)))), r, sp.oo)
    by_rings = sp.integrate(2 * t * sp.besselj(0, x * t), (t, 0, 1))
    identities(
        {
            "Chapter 17, Step 1": (shorter_by, d * t / 2 * sp.cos(chi) * sp.sin(theta)),
            "Eq. (17.2)": (by_rings, 2 * sp.besselj(1, x) / x),
        }
    )


def test_the_idle_share_and_a_users_share_of_the_time():
    a, m, k = sp.symbols("a m k", positive=True)
    j = sp.Symbol("j", integer=True, nonnegative=True)  # the user's companions
    area_density = k**k * a ** (k - 1) * sp.exp(-k * a) / sp.gamma(k)
    idle = sp.integrate(sp.powsimp(sp.exp(-m * a) * area_density), (a, 0, sp.oo))
    share = sp.exp(-m) * sp.summation(m**j / sp.factorial(j + 1), (j, 0, sp.oo))
    identities(
        {
            "Eq. (18.2)": (idle, (k / (k + m)) ** k),
            "The share is b/m in equal cells": (share, (1 - sp.exp(-m)) / m),
        }
    )


def test_the_share_of_a_shell_that_is_south_of_a_latitude():
    phi, iota = sp.symbols("phi iota", positive=True)
    south = sp.Rational(1, 2) + sp.asin(sp.sin(phi) / sp.sin(iota)) / sp.pi
    root = sp.sqrt(sp.cos(2 * phi) - sp.cos(2 * iota))
    lemma_2 = sp.sqrt(2) * sp.cos(phi) / (sp.pi * root)
    identities(
        {
            # Both are positive, so we compare their squares.
            "The slope of Eq. (19.3)": (south.diff(phi) ** 2, lemma_2**2),
            "Its value at the top": (south.subs(phi, iota), 1),
            "Its value at the bottom": (south.subs(phi, -iota), 0),
        }
    )


def test_a_beams_footprint_and_the_rate_of_an_endless_channel():
    x, width, width_1 = sp.symbols("x B B_1", positive=True)
    enclosed = 2 * (1 - sp.besselj(0, x) ** 2 - sp.besselj(1, x) ** 2)
    pattern = (2 * sp.besselj(1, x) / x) ** 2
    rate = width * sp.log(1 + width_1 / width, 2)
    identities(
        {
            "Eq. (20.3)": (sp.expand_func(enclosed.diff(x)), pattern * x),
            "Eq. (20.1)": (sp.limit(rate, width, sp.oo), width_1 / sp.log(2)),
        }
    )
