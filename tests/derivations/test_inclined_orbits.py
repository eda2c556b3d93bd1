"""Chapter 9's steps, derived again by other routes."""

import pytest
import sympy as sp
from mpmath import mp

import leo
from leo.companion import checks, reference

phi, iota, node = sp.symbols("phi iota Omega", real=True)
psi, a = sp.symbols("psi a", positive=True)

ZENITH = sp.Matrix([sp.cos(phi), 0, sp.sin(phi)])
AXIS = sp.rot_ccw_axis3(node) * sp.rot_ccw_axis1(iota) * sp.Matrix([0, 0, 1])
SIN_BETA = AXIS.dot(ZENITH)


def in_sines(expression):
    """Multiply out, and write 1 - sin² for each cos², so that like terms cancel."""
    result = sp.expand(expression)
    for angle in phi, iota, node:
        pythagoras = sp.cos(angle) ** 2 + sp.sin(angle) ** 2 - 1
        result = sp.rem(result, pythagoras, sp.cos(angle))
    return sp.factor(result)


def test_how_far_the_orbit_passes():
    stated = sp.sin(phi) * sp.cos(iota) + sp.cos(phi) * sp.sin(iota) * sp.sin(node)
    checks.identities({"Eq. (9.1)": (SIN_BETA, stated)})


def test_the_arc_without_a_change_of_coordinates():
    shadow = ZENITH - SIN_BETA * AXIS  # it points at the orbit's closest point
    on_rim = sp.cos(a) * shadow + sp.sin(a) * AXIS.cross(shadow)  # as long as that
    cos_psi_squared = in_sines(on_rim.dot(ZENITH)) ** 2 / in_sines(shadow.dot(shadow))
    stated = sp.cos(a) ** 2 * in_sines(1 - SIN_BETA**2)
    checks.identities({"Eq. (9.2), squared": (cos_psi_squared, stated)})


@pytest.mark.slow
def test_the_small_cap_limit_of_result_a_is_the_effective_number():
    t = sp.Symbol("t", real=True)  # β over ψ
    small = sp.Symbol("epsilon", positive=True)
    eq_9_2 = sp.cos(small * a) * sp.cos(small * t * psi) - sp.cos(small * psi)
    (a_squared,) = sp.solve(sp.series(eq_9_2, small, 0, 3).removeO(), a**2)
    a_over_psi = sp.sqrt(sp.expand(a_squared / psi**2))
    half_disc = psi**2 * sp.integrate(a_over_psi, (t, -1, 1))

    # The slope of β against the node, where the orbit passes overhead.
    (sin_node,) = sp.solve(SIN_BETA, sp.sin(node))
    slope_squared = (SIN_BETA.diff(node) ** 2).subs(sp.cos(node) ** 2, 1 - sin_node**2)

    p_squared = (2 / (2 * sp.pi) * half_disc / sp.pi) ** 2 / slope_squared
    stated = 8 / sp.pi**2 / (sp.cos(2 * phi) - sp.cos(2 * iota))
    checks.identities({"Eq. (21), squared": (p_squared / (psi**2 / 4) ** 2, stated)})


@pytest.mark.parametrize("latitude_deg", [0, 53, 60])
@mp.workdps(20)
def test_one_satellites_visibility_inside_on_and_beyond_the_edge(latitude_deg):
    tilt, user = mp.radians(53), mp.radians(latitude_deg)
    cap = reference.max_latitude(550, 0, mp.radians(25))

    def share_of_circle(argument):
        """Eq. (9.4), over the argument of latitude, which is uniform."""
        north = mp.asin(mp.sin(tilt) * mp.sin(argument))
        top = mp.cos(cap) - mp.sin(user) * mp.sin(north)
        return mp.acos(min(1, top / (mp.cos(user) * mp.cos(north)))) / mp.pi

    ends = [mp.asin(min(1, mp.sin(user + side) / mp.sin(tilt))) for side in (-cap, cap)]
    p = float(mp.quad(share_of_circle, ends) / mp.pi)
    ours = leo.visibility(leo.Inclined(1, 550, 53), leo.User(latitude_deg, 25))
    assert ours == pytest.approx(p, rel=5e-11, abs=0)
