"""The case of Bondarenko, Galaktionov, Zaslavsky and Chernov (2000), on Natural Earth at 1:110 million.

The expected limits were computed independently. Those of the two regions are rounded inwards to 0.05°.
"""

from pathlib import Path

import pytest
import shapely

import synth
from tests.geo import plain

SOUTH_AMERICA = Path(__file__).parent / "south_america_110m.wkt"
AUSTRALIA = Path(__file__).parent / "australia_110m.wkt"
STATIONS = ["Yevpatoria:45.19,33.17", "Shchyolkovo:55.92,38.00", "Ussuriysk:44.02,131.76"]


@pytest.mark.parametrize(
    ("region", "range_deg"),
    [
        (STATIONS[0], [-34.37, 100.71]),
        (STATIONS[1], [-23.29, 99.29]),
        (STATIONS[2], [63.75, -160.23]),
    ],
)
def test_the_slots_that_each_station_sees(region, range_deg):
    assert synth.geo(regions=region).slot_ranges_deg == [pytest.approx(range_deg, abs=0.005)]


@pytest.mark.parametrize(
    ("region", "range_deg"), [(SOUTH_AMERICA, [-108.95, -11.15]), (AUSTRALIA, [81.5, -174.15])]
)
def test_the_slots_that_see_all_of_a_region(region, range_deg):
    [(west_deg, east_deg)] = synth.geo(regions=region).slot_ranges_deg
    assert 0 <= range_deg[0] - west_deg <= 0.055
    assert 0 <= east_deg - range_deg[1] <= 0.055
    outline = plain.dense_points(shapely.from_wkt(region.read_text().splitlines()[1]), 0.1)
    assert plain.elevations(outline, [west_deg, east_deg]).min(axis=0) == pytest.approx([7, 7], abs=1e-4)


def test_two_satellites_are_needed():
    design = synth.geo(regions=[SOUTH_AMERICA, AUSTRALIA], stations=STATIONS, stations_per_satellite=2)
    assert design.satellites == len(design.proof) == 2
    assert design.slot_ranges_deg == [
        pytest.approx([-23.29, -11.15], abs=0.055),
        pytest.approx([81.5, 100.71], abs=0.055),
    ]


def test_the_published_eastern_slot_fails_at_yevpatoria(cli):
    flags = ["geo", "--regions", SOUTH_AMERICA, "--regions", AUSTRALIA, "--gateway", "43,45.35"]
    flags += ["--slots-deg", "12.0W,102.7E", *(f"--stations={station}" for station in STATIONS)]
    judged = cli(*flags, "--json")
    assert judged.status == 1
    [fault] = judged.json["broken"]
    assert (fault["rule"], fault["place"], fault["slot_deg"]) == ("stations", "Yevpatoria", 102.7)
    assert (fault["elevation_deg"], fault["short_deg"]) == pytest.approx((5.63, 1.37), abs=0.005)
    gateway_deg = [row["gateway_elevation_deg"] for row in judged.json["by_slot"]]
    assert gateway_deg == pytest.approx([14.85, 14.85], abs=0.005)
    assert "Yevpatoria sees it at 5.63°" in " ".join(cli(*flags).out.split())


def test_the_best_gateway_for_the_published_slots_is_the_published_one():
    judged = synth.geo(slots_deg=[-12, 102.7], gateway="North Caucasus:38,43,48,46")
    assert judged.gateway_deg == pytest.approx([43, 45.35], abs=1e-4)
