import base64
import io

import numpy as np
from PIL import Image

import leo
from leo.companion import curves, people, sharing

from . import every_state


def who_is_served(figure):
    figure.set(n="10,238", tilt="40°", kind="Rural")
    # The page asks a tree for each cell's server. Here we try every satellite.
    row, column = np.nonzero(people.thousands()[35:145])
    north, east = np.radians(row - 54.5), np.radians(column - 179.5)
    ground = np.cos(north) * np.array([np.cos(east), np.sin(east), np.tan(north)])
    node, phase = np.random.default_rng(10_238).uniform(0, 2 * np.pi, (10_238, 2)).T
    tilt = np.radians(40)
    level = (np.cos(phase) + 1j * np.sin(phase) * np.cos(tilt)) * np.exp(1j * node)
    sky = np.c_[level.real, level.imag, np.sin(phase) * np.sin(tilt)]
    rim_deg, _ = sharing.useful_rim(curves.BRIEF, curves.RADIO)
    rim = np.cos(np.radians(leo.cap_angle_deg(680, rim_deg)))
    cosines = (sky @ place for place in ground.T)
    busy = {each.argmax() for each in cosines if each.max() >= rim}
    figure.says("#% of the satellites are idle", 100 * (1 - len(busy) / len(sky)))

    # The picture shows people: its share of blue is the share who are satisfied.
    for _, sentence, (world,) in every_state(figure):
        png = base64.b64decode(world["layers"][0]["png"])
        blue = np.mean(np.asarray(Image.open(io.BytesIO(png))) == 3)
        said = int(sentence.partition("% get")[0].split()[-1])
        assert abs(100 * blue - said) < 2.5, sentence
