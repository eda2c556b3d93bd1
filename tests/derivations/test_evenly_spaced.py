"""Chapter 10's results, by routes that know nothing of arcs or stretches."""

from functools import partial
from itertools import pairwise

import pytest
import sympy as sp
from mpmath import mp

import leo
from leo.companion import checks, reference

# Walker 53°:12/3/1 is small enough to follow every satellite to 40 digits.
PLANES, SLOTS, PHASING, INCLINATION_DEG = 3, 4, 1, 53
SATELLITES = PLANES * SLOTS

phi, iota, node, U = sp.symbols("phi iota Omega U", real=True)
ORIENTATION = sp.rot_ccw_axis3(node) * sp.rot_ccw_axis1(iota)
POSITION = ORIENTATION * sp.Matrix([sp.cos(U), sp.sin(U), 0])
ZENITH = sp.Matrix([sp.cos(phi), 0, sp.sin(phi)])
closeness = sp.lambdify((node, U, iota, phi), POSITION.dot(ZENITH), "mpmath")


def test_the_zeniths_coordinates_in_the_orbits_plane():
    A = sp.cos(phi) * sp.cos(node)
    B = sp.sin(phi) * sp.sin(iota) - sp.cos(phi) * sp.cos(iota) * sp.sin(node)
    sin_beta = (ORIENTATION * sp.Matrix([0, 0, 1])).dot(ZENITH)
    checks.identities(
        {
            "Eq. (10.2)": (POSITION.dot(ZENITH), A * sp.cos(U) + B * sp.sin(U)),
            "A² + B²": (1 - sin_beta**2, A**2 + B**2),
        }
    )


def empty_share(depths, slot):
    """The share of a slot in which all these functions of the phase are negative."""
    moments = [0, slot]
    for depth in depths:
        for early, late in pairwise(mp.linspace(0, slot, 50)):
            if depth(early) * depth(late) < 0:
                moments.append(mp.findroot(depth, (early, late), solver="anderson"))

    empty = 0
    for start, end in pairwise(sorted(moments)):
        if all(depth((start + end) / 2) < 0 for depth in depths):
            empty += end - start
    return empty / slot


@mp.workdps(40)
def test_results_b_and_c_on_a_still_earth_against_every_rim_crossing():
    # All three planes cut this cap at once.
    cap, latitude, tilt = mp.radians(39), mp.radians(88), mp.radians(INCLINATION_DEG)
    slot, step = 2 * mp.pi / SLOTS, 2 * mp.pi * PHASING / SATELLITES

    def in_plane(j, argument):
        return closeness(1 + 2 * mp.pi * j / PLANES, argument, tilt, latitude)

    def depth(j, k, u):
        return in_plane(j, u + k * slot + j * step) - mp.cos(cap)

    result_b, uncovered = 1, sp.Interval(0, slot)
    for j in range(PLANES):
        A, B = in_plane(j, 0), in_plane(j, mp.pi / 2)  # Eq. (10.2)
        half_arc = mp.acos(mp.cos(cap) / mp.hypot(A, B))
        result_b *= 1 - min(1, SLOTS * half_arc / mp.pi)
        middle = (mp.atan2(B, A) - j * step) % slot
        for wrapped in middle - slot, middle, middle + slot:
            uncovered -= sp.Interval(wrapped - half_arc, wrapped + half_arc)

    planes = [[partial(depth, j, k) for k in range(SLOTS)] for j in range(PLANES)]
    each_alone = mp.fprod(empty_share(plane, slot) for plane in planes)
    all_together = empty_share(sum(planes, []), slot)
    assert 0 < all_together < 1
    checks.digits(
        {
            "Result B": (result_b, each_alone),
            "Result C": (mp.mpf(uncovered.measure) / slot, all_together),
        }
    )


@mp.workdps(40)
def test_a_cap_that_never_holds_two_is_occupied_as_often_as_the_mean_count():
    cap, user, tilt = mp.radians(8), mp.radians(10), mp.radians(INCLINATION_DEG)
    spacing = 2 * mp.pi / PLANES
    centre, swing = mp.sin(user) * mp.cos(tilt), mp.cos(user) * mp.sin(tilt)

    def all_planes_miss(rotation):
        chance = 1
        for j in range(PLANES):
            beta = mp.asin(centre + swing * mp.sin(rotation + j * spacing))
            chance *= 1 - SLOTS * mp.acos(min(1, mp.cos(cap) / mp.cos(beta))) / mp.pi
        return chance

    def density_in_cap(north):
        top = mp.cos(cap) - mp.sin(user) * mp.sin(north)
        longitude = mp.acos(min(1, top / (mp.cos(user) * mp.cos(north))))
        return longitude / mp.pi * reference.latitude_pdf(north, tilt)

    corners = [0, spacing]
    for beta in -cap, cap:
        grazing = mp.asin((mp.sin(beta) - centre) / swing)
        corners += [grazing % spacing, (mp.pi - grazing) % spacing]
    result_b = 1 - mp.quad(all_planes_miss, sorted(corners)) / spacing
    mean_count = SATELLITES * mp.quad(density_in_cap, [user - cap, user + cap])
    checks.digits({"Result B against Eq. (9.4)": (result_b, mean_count)})

    earth_km, shell_km = leo.EARTH_RADIUS_KM, leo.EARTH_RADIUS_KM + 780
    rim_km = mp.hypot(shell_km * mp.sin(cap), shell_km * mp.cos(cap) - earth_km)
    layout = SATELLITES, 780, INCLINATION_DEG, PLANES
    for sky in leo.Rings(*layout), leo.Walker(*layout, PHASING):
        occupied = leo.distance_cdf(sky, leo.User(10), float(rim_km))
        assert occupied == pytest.approx(float(mean_count), abs=1e-4)


def test_the_distance_between_two_satellites():
    d, e, u = sp.symbols("d e u", real=True)
    apart = POSITION.subs({node: d, U: u + e}) - POSITION.subs({node: -d, U: u - e})
    v = sp.cos(d) * sp.sin(e) + sp.cos(iota) * sp.sin(d) * sp.cos(e)
    eq_10_4 = 4 * (v**2 + (sp.sin(iota) * sp.sin(d) * sp.cos(u)) ** 2)
    assert (apart.dot(apart) - eq_10_4).rewrite(sp.exp).expand() == 0


def test_each_shell_applies_the_mask_before_the_nearest_is_chosen():
    low, high = (
        leo.Inclined(300, 350, 53),
        leo.Rings(120, 1200, 87.9, 6, pattern="star"),
    )
    sky, user, link = leo.Shells([low, high]), leo.User(30, 25), leo.Link()
    run = leo.simulate(sky, user, link, samples=20_000, seed=0)
    assert run.visibility().agrees_with(leo.visibility(sky, user))
    assert run.distance_cdf(1000).agrees_with(leo.distance_cdf(sky, user, 1000))
    assert run.rate().agrees_with(leo.rate(sky, user, link))
