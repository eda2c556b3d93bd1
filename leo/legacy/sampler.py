"""Snapshots of real orbits, as 1.1 took them. Only programs of that time use this."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..fleet.search import Moments, hermite_slopes, hermite_weights, in_reach
from ..numerics.draws import Draws
from ..numerics.parameters import Array


class Sampler:
    """`site(longitude)` gives the user's position and zenith, one row for each."""

    def __init__(
        self,
        states: Array,
        step_s: float,
        site: Callable[[Array], tuple[Array, Array]],
        mask_deg: float,
        margin_km: float,
    ) -> None:
        self._states, self._step_s, self._site = states, step_s, site
        self._sine, self._margin_km = math.sin(math.radians(mask_deg)), margin_km
        user = site(np.zeros(1))[0][0]
        self._in_reach = [
            in_reach(self._around(step), user, self._sine, margin_km)
            for step in range(len(states) - 3)
        ]

    def visible(self, draws: Draws) -> tuple[Array, Array]:
        """Each visible satellite's snapshot, and its distance in km."""
        rows, distances = [], []
        for row, _, _, moments in self._moments(draws):
            squared = moments.only_visible(moments.squared_ranges())
            time, satellite = np.nonzero(squared < np.inf)
            rows.append(row[time])
            distances.append(np.sqrt(squared[time, satellite], dtype=float))
        return np.concatenate(rows), np.concatenate(distances)

    def nearby(self, draws: Draws) -> tuple[Array, Array, Array]:
        """The snapshot, position and velocity of those within the margin of the mask.

        Each snapshot is turned so that its user is at longitude 0.
        """
        found = []
        for row, within, longitude, moments in self._moments(draws):
            ranges = np.sqrt(np.maximum(moments.squared_ranges(), 0))
            short_km = self._sine * ranges - moments.heights()
            time, satellite = np.nonzero(short_km < (1 + self._sine) * self._margin_km)
            states = moments.states[:, :3, satellite].astype(float)
            weights = [moments.weights, hermite_slopes(within) / self._step_s]
            x, y, z = np.einsum("kin,dnk->idn", states, np.array(weights)[:, time])
            level = (x + 1j * y) * np.exp(-1j * longitude[time])
            found.append((row[time], np.array([level.real, level.imag, z])))
        rows, vectors = (np.concatenate(each, -1) for each in zip(*found, strict=True))
        return rows, vectors[:, 0], vectors[:, 1]

    def _around(self, step: int) -> Array:
        return self._states[step : step + 4].reshape(8, 4, -1)

    def _moments(self, draws: Draws) -> Iterator[tuple[Array, Array, Array, Moments]]:
        """Step by step: the snapshots, their times within it, their longitudes."""
        time, turn = draws.uniform(2).T
        steps, within = np.divmod(time * len(self._in_reach), 1)
        longitude = 2 * np.pi * turn
        weights, (user, up) = hermite_weights(within), self._site(longitude)
        for step in np.unique(steps).astype(int):
            row = np.flatnonzero(steps == step)
            states = np.compress(self._in_reach[step], self._around(step), axis=2)
            moments = Moments(states, weights[row], user[row], up[row], self._sine)
            yield row, within[row], longitude[row], moments
