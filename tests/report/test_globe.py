"""The globe, in a real browser."""

from importlib import resources

import numpy as np

import synth
from synth.problems import load_problem
from synth.report.page import write_answer_page
from synth_models.constellation.clock import earth_fixed

GROUPS = {
    "molniya": {"repeat": "2/1", "inclination_deg": 63.435, "eccentricity": 0.72, "perigee_deg": 270}
    | {"walker": "3/3/1", "min_elevation_deg": 30},
    "radar": {"altitude_km": 600, "inclination_deg": "sso", "incidence_deg": [20, 45], "look": "right"},
    "low": {"altitude_km": 500, "inclination_deg": 45, "walker": "6/3/1", "half_angle_deg": 40},
    "old": {"elements": str(resources.files("synth_studies") / "example-fleet.tle"), "swath_km": 300},
}
POSITIONS = """seconds => globes[0].groups.map(group =>
    group.satellites.map(satellite => stateAt(globes[0].globe, satellite, seconds).position))"""
PICTURE = "document.querySelector('canvas').toDataURL()"
# The share of the globe's disc that a cap of 80° fills, when seen from each of these longitudes.
CAP_SHARES = """longitudes => longitudes.map(longitude => {
    Object.assign(outlook, { longitude: longitude * RADIAN, latitude: 0, zoom: 1 });
    const canvas = document.querySelector("canvas");
    const painter = new Painter(canvas, [1, 1]);
    const painted = path => {
        painter.paint(path, { fill: "black" });
        const { data } = painter.context.getImageData(0, 0, canvas.width, canvas.height);
        return new Uint32Array(data.buffer).reduce((sum, pixel) => sum + (pixel >>> 31), 0);
    };
    return painted(painter.ground([circleAbout([1, 0, 0], 80 * RADIAN, 180)])) / painted(painter.disc());
})"""


def test_the_globe_flies_every_group_as_the_model_does_and_turns_and_plays(open_page, tmp_path):
    result = synth.simulate(groups=GROUPS, points="Oslo:60,11", days=1)
    write_answer_page(result, tmp_path / "page.html")
    tab = open_page(tmp_path / "page.html", width=390)
    legend = tab.page.locator(".legend-row li").all_text_contents()
    assert legend == ["molniya (3)", "radar (1)", "low (6)", "old (2)", "The area"]
    assert len(set(tab.page.evaluate("globes[0].groups.map(group => group.colour)"))) == 4

    globe, times_s = load_problem("simulate").globe(result), np.array([70_000.0, 70_001.0])
    drawn = tab.page.evaluate(POSITIONS, times_s[0])
    for member, positions in zip(globe.constellation.members, drawn, strict=True):
        flown_km = earth_fixed(member.states(globe.start_s, times_s).positions_km, globe.start_s, times_s)[0]
        # Mean orbits leave out the short-period terms of SGP4, which are of some 10 km.
        assert np.abs(6378.137 * np.array(positions) - flown_km).max() < (30 if member.name == "old" else 5)

    before = tab.page.evaluate(PICTURE)
    tab.page.locator("canvas").drag_to(tab.page.locator("canvas"), target_position={"x": 20, "y": 20})
    turned = tab.page.evaluate(PICTURE)
    start = tab.text(".player output")
    tab.page.click(".play")
    tab.page.locator(".player output", has_not_text=start).wait_for()
    tab.page.click(".play")
    assert len({before, turned, tab.page.evaluate(PICTURE)}) == 3

    # Head on, the cap fills sin² 80° of the disc. From 150° it holds the point behind, and only a rim shows.
    facing, behind, hidden = tab.page.evaluate(CAP_SHARES, [0, 150, 180])
    assert abs(facing - np.sin(np.radians(80)) ** 2) < 0.005
    assert 0 < behind < 0.03
    assert hidden == 0
