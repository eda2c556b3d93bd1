import numpy as np
import pytest
from matplotlib.figure import Figure

from leo.companion import live


@pytest.mark.parametrize(
    ("skyline_deg", "name"),
    [(10, "Nearest"), (np.linspace(10, 60, 360), "Nearest clear")],
)
def test_the_ring_is_named_for_the_satellite_that_it_marks(skyline_deg, name):
    view, ax = live.SkyView((0, 0), skyline_deg), Figure().add_subplot()
    view.fleet(live.scattered(2000), 600, 10)
    view.draw(ax)
    assert view.spec()["frame"]["ring"] == name
    assert name in ax.get_legend_handles_labels()[1]


@pytest.mark.parametrize(("phase", "opacity"), [(30, 1), (150, 0.3)])
def test_a_lone_satellite_shows_faintly_behind_the_globe(phase, opacity):
    globe, ax = live.Globe(view=(0, 0)), Figure().add_subplot()
    globe.fleet(live.Orbits(90, 0, phase), altitude_km=0)
    globe.draw(ax)
    dots = [x for x in ax.lines if np.allclose(x.get_xydata(), [[0, 0.5]])]
    assert max(dot.get_alpha() or 1 for dot in dots) == opacity
