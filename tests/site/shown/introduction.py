import numpy as np

import leo
from leo.companion import live, sketch

SAMPLES_A_DAY = 2880
# The red in the globe's picture, just above a point and so clear of the orbit's line.
RED_AT = """({ live }, point) => {
  const [globe] = live.panels, [x, y] = globe.through(point);
  const at = globe.pen.getTransform().transformPoint({ x, y: y - 4 });
  return globe.pen.getImageData(at.x, at.y, 1, 1).data[0];
}"""


def place_an_orbit(figure):
    for inclination, node, phase in (53, 45, 60), (120, 15, 210), (70, 90, 150):
        figure.set(inclination=f"{inclination}°", node=f"{node}°", phase=f"{phase}°")
        # Napier's rules for the right triangle of node, satellite and equator.
        tilt, along = np.radians([inclination, phase])
        north = np.arcsin(np.sin(along) * np.sin(tilt))
        east = np.arctan2(np.sin(along) * np.cos(tilt), np.cos(along))
        figure.says("latitude #°", np.degrees(north))
        figure.says("longitude #°", (node + np.degrees(east) + 180) % 360 - 180)

    # Behind the globe, the satellite tints the place where it is.
    tints = []
    for phase in "180°", "90°":
        figure.set(inclination="0°", node="45°", phase=phase)
        tints.append(figure.element.evaluate(RED_AT, list(sketch.point(0, 225))))
    assert tints[0] < tints[1] - 30


def watch(figure, days):
    """The share of the time within each of the histogram's edges."""
    for _ in range(days):
        figure.press("Skip a day")
    tally = figure.tally()
    assert tally["total"] == 1 + days * SAMPLES_A_DAY
    return np.array(tally["edges"][1:]), np.cumsum(tally["counts"]) / tally["total"]


def fly_a_layout(figure):
    # One random fleet need not follow its layout's law, so we fly that same fleet here.
    figure.set(layout="Independent", latitude="45°")
    chance = leo.distance_cdf(leo.Inclined(120, 500, 70), leo.User(45, 0), 1000)
    figure.says("for #% of the time", 100 * chance)
    edges, counted = watch(figure, days=1)
    fleet, seconds = live.scattered(120, 70), 30 * np.arange(1 + SAMPLES_A_DAY)[:, None]
    nodes = fleet.node - 360 * seconds / 86_164.1
    phases = fleet.phase + np.degrees(np.sqrt(398_600.44 / 6871**3)) * seconds
    sight = 6871 * sketch.orbit(nodes, 70, phases).T - 6371 * sketch.point(45, 10)
    nearest = np.linalg.norm(sight, axis=-1).min(axis=0)
    flown = np.mean(nearest[:, None] <= np.minimum(edges, leo.max_range_km(500, 0)), 0)
    assert np.abs(counted - flown).max() < 0.002  # a few moments may sit on an edge

    # A Walker fleet has no luck in it, so a long watch must settle on its law.
    walker = leo.Walker(120, 500, 70, planes=10, phasing=1)
    for latitude in 0, 60:
        figure.set(layout="Walker", latitude=f"{latitude}°")
        user = leo.User(latitude, min_elevation_deg=0)
        figure.says("for #% of the time", 100 * leo.distance_cdf(walker, user, 1000))
        edges, counted = watch(figure, days=5)
        assert np.abs(counted - leo.distance_cdf(walker, user, edges)).max() < 0.01
