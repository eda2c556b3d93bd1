import re

import numpy as np

import leo

from . import every_state


def slit_of_sky(figure):
    assert "Nearest clear" in figure.element.locator(".live-legend").inner_text()
    figure.set(depth="8", n="400")
    # The page adds up rings of elevation. Here the sky is cut into wedges instead.
    direction = np.radians(np.arange(0.05, 90, 0.1))
    wall_deg = np.degrees(np.arctan(8 * np.sin(direction))).clip(10)
    clear_share = leo.visible_fraction(600, wall_deg).mean()
    figure.says("all are blocked #%", 100 * (1 - clear_share) ** 400)

    nearest_clear = leo.visibility(leo.Uniform(400, 600), leo.User(0, wall_deg)).mean()
    figure.says("nearest is blocked #%", 100 * (1 - nearest_clear))

    for _, sentence, _ in every_state(figure):
        nearest, every = map(float, re.findall(r"([\d.]+)%", sentence))
        assert nearest >= every, sentence
