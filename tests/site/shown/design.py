import re

import numpy as np

import leo

from . import every_state


def design_to_beat(figure):
    link = leo.Link.from_budget(
        eirp_dbw=36,
        g_over_t_db_k=9,
        frequency_hz=12e9,
        bandwidth_hz=250e6,
        losses_db=5,
        fading=leo.NoFading(),
    )
    assert "Target met" in figure.sentence()
    designs = (
        (1100, 680, 49, "You beat the design by 300!"),
        (1100, 800, 49, "Target missed."),
        (1600, 680, 46, "Target missed."),
    )
    for n, altitude, tilt, verdict in designs:
        figure.set(n=f"{n}", altitude=f"{altitude} km", tilt=f"{tilt}°")
        sky = leo.Inclined(n, altitude, tilt)
        outage = leo.outage(sky, leo.User(np.arange(56), 25), link, 8)
        figure.says("outage is #%", 100 * outage.max())
        figure.says("at #°", outage.argmax())
        assert verdict in figure.sentence()

    looks = set()
    for controls, sentence, (_, chart) in every_state(figure):
        met = float(re.search(r"outage is (\S+)%", sentence)[1]) <= 0.1
        assert ("missed" not in sentence) == met, sentence
        assert ("You beat" in sentence) == (met and int(controls["n"]) < 1400)
        marker = chart["layers"][-1]["look"]["marker"]
        looks.add(((met, "You beat" in sentence), sentence[0], marker))

        latitude = int(re.search(r"at (\d+)°", sentence)[1])
        tilt = int(controls["tilt"].removesuffix("°"))
        assert ("beyond the orbits" in sentence) == (latitude > tilt)

        altitude = int(controls["altitude"].removesuffix(" km"))
        heard_on_the_mask = link.snr_db(leo.max_range_km(altitude, 25)) > 8
        assert f"The {'mask' if heard_on_the_mask else 'radio'} limits" in sentence

    # A miss, a pass and a win each have one sign and one marker, which no other has.
    assert [len(set(each)) for each in (looks, *zip(*looks, strict=True))] == [3] * 4
