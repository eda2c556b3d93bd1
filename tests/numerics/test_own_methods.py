"""Slips in the methods of a reader's own link, sky or fading law."""

import numpy as np
import pytest

import leo

SKY, USER = leo.Inclined(1000, 600, 53), leo.User(30, 25)


class InMetres(leo.Link):
    def snr_db(self, distance_km):
        distance_km *= 1000
        return 130 - 20 * np.log10(distance_km)


def test_a_link_may_change_its_distances():
    assert leo.coverage(SKY, USER, InMetres(), 12) == pytest.approx(0.763, abs=5e-4)
    assert leo.rate(SKY, USER, InMetres()) == pytest.approx(4.35, abs=5e-3)


class Halving:
    """A mixin, for the law of twice the mean."""

    def tail(self, gain, upper):
        gain /= 2
        return leo.Rayleigh().tail(gain, upper)

    def sample(self, rng, shape):
        return rng.exponential(2, shape)


@pytest.mark.parametrize("others", [None, leo.Interference(2, -10)])
def test_a_fading_law_may_change_its_gains(others):
    own = type("Own", (Halving, leo.Fading), {})()
    ours, theirs = (
        leo.Link(fading=x, interference=others) for x in (leo.Rayleigh(2), own)
    )
    for _ in range(2):
        assert leo.rate(SKY, USER, theirs) == pytest.approx(
            leo.rate(SKY, USER, ours), 1e-3
        )
    assert own.sf([2.0]) == pytest.approx(np.exp(-1))


def test_a_sky_may_change_its_distances_but_not_a_swept_field():
    class Scribbling(leo.Uniform):
        def cap_share(self, user, distance_km):
            share = super().cap_share(user, distance_km)
            distance_km *= 0
            return share

    class InRadians(leo.Uniform):
        def log_void(self, user, distance_km):
            mask = user.min_elevation_deg
            mask *= np.pi / 180
            return super().log_void(user, distance_km)

    scene = leo.User(0, [10, 25]), leo.Link()
    expected = leo.rate(leo.Uniform(99, 600), *scene)
    assert leo.rate(Scribbling(99, 600), *scene) == pytest.approx(expected)
    with pytest.raises(ValueError, match="read-only"):
        leo.rate(InRadians(99, 600), *scene)


def test_a_missing_return_is_named():
    class Silent(leo.Link):
        def snr_db(self, distance_km):
            super().snr_db(distance_km)

    class Mute(leo.Rayleigh):
        def tail(self, gain, upper):
            super().tail(gain, upper)

    for link, method in (
        (Silent(), "Silent.snr_db"),
        (leo.Link(fading=Mute()), "Mute.tail"),
    ):
        with pytest.raises(TypeError, match=f"{method}.* return"):
            leo.coverage(SKY, USER, link, 12)


@pytest.mark.parametrize(
    "parent, typed, meant",
    [
        (leo.Link, "snr_dB", "snr_db"),
        (leo.Link, "SNR_db", "snr_db"),
        (leo.Link, "snr_bd", "snr_db"),
        (leo.Inclined, "logvoid", "log_void"),
        (leo.Rayleigh, "tails", "tail"),
    ],
)
def test_a_misspelt_method_is_named(parent, typed, meant):
    with pytest.warns(UserWarning, match=f"Mine.{typed}. Did you mean {meant}"):
        type("Mine", (parent,), {typed: lambda *_: 1})


def test_a_helper_with_a_like_name_is_no_slip(recwarn):
    type("Mine", (leo.Link,), {"snr_db": lambda *_: 1, "snr_dbm": lambda *_: 31})
    type("Mine", (leo.Link,), {"gain_needed_db": lambda *_: 1, "snr": lambda *_: 1})
    assert not recwarn
