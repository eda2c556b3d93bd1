"""What the metrics need for a link with its own `snr_db`.

Each function that cuts takes sorted edges, in a row for each point of a batch.
"""

import numpy as np

from ..link import Link
from ..numerics.parameters import Array
from ..numerics.quadrature import MAX_HALVINGS

_PROBES = 1024  # a dip or a peak that fits between two of them may be missed
_ROUNDING_DB = 1e-9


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

    The chance to pass has a corner there, or with no fading a step.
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
