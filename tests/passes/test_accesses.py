"""Access tables must find the accesses that flight finds, and keep the contract of an `AccessFinder`."""

import math

import numpy as np
import pytest

from synth.formats.elements import read_satellites
from synth_models.constellation.accesses import END, PLACE, SATELLITE, START
from synth_models.constellation.elements import RealFleet
from synth_models.constellation.group import Constellation, Group
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.places import Places
from synth_models.constellation.sensor import Sensor
from synth_models.errors import DomainError
from synth_models.flight.scan import Flight
from synth_models.metrics.contacts import whole_accesses
from synth_models.passes.finder import Passes
from tests.flight.fleets import LOW

START_S, DAY_S = 1_907_712_345.0, 86_400.0  # in June, with the midnight Sun in the north
LATITUDES_DEG = [-90, -78, -61, -52, -33, -8, 0, 3, 19, 40, 47, 53, 58, 69, 78, 86]


def places(sphere=False):
    masks_rad = np.where(np.arange(16) % 5 == 4, 0.3, np.nan)
    return Places.of_sites(np.radians(LATITUDES_DEG), np.arange(16) * 2.4 % 6 - 3, sphere, None, masks_rad)


def group(altitude_km, inclination_deg, eccentricity=0.0, perigees_rad=4.7, **sensor):
    orbit = Orbit.from_altitude(altitude_km, math.radians(inclination_deg), eccentricity)
    angles_rad = np.array([[0.0, 2.0, 4.5], [0.0, 1.0, 3.0]])
    epoch_s = START_S - 1e5
    return Group(
        orbit, orbit.node_shift_rad, *angles_rad, epoch_s, Sensor.described(**sensor), "", perigees_rad
    )


def whole(find, constellation, sites, days):
    rows = np.concatenate([*whole_accesses(find(constellation, sites, START_S, days * DAY_S), len(sites))])
    return rows[np.lexsort((rows[:, START], rows[:, SATELLITE], rows[:, PLACE])), : END + 1]


def assert_like_flight(constellation, sites, days, seconds):
    found, flown = (whole(find, constellation, sites, days) for find in (Passes(Flight()), Flight()))
    assert len(flown) > 20
    np.testing.assert_array_equal(found[:, :START], flown[:, :START])
    np.testing.assert_allclose(found[:, START:], flown[:, START:], atol=seconds, rtol=0)


@pytest.mark.parametrize(
    ("flying", "seconds"),
    [
        (group(550, 53, min_elevation_deg=40), 1),
        (group(800, 90, min_elevation_deg=0), 1),
        (group(700, 98.2, half_angle_deg=45, min_sun_elevation_deg=15), 2),
        (group(600, 130, half_angle_deg=50, passes="descending"), 1),
        (group(1200, 0, min_elevation_deg=10, passes="ascending"), 1),
        (group(500, 2, swath_km=2400), 1),
        (group(815, 98.7, swath_km=900, swath_offset_km=-700, passes="ascending"), 0.5),
        (group(560, 97.6, incidence_deg=[15, 45]), 0.5),
        (group(520, 50, off_nadir_deg=[20, 50], look="left", min_sun_elevation_deg=0), 0.5),
        (group(20_200, 55, min_elevation_deg=5, min_sun_elevation_deg=-6), 15),
        (group(35_786, 12, min_elevation_deg=10), 30),
        (group(35_786, 60, swath_km=9000), 30),
        (group(20_184, 63.435, 0.72, np.array([4.7, 4.7, 1.0]), min_elevation_deg=20), 15),
        (group(3000, 63.435, 0.25, 1.0, incidence_deg=[20, 50], look="right"), 2),
        (group(900, 80, 0.04, 2.0, half_angle_deg=50), 4),  # its perigee drifts through many tables
    ],
)
def test_every_kind_of_orbit_and_sensor_has_the_accesses_of_flight(flying, seconds):
    assert_like_flight(Constellation((flying,)), places(), 3, seconds)


def test_the_sphere_has_the_accesses_of_flight():
    assert_like_flight(Constellation((group(700, 70, swath_km=1500),)), places(sphere=True), 3, 0.5)


def mixed(days):
    satellites = read_satellites([LOW])
    start_s = satellites[0].sets[0].epoch_s
    fleet = RealFleet(satellites, start_s, start_s + days * DAY_S, Sensor.described(min_elevation_deg=10))
    groups = group(8000, 60, min_elevation_deg=5, min_sun_elevation_deg=0), group(600, 98, swath_km=2000)
    return Constellation(groups, (fleet,)), start_s


def test_the_rows_of_a_place_come_in_order_through_all_pieces_and_parts_meet_exactly():
    constellation, start_s = mixed(120)
    tables = list(Passes(Flight())(constellation, places(), start_s, 120 * DAY_S))
    rows = np.concatenate(tables)
    assert len(tables) > 1 and set(rows[:, SATELLITE]) == set(range(7))
    assert rows[:, START].min() >= 0 and rows[:, END].max() <= 120 * DAY_S
    for place in range(16):
        assert (np.diff(rows[rows[:, PLACE] == place, START]) >= 0).all()
    rows = rows[np.lexsort((rows[:, START], rows[:, SATELLITE], rows[:, PLACE]))]
    between_s = (rows[1:, START] - rows[:-1, END])[(rows[1:, :START] == rows[:-1, :START]).all(axis=1)]
    assert (between_s == 0).sum() > 100 and not ((between_s != 0) & (between_s < 1e-3)).any()


def test_a_real_fleet_is_flown_once_for_all_designs():
    (constellation, start_s), flights = mixed(1.5), []

    def fly(*arguments, **options):
        flights.append(arguments)
        return Flight()(*arguments, **options)

    for groups in (constellation.groups, constellation.groups[:1]):
        list(Passes(fly)(Constellation(groups, constellation.fleets), places(), start_s, 1.5 * DAY_S))
    assert len(flights) == 1
    with pytest.raises(DomainError, match="must be flown"):
        list(Passes()(constellation, places(), start_s, DAY_S))
