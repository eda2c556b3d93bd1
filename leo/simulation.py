"""Monte Carlo in 3-D: place the satellites, then measure ranges and elevations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import BitGenerator, Generator, SeedSequence

from .estimates import AGREEMENT, Estimate, Run
from .geometry import User
from .link import Link, law_of
from .numerics.parameters import (
    Array,
    common_shape,
    instance,
    whole,
)
from .numerics.progress import progress, warn
from .numerics.sweeps import case, columns
from .skies import Sky, check_scene

__all__ = ["AGREEMENT", "Estimate", "Run", "simulate"]

SAMPLES_AT_ONCE = 2048
GAINS_AT_ONCE = 2**17


def simulate(
    sky: Sky,
    user: User,
    link: Link,
    samples: int = 100_000,
    seed: int
    | Generator
    | BitGenerator
    | SeedSequence
    | np.random.RandomState
    | None = 0,
) -> Run:
    """Draw independent snapshots of the sky and the fading.

    Memory beyond the result is bounded. A fractional number of satellites is rounded
    up or down at random, with the right mean.

    Args:
        sky: The constellation.
        user: The user's latitude and elevation mask.
        link: The power, noise, path loss and fading, and any interference.
        samples: The number of snapshots for each point of a sweep.
        seed: A whole number, which repeats a run exactly; a NumPy `Generator` to draw
            from; or None for fresh randomness.

    Returns:
        A `Run`, shaped like the sweep. Points that differ only in the link share their
        snapshots of the sky.
    """
    instance("link", link, Link)
    check_scene(sky, user)
    _warn_of_parents(sky, link)
    samples = whole("samples", samples, 2)
    if isinstance(seed, np.random.RandomState):
        seed = int(seed.randint(2**31))
    if not isinstance(seed, Generator | BitGenerator | SeedSequence | None):
        seed = whole("seed", seed, 0)
    rng = np.random.default_rng(seed)
    shape = *common_shape(sky, user, link), samples
    scenes = common_shape(sky, user)
    distance = np.full((*scenes, samples), np.inf)
    visible = np.zeros(distance.shape, np.int32)
    # This holds the interference in watts, until `_snr` writes its result over it.
    snr = np.zeros(shape)
    scene_of = np.broadcast_to(np.arange(math.prod(scenes)).reshape(scenes), shape[:-1])
    blocks = math.ceil(samples / SAMPLES_AT_ONCE)
    for job in progress(range(math.prod(scenes) * blocks), "simulating"):
        scene, block = divmod(job, blocks)
        index = np.unravel_index(scene, scenes)
        some = slice(block * SAMPLES_AT_ONCE, (block + 1) * SAMPLES_AT_ONCE)
        one_user = case(user, scenes, index)
        points = np.argwhere(scene_of == scene).tolist() if link.interference else []
        links = {point: case(link, shape[:-1], point) for point in map(tuple, points)}
        floors = [each.heard_above_deg(one_user) for each in links.values()]
        lowest = one_user.with_mask(min([one_user.min_elevation_deg, *floors]))
        count = visible[index][some]
        server = _Server(len(count), one_user, rng)
        for group in _visible(case(sky, scenes, index), lowest, rng, len(count)):
            usable = group.elevation_deg >= one_user.min_elevation_deg
            count += np.bincount(group.sample[usable], minlength=len(count))
            others = server.choose(group)
            for (point, one_link), floor in zip(links.items(), floors, strict=True):
                heard = others.only(others.elevation_deg >= floor)
                _interfere(snr[point][some], heard, one_link, rng)
        distance[index][some][server.held.sample] = server.held.km
    distances = np.broadcast_to(distance, shape)
    _snr(snr, distances, link, rng)
    snr.flags.writeable = False
    return Run(distances, snr, visible=np.broadcast_to(visible, shape))


class _Sighted(NamedTuple):
    """Some satellites, each with the number of the snapshot that it is in."""

    sample: Array
    km: Array
    elevation_deg: Array

    def only(self, which: Array) -> _Sighted:
        return _Sighted(*(column[which] for column in self))


class _Server:
    """Each snapshot's server so far, as its satellites arrive in groups."""

    def __init__(self, samples: int, user: User, rng: Generator) -> None:
        self.samples, self.user, self.rng = samples, user, rng
        self.log_weight = np.empty(0)  # of all that each held one has beaten
        self.held = _Sighted(np.empty(0, int), np.empty(0), np.empty(0))

    def choose(self, group: _Sighted) -> _Sighted:
        """Take in a group, and return the satellites that now do not serve."""
        both = _Sighted(*map(np.concatenate, zip(self.held, group, strict=True)))
        usable = np.flatnonzero(both.elevation_deg >= self.user.min_elevation_deg)
        pick = self._nearest if self.user.selection_exponent == np.inf else self._drawn
        chosen = usable[pick(both.only(usable))]
        self.held = both.only(chosen)
        return both.only(np.delete(np.arange(len(both.km)), chosen))

    def _nearest(self, rivals: _Sighted) -> Array:
        nearest = np.full(self.samples, np.inf)
        np.minimum.at(nearest, rivals.sample, rivals.km)
        tied = np.flatnonzero(rivals.km == nearest[rivals.sample])
        return tied[np.unique(rivals.sample[tied], return_index=True)[1]]

    def _drawn(self, rivals: _Sighted) -> Array:
        """Lay the weights r^-kappa end to end, and throw a dart at each snapshot's."""
        log_weight = -min(self.user.selection_exponent, 1e300) * np.log(rivals.km)
        log_weight[: len(self.log_weight)] = self.log_weight
        order = np.argsort(rivals.sample, kind="stable")
        _, firsts, sizes = np.unique(
            rivals.sample[order], return_index=True, return_counts=True
        )
        self.log_weight = np.logaddexp.reduceat(log_weight[order], firsts)
        chances = np.exp(log_weight[order] - np.repeat(self.log_weight, sizes))
        ends = np.r_[0, np.cumsum(chances)]
        darts = self.rng.uniform(ends[firsts], ends[firsts + sizes])
        return order[np.searchsorted(ends, darts, "right") - 1]


def _warn_of_parents(sky: Sky, link: Link) -> None:
    """A subclass may change a law, and forget to change how it is drawn."""
    try:
        for part in sky.independent_parts():
            part.require_own_place()
        for law in link.fading, link.interferers()[2]:
            law.require_own_sample()
    except TypeError as error:
        warn(f"{error}. Until then, simulate draws from its parent's law.")


def _interfere(total_w: Array, heard: _Sighted, link: Link, rng: Generator) -> None:
    """Add the power of those satellites that happen to be on the user's channel."""
    chance, strength, law = link.interferers()
    sample, km, _ = heard.only(rng.random(heard.km.shape) < chance)
    gain = strength * law.sample(rng, km.shape)
    np.add.at(total_w, sample, law_of(link).received_w(gain, km))


def _snr(out: Array, distance_km: Array, link: Link, rng: Generator) -> None:
    """Eq. (4), a block at a time. What `out` holds is added to the noise."""
    shape, samples = out.shape[:-1], out.shape[-1]
    height = max(1, GAINS_AT_ONCE // samples)
    for top in range(0, math.prod(shape), height):
        rows = slice(top, top + height)
        radio = link.map_arrays(columns(shape, rows))
        noise_w = 1e-3 * 10 ** (radio.noise_dbm / 10)
        for left in range(0, samples, GAINS_AT_ONCE):
            block = out.reshape(-1, samples)[rows, left : left + GAINS_AT_ONCE]
            first = top * samples + left
            km = distance_km.flat[first : first + block.size].reshape(block.shape)
            gain = radio.fading.sample(rng, block.shape)
            block[:] = law_of(radio).received_w(gain, km) / (noise_w + block)


def _visible(sky: Sky, user: User, rng: Generator, samples: int) -> Iterator[_Sighted]:
    """Group by group, the satellites above the mask."""
    for part in sky.independent_parts():
        site, up = part.user_position(user)
        for directions, radius, *_ in part.place(rng, user, samples):
            # Most are far below the horizon: drop them before the exact work.
            x, _, z = directions
            height = radius * (float(up[0]) * x + float(up[2]) * z)
            above = np.flatnonzero(height > float(site @ up) - 1)
            vectors = directions.reshape(3, -1).take(above, axis=1).astype(float)
            radii = np.broadcast_to(radius, height.shape).flat[above]
            sight = vectors * (radii / np.linalg.norm(vectors, axis=0)) - site[:, None]
            distance = np.linalg.norm(sight, axis=0)
            elevation = np.degrees(np.arcsin(np.clip(up @ sight / distance, -1, 1)))
            sighted = _Sighted(above // height.shape[1], distance, elevation)
            yield sighted.only(elevation >= user.min_elevation_deg)
