"""The general route, for a link that replaces the power law with its own `snr_db`.

Each function that cuts takes sorted edges, in a row for each point of a batch.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .numerics.parameters import Array, Numeric
from .numerics.quadrature import MAX_HALVINGS, widened
from .numerics.sweeps import each_case

if TYPE_CHECKING:
    from .link import Link

HUGE_DB = 1500  # beyond this nothing changes, and products would overflow
_PROBES = 1024  # a dip or a peak that fits between two of them may be missed
_ROUNDING_DB = 1e-9
_RING_DB, _WIDEST_DB = 0.1, 150  # for interference: across a ring, and the sky


class OwnLaw(NamedTuple):
    """The methods of `link.PowerLaw`, for an SNR that may rise, fall or jump."""

    link: Link

    def gives_one_number(self) -> bool:
        return np.ndim(self.link.snr_db(1000.0)) == 0

    def snr_db(self, distance_km: Numeric) -> Numeric:
        try:
            snr_db = self.link.snr_db(distance_km)
        except (TypeError, ValueError):  # it may be written for one number at a time
            snr_db = each_case(_one_at_a_time, distance_km, self.link)
        snr_db, km = np.broadcast_arrays(snr_db, distance_km)
        if np.any(bad := ~(snr_db < HUGE_DB)):
            raise ValueError(
                f"{type(self.link).__name__}.snr_db gave {snr_db[bad][0]:g} dB at "
                f"{km[bad][0]:g} km. It must give an SNR, or -inf, wherever a "
                "satellite can be. If it finds an elevation, clip the sine to [0, 1]."
            )
        return np.maximum(snr_db, -HUGE_DB)

    def scaled_from(self, distance_km: Numeric) -> tuple[Numeric, Numeric]:
        return distance_km, 1

    def reach_km(self, gain: Numeric, threshold_db: Numeric) -> Array:
        name = type(self.link).__name__
        raise TypeError(f"reach_km inverts the power law, which {name} replaces")

    def monotone(self, edges: Array) -> Array:
        return cut_at_turns(edges, self.link)

    def where_fading_decides(self, edges: Array, threshold_db: Array) -> Array:
        """It may pass or fail anywhere, so no distance is left out."""
        return widened(cut_at_crossings(self.monotone(edges), self.link, threshold_db))

    def rings(self, edges_km: Array) -> Array:
        """Halve the rings in which a reader's own SNR is steep, or jumps."""
        for _ in range(16):
            snr_db = self.link.checked_snr_db(edges_km)
            if np.ptp(snr_db) > _WIDEST_DB:
                raise ValueError(
                    f"with interference, {type(self.link).__name__}.snr_db must vary "
                    f"by at most {_WIDEST_DB} dB over the sky, to fit the formula's "
                    "grid. Put a limit on its loss, or use simulate."
                )
            middles = (edges_km[1:] + edges_km[:-1]) / 2
            edges_km = np.union1d(edges_km, middles[abs(np.diff(snr_db)) > _RING_DB])
        return edges_km

    def received_w(self, gain: Array, km: Array) -> Array:
        seen = np.isfinite(km)  # a reader's law is not asked about an empty sky
        each = self.link.map_arrays(
            lambda array: np.broadcast_to(array, km.shape)[seen]
        )
        received_dbm = np.full(km.shape, -np.inf)
        snr_db = steady_snr_db(each, km[seen], may_draw_each=True)
        received_dbm[seen] = snr_db + each.noise_dbm
        return 1e-3 * gain * 10 ** (received_dbm / 10)


def _one_at_a_time(distances_km: Array, link: Link) -> Array:
    return np.array([link.snr_db(float(km)) for km in distances_km])


def steady_snr_db(link: Link, km: Array, may_draw_each: bool = False) -> Array:
    """Refuse a random SNR. A simulation can use one that is drawn for each distance."""
    snr_db = np.asarray(link.checked_snr_db(km))
    change_db = link.checked_snr_db(km) - snr_db
    moved_db = change_db[abs(change_db) > _ROUNDING_DB]
    is_one_draw = moved_db.size > 1 and np.ptp(moved_db) < _ROUNDING_DB
    if is_one_draw or (moved_db.size and not may_draw_each):
        raise ValueError(
            f"{type(link).__name__}.snr_db gives another SNR at each call. Randomness "
            "belongs in the fading: for shadowing, pass fading=scipy.stats.lognorm(s), "
            "where s is 0.23 times its standard deviation in dB"
        )
    return snr_db


def cut_at_turns(edges: Array, link: Link) -> Array:
    """Make the SNR only fall, or only rise, between edges, as the quadrature needs."""
    km = np.linspace(edges[:, 0], edges[:, -1], _PROBES, axis=1)
    rises = np.diff(steady_snr_db(link, km)) > _ROUNDING_DB
    turns = rises[:, 1:] != rises[:, :-1]
    # The turn itself lies somewhere between the two neighbours of such a probe.
    cuts = [np.where(turns, side, km[:, :1]) for side in (km[:, :-2], km[:, 2:])]
    cuts_km = np.sort(np.hstack(cuts))
    is_used = np.any(cuts_km > km[:, :1], axis=0)
    return np.sort(np.hstack([edges, cuts_km[:, is_used]]))


def cut_at_crossings(edges: Array, link: Link, threshold_db: Array) -> Array:
    """Cut on both sides of where the weakest, or the strongest, gain just passes.

    The chance to pass has a corner there, or with no fading a step. The quadrature
    would find a few by halving, but runs out of panels if there are hundreds.
    """
    cuts = [edges]
    for gain in link.fading.support():
        if np.all((gain == 0) | (gain == np.inf)):
            continue
        near, far = edges[:, :-1], edges[:, 1:]
        passes_near = link.gain_needed(near, threshold_db) < gain
        for _ in range(MAX_HALVINGS):
            middle = (near + far) / 2
            same = (link.gain_needed(middle, threshold_db) < gain) == passes_near
            near, far = np.where(same, middle, near), np.where(same, far, middle)
        cuts += [near, far]
    return np.sort(np.hstack(cuts))
