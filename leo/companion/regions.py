"""Result N at work: find the regions that a fleet starves, and size it for them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import (
    breadth_first_order,
    connected_components,
    maximum_flow,
)
from scipy.spatial import KDTree

from ..numerics.draws import expanded
from ..numerics.parameters import Array, number
from ..numerics.units import warn_of_radians
from .briefs import NoFleet, single
from .places import Places, along_rows, checked_places, degrees_of, gathered

MOST_PLACES, MOST_LINKS = 15_000, 8_000_000
_SHORT = 0.995  # a region with less than this share of its demand is starved


class Mix(NamedTuple):
    """The answer of `best_mix`.

    Args:
        satellites: One entry for each tilt, for each satellite's worth of traffic.
            Multiply them by MD/Q.
        bottleneck: The places whose traffic decides.
    """

    satellites: np.ndarray
    bottleneck: Places


class _Bound(NamedTuple):
    """Result N for one region: `row @ sizes >= 1`."""

    region: Array  # the numbers of its places
    row: Array


def sky_rows(tilts_deg: ArrayLike, step_deg: float) -> tuple[Array, Array]:
    """Rows of latitude, and each shell's share of them, by row and by tilt."""
    turning_deg = np.clip(90 - abs(90 - np.ravel(tilts_deg)), 1e-6, 90)
    top = turning_deg.max()
    evenly = np.linspace(0, top, int(np.ceil(top / step_deg)) + 1)
    # A user beyond a shell's orbits sees only a sliver of their crowded top.
    slivers = turning_deg[:, None] - step_deg * np.array([0, 1 / 4])
    topmost = top - step_deg * np.array([1 / 16, 1 / 8, 1 / 2])
    northern = np.unique(np.concatenate([evenly, slivers.ravel(), topmost]).clip(0))
    northern = northern[np.diff(northern, append=np.inf) > min(step_deg, top) / 20]
    northern[0] = 0
    borders_deg = np.append(-northern[:0:-1], northern)
    sine = np.sin(np.radians(borders_deg))[:, None] / np.sin(np.radians(turning_deg))
    south_of = np.arcsin(np.clip(sine, -1, 1)) / np.pi  # Eq. (19.3), less a half
    return (borders_deg[1:] + borders_deg[:-1]) / 2, np.diff(south_of, axis=0)


def share_of_longitudes(region: Array, latitudes_deg: Array, cap_deg: float) -> Array:
    """Of each circle of latitude, the share that is within a cap of the region.

    The region is unit vectors, and the latitudes are in rising order.
    """
    north_deg, east_deg = degrees_of(region)
    first, last = np.searchsorted(latitudes_deg, north_deg + [[-cap_deg], [cap_deg]])
    place, rank = expanded(last - first)
    row = first[place] + rank
    north, circle = np.radians(north_deg[place]), np.radians(latitudes_deg[row])
    cosine = np.cos(np.radians(cap_deg)) - np.sin(north) * np.sin(circle)
    cosine /= np.cos(north) * np.cos(circle)
    half = np.arccos(np.clip(cosine, -1, 1)) / (2 * np.pi)  # Eq. (19.2), in turns

    # Each cap cuts an arc from each circle. One that passes the end starts again at 0.
    start = (east_deg[place] / 360 - half) % 1
    end = start + 2 * half
    wraps = end > 1
    row = np.append(row, row[wraps])
    start = row + np.append(start, 0 * start[wraps])
    end = row + np.append(np.minimum(end, 1), end[wraps] - 1)
    # With the circles laid end to end, each arc adds what the earlier ones left bare.
    order = np.argsort(start)
    reached = np.maximum.accumulate(np.append(0, end[order]))[:-1]
    added = np.maximum(end[order] - np.maximum(start[order], reached), 0)
    return np.bincount(row[order], added, len(latitudes_deg))


def chance_near(region: Array, tilts_deg: ArrayLike, cap_deg: float) -> Array:
    """p_S for each tilt: the chance that a satellite can see some part of a region.

    The region is unit vectors, one row for each of its places.
    """
    latitudes_deg, shell_shares = sky_rows(tilts_deg, step_deg=cap_deg / 40)
    return share_of_longitudes(region, latitudes_deg, cap_deg) @ shell_shares


def starved_regions(demands: Array, supplies: Array, links: Array) -> list[Array]:
    """The groups of places that ask for more than all their helpers have.

    `links` says which suppliers each place can see, with one row for each place.
    """
    # The flow is in whole units, and all the places together ask for a billion.
    everything = 10**9
    unit = np.sum(demands) / everything or 1
    asked = np.floor(demands / unit)
    offered = np.minimum(np.ceil(supplies / unit), everything)
    pipes = sparse.csr_array(links, dtype=bool) * everything
    # The nodes are the source, the places, the suppliers and the sink, in that order.
    # Each block leads from one kind to the next, so the columns move over by one.
    blocks = sparse.block_diag([asked[None, :], pipes, offered[:, None]], "coo")
    sink = blocks.shape[0]
    # Older versions of SciPy's flow take only 32-bit numbers.
    room, start, end = np.array([blocks.data, blocks.row, blocks.col + 1], np.int32)
    network = sparse.csr_array((room, (start, end)), (sink + 1,) * 2)
    with_room = network - maximum_flow(network, 0, sink).flow > 0

    # The source still reaches the places that went short, and their rivals.
    reached = breadth_first_order(with_room, 0, return_predecessors=False)[1:]
    count, group = connected_components(network[reached][:, reached], directed=False)
    is_place = reached <= len(demands)
    return [np.sort(reached[is_place & (group == k)]) - 1 for k in range(count)]


def fewest(inequalities: Array) -> tuple[Array, Array]:
    """The least sizes with `inequalities @ sizes >= 1`, and which rows decide them."""
    # In units of the hardest row, the solver meets only numbers near 1.
    unit = 1 / inequalities.max(axis=1).min()
    rows, shells = inequalities.shape
    result = linprog(np.ones(shells), -unit * inequalities, -np.ones(rows))
    return unit * np.maximum(result.x, 0), result.ineqlin.marginals < -1e-6


class Grid(NamedTuple):
    """The sky, cut into squares along rows of latitude."""

    links: sparse.csr_array  # whether each place can see each square
    row: Array  # of each square
    shell_shares: Array  # of each row, by row and by tilt

    def supplies(self, sizes: ArrayLike) -> Array:
        """How many satellites each square holds, if the shells have these sizes."""
        return (self.shell_shares @ sizes / np.bincount(self.row))[self.row]


def sky_grid(
    users: Places, tilts_deg: ArrayLike, cap_deg: float, step_deg: float
) -> Grid:
    latitudes_deg, shell_shares = sky_rows(tilts_deg, step_deg)
    # A sliver is long, so its squares can be farther apart.
    usual_deg = min(step_deg, latitudes_deg.max())
    thinness = np.maximum(usual_deg / np.gradient(latitudes_deg), 1)
    squares, row = along_rows(latitudes_deg, step_deg * thinness**0.6)
    return Grid(_in_view(users.directions, squares, cap_deg), row, shell_shares)


class Search:
    """The search of `best_mix`. It keeps its regions, so that it can go on later."""

    def __init__(
        self,
        users: Places,
        tilts_deg: ArrayLike,
        cap_deg: float,
        step_deg: float | None = None,
    ) -> None:
        self.users = _few_enough(checked_places("users", users))
        self.tilts_deg = np.ravel(number("tilts_deg", tilts_deg, 0, 180, "[]"))
        if not 1 <= len(self.tilts_deg) <= 100:
            raise ValueError(f"tilts_deg must hold 1 to 100 tilts, got {tilts_deg!r}")
        warn_of_radians(tilts_deg=self.tilts_deg)
        self.cap_deg = single("cap_deg", cap_deg, 2, 90, "[]")
        finest_deg = _finest_step(step_deg, self.cap_deg, len(self.users.shares))
        _require_all_in_reach(self.users, self.tilts_deg, self.cap_deg)

        # A grid only suggests regions, whose inequalities do not depend on it. So a
        # coarse one can find most of them cheaply.
        self.grids = [
            sky_grid(self.users, self.tilts_deg, self.cap_deg, grid_deg)
            for grid_deg in (self.cap_deg / 3, finest_deg)
        ]
        # We start from the zones around each pole, which a mix of low tilts would miss.
        north_deg = degrees_of(self.users.directions)[0]
        zones = [north_deg >= x for x in np.linspace(1, 0, 10, False) * north_deg.max()]
        zones += [
            north_deg <= x for x in np.linspace(1, 0, 10, False) * north_deg.min()
        ]
        zones = [north_deg < np.inf, *filter(np.any, zones)]
        bounds = [self._result_n(np.flatnonzero(zone)) for zone in zones]
        self.for_traffic, self._bounds = self._settled(bounds, [])

    def also_meeting(self, inequalities: Array) -> Mix:
        """The best mix that has `inequalities @ satellites >= 1` as well."""
        if np.min(inequalities @ self.for_traffic.satellites) >= 1:
            return self.for_traffic
        return self._settled(self._bounds, list(inequalities))[0]

    def _result_n(self, region: Array) -> _Bound:
        directions, shares = self.users.directions[region], self.users.shares[region]
        chances = chance_near(directions, self.tilts_deg, self.cap_deg)
        return _Bound(region, chances / shares.sum())

    def _settled(
        self, bounds: list[_Bound], others: list[Array]
    ) -> tuple[Mix, list[_Bound]]:
        """Size the fleet and ask whom it starves, until it starves nobody."""
        for grid in self.grids:
            while True:
                sizes, decides = fewest(np.array([x.row for x in bounds] + others))
                if not (starved := self._starved(sizes, grid)):
                    break
                bounds = bounds + starved

        chosen = np.zeros(len(self.users.shares), bool)
        for k in np.flatnonzero(decides[: len(bounds)]):
            chosen[bounds[k].region] = True
        bottleneck = Places(self.users.directions[chosen], self.users.shares[chosen])
        return Mix(sizes, bottleneck), bounds

    def _starved(self, sizes: Array, grid: Grid) -> list[_Bound]:
        """Regions that this fleet starves by Eq. (19.2), and not just on the grid."""
        shares, supplies = self.users.shares.copy(), grid.supplies(sizes)
        while suspects := starved_regions(shares, supplies, grid.links):
            found = map(self._result_n, suspects)
            starved = [each for each in found if each.row @ sizes < _SHORT]
            if starved or grid is not self.grids[-1]:
                return starved
            # A wide region that is only just short may hide a small one that is far
            # shorter. So let each suspect ask for less, and look again.
            for region in suspects:
                given = supplies[grid.links[region].sum(axis=0) > 0].sum()
                shares[region] *= _SHORT * min(given / shares[region].sum(), 1) ** 0.5
        return []


def best_mix(
    users: Places, tilts_deg: ArrayLike, cap_deg: float, step_deg: float | None = None
) -> Mix:
    """The fewest satellites that carry everyone's traffic, if they share perfectly.

    It knows nothing of coverage or of the radio, so for a whole brief use `fleet_for`.
    The total is good to 3%, but other mixes may be almost as small. A map of more than
    15,000 places is first gathered into that many.

    Args:
        users: Where they are.
        tilts_deg: The inclinations on offer, up to 100 of them.
        cap_deg: How far from a user a satellite can serve, from 2 to 90 degrees.
        step_deg: A finer grid for the search than its own, of about a sixth of the
            cap. One that joins over eight million pairs of place and square is refused.
    """
    return Search(users, tilts_deg, cap_deg, step_deg).for_traffic


def _in_view(ground: Array, squares: Array, cap_deg: float) -> sparse.csr_array:
    chord = 2 * np.sin(np.radians(cap_deg) / 2)  # across the cap, from its centre
    pairs = KDTree(ground).sparse_distance_matrix(
        KDTree(squares), chord, output_type="ndarray"
    )
    where = pairs["i"].astype(np.int32), pairs["j"].astype(np.int32)
    shape = len(ground), len(squares)
    return sparse.csr_array((np.ones(len(pairs), bool), where), shape)


def _few_enough(users: Places) -> Places:
    fewer, step_deg = users, 0.25
    while len(fewer.shares) > MOST_PLACES:
        fewer, step_deg = gathered(users, step_deg), 1.25 * step_deg
    return fewer


def _finest_step(step_deg: float | None, cap_deg: float, places: int) -> float:
    own_deg = min(cap_deg / 6, 1 + cap_deg / 11)
    if step_deg is None:
        return own_deg
    # Each place is linked to the squares in its cap, and the sky has 41,253 of 1°.
    least_deg = np.sqrt((places * np.pi * cap_deg**2 + 41_253) / MOST_LINKS)
    if single("step_deg", step_deg, 0) < min(least_deg, own_deg):
        raise ValueError(
            f"step_deg must be at least {1.05 * least_deg:.2g} for this map and cap, "
            f"got {step_deg:g}: a finer grid would take minutes and gigabytes"
        )
    return min(step_deg, own_deg)


def _require_all_in_reach(users: Places, tilts_deg: Array, cap_deg: float) -> None:
    farthest_deg = abs(degrees_of(users.directions)[0]).max()
    reach_deg = sky_rows(tilts_deg, cap_deg / 40)[0].max() + cap_deg
    if farthest_deg >= reach_deg - 1e-6:
        raise NoFleet(
            f"the users at the latitude {farthest_deg:.1f}° see none of these orbits, "
            f"which reach only {reach_deg:.1f}°. Offer a higher tilt"
        )
