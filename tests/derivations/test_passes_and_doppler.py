"""Chapter 13's rate of passes and its Doppler shift, each by a second route."""

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

import leo
from leo.companion import checks, reference

EARTH_KM, MU_KM3_S2, DAY_S, LIGHT_KM_S = 6371, 398_600.4418, 86_164.0905, 299_792.458
SPIN_RAD_S = 2 * np.pi / DAY_S


def test_the_speed_of_the_closeness_from_rotations_alone():
    phi, iota, node, U, t, omega, spin = sp.symbols("phi i node U t w spin", real=True)
    zenith = sp.rot_ccw_axis3(spin * t) * sp.Matrix([sp.cos(phi), 0, sp.sin(phi)])
    in_plane = sp.Matrix([sp.cos(U + omega * t), sp.sin(U + omega * t), 0])
    satellite = sp.rot_ccw_axis3(node) * sp.rot_ccw_axis1(iota) * in_plane
    derived = satellite.dot(zenith).diff(t).subs(t, 0)

    A = sp.cos(phi) * sp.cos(node)  # Eq. (10.2)
    B = sp.sin(phi) * sp.sin(iota) - sp.cos(phi) * sp.cos(iota) * sp.sin(node)
    stated = (
        -omega * (A * sp.sin(U) - B * sp.cos(U))  # -ω cos β sin(U - c)
        + spin * sp.cos(phi) * sp.sin(node) * sp.cos(U)
        + spin * sp.cos(phi) * sp.cos(iota) * sp.cos(node) * sp.sin(U)
    )
    checks.identities({"The speed on the rim": (derived, stated)})


def rises_per_hour(inflow, starts_near):
    """Integrate over the half of an equatorial rim on which satellites come in."""
    # The inflow is zero at both ends, so an error in them counts only as its square.
    half_turn = starts_near - mp.pi / 2, starts_near + mp.pi / 2  # it holds one zero
    start = mp.findroot(inflow, half_turn, solver="anderson", tol=1e-28)
    northbound = mp.quad(inflow, [start, start + mp.pi], method="gauss-legendre")
    return 2 * northbound * 3600  # southbound satellites add as many again


@mp.workdps(45)
def test_result_e_is_the_flow_of_a_fluid_into_the_cap():
    omega, spin = mp.sqrt(MU_KM3_S2 / mp.mpf(EARTH_KM + 500) ** 3), 2 * mp.pi / DAY_S
    tilt, cap = mp.radians(70), reference.max_latitude(500, 0, mp.radians(10))

    def by_node(s):
        """Eq. (13.5). As s goes round, the node swings out and back along the rim."""
        widest = mp.asin(mp.sin(cap) / mp.sin(tilt))
        node = widest * mp.sin(s)
        A, B = mp.cos(node), -mp.cos(tilt) * mp.sin(node)  # Eq. (10.2)
        cos_beta, middle = mp.hypot(A, B), mp.atan2(B, A)
        half_arc = mp.acos(mp.cos(cap) / cos_beta)
        U = middle - half_arc if mp.cos(s) > 0 else middle + half_arc
        speed = (
            -omega * cos_beta * mp.sin(U - middle)
            + spin * mp.sin(node) * mp.cos(U)
            + spin * mp.cos(tilt) * mp.cos(node) * mp.sin(U)
        )
        weight = abs(widest * mp.cos(s)) / (4 * mp.pi**2 * cos_beta * mp.sin(half_arc))
        return speed * weight

    def by_azimuth(azimuth):
        """Lemma 2's northbound density, times inward speed, times the rim's length."""
        latitude = mp.asin(mp.sin(cap) * mp.cos(azimuth))
        level = mp.cos(latitude)
        density = reference.latitude_pdf(latitude, tilt) / (4 * mp.pi * level)
        # Along a great circle, the heading's eastward part times `level` is constant.
        heading_east = mp.cos(tilt) / level
        east = omega * heading_east - spin * level
        north = omega * mp.sqrt(1 - heading_east**2)
        out_east = mp.sin(azimuth) / level
        out_north = mp.cos(cap) * mp.cos(azimuth) / level
        return -density * (east * out_east + north * out_north) * mp.sin(cap)

    result_e = rises_per_hour(by_node, starts_near=-1.5)
    flow = rises_per_hour(by_azimuth, starts_near=mp.pi - tilt)
    checks.digits({"Passes an hour": (result_e, flow)})
    ours = leo.timing(leo.Inclined(1, 500, 70), leo.User(0, 10)).passes_per_hour
    assert ours == pytest.approx(float(flow), rel=1e-4)


def orbital_speed(altitude_km):
    return np.sqrt(MU_KM3_S2 / (EARTH_KM + altitude_km) ** 3)


def timed_shift(sent_s, altitude_km, beta=0, ground_rad_s=0):
    """The relative shift, from the times at which two crests arrive.

    The orbit lies in the plane z = 0. The user is `beta` out of it, and turns about z.
    """

    def delay_s(time_s):
        phase, turn = orbital_speed(altitude_km) * time_s, ground_rad_s * time_s
        satellite = np.array([np.cos(phase), np.sin(phase), 0])
        zenith = np.r_[np.cos(beta) * np.r_[np.cos(turn), np.sin(turn)], np.sin(beta)]
        path_km = (EARTH_KM + altitude_km) * satellite - EARTH_KM * zenith
        return np.linalg.norm(path_km) / LIGHT_KM_S

    return 0.2 / (0.2 + delay_s(sent_s + 0.1) - delay_s(sent_s - 0.1)) - 1


# The formulas leave out the shift's square, which is under a thousandth of a ppm.
SECOND_ORDER = 1e-9


@pytest.mark.parametrize("beta", np.radians([0, 7, 14]))
def test_the_doppler_shift_along_a_pass(beta):
    rho, omega = EARTH_KM + 600, orbital_speed(600)
    for time_s in np.linspace(-260, 260, 53):
        xi = np.cos(beta) * np.cos(omega * time_s)
        r = np.sqrt(EARTH_KM**2 + rho**2 - 2 * EARTH_KM * rho * xi)
        top = EARTH_KM * rho * omega * np.cos(beta) * np.sin(omega * time_s)
        eq_13_10 = -top / (LIGHT_KM_S * r)
        assert abs(timed_shift(time_s, 600, beta) - eq_13_10) < SECOND_ORDER


@pytest.mark.parametrize("altitude_km, mask_deg", [(600, 0), (600, 10), (1200, 10)])
@pytest.mark.parametrize("ground_rad_s", [0, SPIN_RAD_S, -SPIN_RAD_S])
def test_the_shift_as_an_overhead_pass_begins(altitude_km, mask_deg, ground_rad_s):
    psi_dot = orbital_speed(altitude_km) - ground_rad_s
    rise_s = -np.radians(leo.cap_angle_deg(altitude_km, mask_deg)) / psi_dot
    stated = EARTH_KM * psi_dot * np.cos(np.radians(mask_deg)) / LIGHT_KM_S
    timed = timed_shift(rise_s, altitude_km, ground_rad_s=ground_rad_s)
    assert abs(timed - stated) < SECOND_ORDER


@pytest.mark.parametrize("altitude_km, range_km", [(600, 1932), (1200, 3131)])
def test_the_longest_leg_is_that_of_tr_38_821_table_4_2_2(altitude_km, range_km):
    assert leo.max_range_km(altitude_km, 10) == pytest.approx(range_km, abs=0.5)
