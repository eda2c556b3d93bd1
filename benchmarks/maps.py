"""Chapter 19's search for the best mix, against the same search on a finer grid."""

from collections.abc import Iterator
from functools import partial

from leo.companion import sharing

from .measuring import Row, duration, memory, timed

TILTS_DEG = range(5, 61, 5)


def size(kind: str, cap_deg: float, step_deg: float | None = None) -> float:
    users = sharing.users_on_the_map(kind, 55)
    return sharing.best_mix(users, TILTS_DEG, cap_deg, step_deg).satellites.sum()


def against_a_finer_search() -> Iterator[Row]:
    for kind, cap_deg in ("Urban", 4), ("Rural", 4), ("Rural", 10), ("Urban", 30):
        seconds, ours = timed(partial(size, kind, cap_deg), 1)
        slow, finer = timed(partial(size, kind, cap_deg, cap_deg / 15), 1)
        error = abs(ours / finer - 1)
        yield Row(
            f"`best_mix`, {kind.lower()} map, {cap_deg}° cap, against a finer grid",
            f"{slow / seconds:.0f}× faster",
            duration(seconds),
            duration(slow),
            f"{error:.1%}",
            missed="3%" if error > 0.03 else "",
        )
    yield memory("Peak memory of `best_mix`", partial(size, "Rural"), 4)
