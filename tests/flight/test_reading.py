"""Element sets and dates, as people have them."""

import json
from contextlib import suppress
from datetime import UTC, date, datetime, time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sgp4.api import Satrec

from synth import InputError
from synth.formats.elements import read_satellites
from synth.formats.times import format_moment, parse_moment, parse_time_of_day
from tests.flight.fleets import LOW, MOLNIYA, tle

# LOW, field by field.
FIELDS = {
    "OBJECT_NAME": "TESTSAT",
    "NORAD_CAT_ID": "12345",
    "EPOCH": "2024-03-01T12:00:00",
    "MEAN_MOTION": "15.05",
    "ECCENTRICITY": ".0012",
    "INCLINATION": "97.6",
    "RA_OF_ASC_NODE": "123.4567",
    "ARG_OF_PERICENTER": "270",
    "MEAN_ANOMALY": "40",
    "BSTAR": ".12E-3",
}


def kvn(**changes):
    return "".join(f"{key} = {value}\n" for key, value in (FIELDS | changes).items() if value)


def table(separator=","):
    return f"{separator.join(FIELDS)}\n{separator.join(FIELDS.values())}\n"


XML = "".join(f"<n:{key}>{value}</n:{key}>\n" for key, value in FIELDS.items()).join(
    ['<n:omm xmlns:n="urn:ccsds:schema:ndmxml"><n:segment>', "</n:segment></n:omm>"]
)
FORMS = {
    "zero prefix": f"0 {LOW}".encode(),
    "UTF-16, CRLF": LOW.replace("\n", "\r\n").encode("utf-16"),
    "title, empty rows": ("My fleet\n\n" + LOW.replace("\n", "  \n\n")).encode(),
    "pasted from a page": "\n".join("  " + " ".join(line.split()) for line in LOW.splitlines()).encode(),
    "no-break spaces": LOW.replace(" ", "\xa0").encode("cp1252"),
    "no checksums": "\n".join(line[:68] for line in LOW.splitlines()).encode(),
    "twice": (LOW + LOW).encode(),
    "KVN": kvn(EPOCH="2024-061T12:00:00", INCLINATION="97.6 [deg]").encode("utf-8-sig"),
    "JSON": json.dumps({key.lower(): value for key, value in FIELDS.items()}).encode(),
    "XML": XML.encode(),
    "CSV": table().encode(),
    "German CSV": ("Flotte\n" + table(";").replace(".", ",").replace("2024-03-01T", "01.03.2024 ")).encode(),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_every_form_flies_as_the_sgp4_library_flies_the_clean_lines(data, tmp_path):
    (tmp_path / "fleet").write_bytes(data)
    (satellite,) = read_satellites([tmp_path / "fleet"])
    assert (satellite.name, satellite.number, len(satellite.sets)) == ("TESTSAT", 12345, 1)
    expected = Satrec.twoline2rv(*LOW.splitlines()[1:]).sgp4(2460380.5, 0.25)[1]
    assert satellite.sets[0].satrec().sgp4(2460380.5, 0.25)[1] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LOW.replace("123.4567", "123.4568"), "line 3: the checksum"),
        (tle(kind=4), "SGP4-XP"),
        (kvn(MEAN_ELEMENT_THEORY="SGP4-XP", BSTAR=""), "SGP4-XP"),
        (kvn(MEAN_ELEMENT_THEORY="DSST"), "only SGP4"),
        (kvn(REF_FRAME="EME2000"), "only TEME"),
        (kvn(INCLINATION="1.7 [rad]"), "the unit must be deg"),
        (kvn(MEAN_ANOMALY=""), "no MEAN_ANOMALY"),
        (kvn(ECCENTRICITY="1.2"), "eccentricity"),
        (kvn(EPOCH="2024-03-01 12:34"), "lost its seconds"),
        (LOW[:-70], "ends before the second line"),
        (LOW[:-15] + "\n", "cut short"),
        (LOW[:-70] + MOLNIYA[-70:], "satellite 12345, but the next is of 23456"),
        (LOW + tle(anomaly_deg=200), "elsewhere at the same epoch"),
        ("No GP data found\n", "holds no element sets"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>\n' + XML, "entities"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        read_satellites([text])


def test_satellites_are_told_apart():
    unlaunched = tle("A", "99999") + tle("B", "99999", day=62)
    namesakes = tle("DEBRIS", "T0001") + tle("DEBRIS", "00005")
    names = [satellite.name for satellite in read_satellites([unlaunched, namesakes])]
    assert names == ["A", "B", "DEBRIS (270001)", "DEBRIS (5)"]


def test_a_title_above_two_line_sets_is_no_name():
    text = "Our fleet\n" + tle("") + tle("", "23456")
    assert [satellite.name for satellite in read_satellites([text])] == ["12345", "23456"]


def test_every_sample_is_read(samples):
    """The counts are those that the files' sources give."""
    counts = {
        "oneweb_2024.txt": 651,
        "spot5_history.tle": 1,
        "sentinel_zero_prefix.3le": 4,
        "stations.xml": 3,
    }
    counts |= dict.fromkeys(("stations.csv", "stations.json", "stations_crlf.tle"), 27)
    for path in [*(samples / "tle").iterdir(), *(samples / "omm").iterdir()]:
        if "xp" in path.name:
            with pytest.raises(InputError, match="SGP4-XP"):
                read_satellites([path])
        else:
            satellites = read_satellites([path])
            assert len(satellites) == counts[path.name] if path.name in counts else satellites


def test_alpha_5_numbers(samples):
    numbers = [satellite.number for satellite in read_satellites([samples / "tle" / "alpha5_two_line.txt"])]
    assert (len(set(numbers)), numbers[0]) == (20, 270000)


@given(st.sampled_from([LOW, kvn(), table(), XML, json.dumps([FIELDS], indent=0)]), st.data())
def test_damage_gives_satellites_or_our_own_error(text, data):
    at = data.draw(st.integers(0, len(text)))
    damage = data.draw(st.text(max_size=3) | st.sampled_from(["e999", "-", "\n", "9" * 30, "nan", "[", '"']))
    with suppress(InputError):
        for satellite in read_satellites(
            [text[:at] + damage + text[at + data.draw(st.integers(0, 9)) :] + "\n"]
        ):
            assert satellite.name
            assert not satellite.sets[0].satrec().error


@pytest.mark.parametrize(
    "written",
    [
        "2020-02-14T13:16:35Z",
        "2020-02-14 13:16:35 UTC",
        "2020-02-14t15:16:35.000+02:00",
        "2020-045T13:16:35",
        "20200214T131635Z",
        "2020/2/14 13:16:35",
        "14.02.2020 13:16:35",
        "2/14/2020 1:16:35 PM",
        "14 Feb 2020 13:16:35.000 UTCG",
        "Friday, February 14th, 2020 08:16:35 -0500",
        datetime(2020, 2, 14, 13, 16, 35),
    ],
)
def test_spellings_of_a_moment(written):
    assert parse_moment(written) == datetime(2020, 2, 14, 13, 16, 35, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "written",
    [
        "01/02/2024",
        "2023-02-29",
        "2023-366",
        "14/02/20",
        "2024",
        45000,
        "2024-01-01 25:00",
        "2024-01-01 10:00 EST",
    ],
)
def test_doubtful_moments_are_refused(written):
    with pytest.raises(ValueError, match=r"date|day"):
        parse_moment(written)


@given(st.datetimes(datetime(1957, 1, 1), datetime(2200, 12, 31), timezones=st.just(UTC)))
def test_a_written_moment_reads_back(moment):
    assert parse_moment(format_moment(moment.timestamp())) == pytest.approx(
        moment.timestamp(), abs=2e-6, rel=0
    )


@given(st.text("0123456789-/.:T +Zfebpm", max_size=25))
def test_any_text_is_a_moment_or_refused(text):
    with suppress(ValueError):
        assert parse_moment(text) >= parse_moment(date(1957, 1, 1)) - 86400


@pytest.mark.parametrize("written", ["22:30", "10:30 PM", "22h30", "22:30:00", 22.5, "22,5", time(22, 30)])
def test_spellings_of_a_time_of_day(written):
    assert parse_time_of_day(written) == 22.5
