"""Element sets as other programs write them, and which of them are one satellite."""

import json

import pytest

import synth
from synth.formats.elements import fleet_notes, read_satellites
from tests.flight.fleets import tle
from tests.flight.test_reading import FIELDS

FIRST = "1 40001U 30001A   30079.00000000  .00000000  00000-0  12000-3 0    1"
SECOND = "2 40001  53.0000  10.0000 0001000   0.0000   0.0000 15.05000000    1"


def summed(line):
    return line + str((sum(int(each) for each in line if each.isdigit()) + line.count("-")) % 10)


def lines(old="", new=""):
    return "\n".join(["DEMO", *(summed(line.replace(old, new, 1)) for line in (FIRST, SECOND)), ""])


ONE, TWO = summed(FIRST), summed(SECOND)
FORMS = {
    "five decimals": lines(" 53.0000", "53.00000"),
    "six decimals": lines("10.0000", "10.000000"),
    "one decimal": lines(" 53.0000", "53.0"),
    "longer mean motion": lines("15.05000000", "15.0500000000"),
    "shorter epoch": lines("079.00000000", "079.000000"),
    "blanks in the eccentricity": lines("0001000", "   1000"),
    "point in the eccentricity": lines("0001000", "0.0001"),
    "blank in the day": lines("30079", "30 79"),
    "blank derivatives": lines(" .00000000  00000-0", " " * 19),
    "decimal drag": lines("12000-3", "0.00012"),
    "six digits of drag": lines("12000-3", "120000-3"),
    "Unicode minus": lines().replace("-", "−"),
    "keys": json.dumps([{"tle0": "0 DEMO", "tle2": TWO, "tle1": ONE}], indent=2),
    "list": json.dumps({"name": "DEMO", "orbit": {"tle": [ONE, TWO]}}, indent=2),
    "by name": json.dumps({"DEMO": {"line1": ONE, "line2": TWO}}),
    "three lines": json.dumps({"satellites": [["DEMO", ONE, TWO]]}),
    "one text": json.dumps({"data": lines()}),
    "table": f"owner,name,line 1,line 2\nUs,DEMO,{ONE},{TWO}",
    "table, name last": f"{ONE}\t{TWO}\tDEMO",
    "one cell": f'DEMO;"{ONE}\n{TWO}"',
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_satellite(text):
    ((name, number, (elements,)),) = (vars(each).values() for each in read_satellites([text + "\n"]))
    assert (name, number) == ("DEMO", 40001)
    # 2030-03-20 is 21,993 days after 1970 began.
    assert list(vars(elements).values()) == pytest.approx(
        [21_993 * 86400, 15.05, 1e-4, 53, 10, 0, 0, 1.2e-4], rel=1e-12
    )


def test_an_omm_may_have_its_keys_in_sections():
    message = {"header": {"ccsds_omm_vers": 2.0}, "mean_elements": FIELDS}
    assert read_satellites([json.dumps(message) + "\n"]) == read_satellites([json.dumps(FIELDS) + "\n"])


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("53.0000", "53.0O00", "inclination"),
        ("0001000", "1000", "eccentricity"),
        ("30079.0", "2030079.0", "epoch"),
        ("12000-3", "12OOO-3", "drag term"),
        ("15.05000000", "15,05000000", "mean motion"),
    ],
)
def test_a_wrong_field_is_named(old, new, field):
    with pytest.raises(synth.InputError, match=f"line [23]: the {field} is"):
        read_satellites([lines(old, new)])


def fleet(stem, day, inclination_deg, mean_motion):
    return "".join(
        tle(f"{stem}-{k}", f"{k:05}", day, inclination_deg, anomaly_deg=90 * k - 90, mean_motion=mean_motion)
        for k in range(1, 5)
    )


@pytest.mark.parametrize(("stem", "day"), [("POLAR", 62), ("POLAR", 61), ("LOW", 62), ("LOW", 400 - 35)])
def test_fleets_that_share_numbers_stay_apart(stem, day):
    sources = [fleet("LOW", 61, 53, 15.05), fleet(stem, day, 97.6, 14.8)]
    assert len({each.name for each in read_satellites(sources)}) == 8
    assert "share the number 1" in fleet_notes(sources)[0]


def test_a_renamed_satellite_is_one_but_its_neighbour_is_another():
    # A hundredth of a day is 54.2° of this orbit.
    first = tle("OBJECT A", day=61.5, anomaly_deg=40)
    (renamed,) = read_satellites([first, tle("HAWK", day=61.51, anomaly_deg=94.2)])
    assert (renamed.name, len(renamed.sets)) == ("HAWK", 2)
    assert len(read_satellites([first, tle("HAWK", day=61.51, anomaly_deg=120)])) == 2


def test_two_fleets_with_the_same_numbers_both_shorten_the_gaps():
    """The longest gap is that of the same sets under numbers of their own."""
    low, polar = fleet("LOW", 61, 53, 15.05), fleet("POLAR", 62, 97.6, 14.8)
    renumbered = "".join(
        tle(f"POLAR-{k}", f"{k + 10:05}", 62, 97.6, anomaly_deg=90 * k - 90, mean_motion=14.8)
        for k in range(1, 5)
    )
    shared, own = (
        synth.simulate(elements=[low, other], points="40,20", min_elevation_deg=10, days=2)
        for other in (polar, renumbered)
    )
    assert (shared.satellites, shared.t_max_h) == (8, own.t_max_h)


def test_each_station_of_a_file_has_its_own_mask(cli, tmp_path):
    (tmp_path / "demo.tle").write_text(lines("12000-3", "00000+0"))
    (tmp_path / "masks.csv").write_text(
        "name,lat[deg],lon[deg],minElevation[deg]\nOpen,40,20,0\nValley,40,20,20"
    )
    rows = cli("access", "--elements", "demo.tle", "--points", "masks.csv", "--json").json["rows"]
    for name, passes, minutes in (("Open", 8, 78.8), ("Valley", 4, 18.0)):
        durations = [row["duration_min"] for row in rows if row["point"] == name]
        assert (len(durations), sum(durations)) == (passes, pytest.approx(minutes, abs=0.2))
