"""Made-up element sets."""

from sgp4.io import fix_checksum


def tle(
    name="TESTSAT",
    number="12345",
    day=61.5,
    inclination_deg=97.6,
    eccentricity="0012000",
    anomaly_deg=40,
    mean_motion=15.05,
    bstar=" 12000-3",
    kind=0,
):
    first = f"1 {number}U 24001A   24{day:012.8f}  .00001000  00000-0 {bstar} {kind}  999"
    second = (
        f"2 {number} {inclination_deg:8.4f} 123.4567 {eccentricity} 270.0000 "
        f"{anomaly_deg:8.4f} {mean_motion:11.8f}  100"
    )
    return f"{name}\n{fix_checksum(first)}\n{fix_checksum(second)}\n"


LOW = tle()
MOLNIYA = tle("HIGHSAT", "23456", inclination_deg=63.4, eccentricity="7200000", mean_motion=2.006)
