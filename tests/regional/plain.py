"""A plain flight that shares no code with the project: secular J2, sidereal time and WGS 84."""

from datetime import datetime

import numpy as np

MU, RADIUS, J2, FLATTENING = 398600.4418, 6378.137, 1.08262668e-3, 1 / 298.257223563


def positions_km(track, epoch, times_s):
    """Earth-fixed, as [time, satellite, axis], from one track's keys in a result."""
    axis, e, tilt = RADIUS + track["altitude_km"], track["eccentricity"], np.radians(track["inclination_deg"])
    motion = np.sqrt(MU / axis**3)
    precession = 1.5 * J2 * (RADIUS / (axis * (1 - e**2))) ** 2 * motion
    t, perigee = times_s[:, None], np.radians(track.get("perigee_deg", 0.0))
    mean_rate = motion + precession * np.sqrt(1 - e**2) * (1 - 1.5 * np.sin(tilt) ** 2)
    mean = anomaly = np.radians(track["phase_deg"]) - perigee + mean_rate * t
    for _ in range(60 if e else 0):
        anomaly = mean + e * np.sin(anomaly)
    true = np.arctan2(np.sqrt(1 - e**2) * np.sin(anomaly), np.cos(anomaly) - e) if e else mean
    along = true + perigee + precession * (2 - 2.5 * np.sin(tilt) ** 2) * t
    days = (datetime.fromisoformat(epoch).timestamp() + t - 946_728_000) / 86400
    sidereal = np.radians(280.46061837 + 360.98564736629 * days + 0.000387933 * (days / 36525) ** 2)
    node = np.radians(track["raan_deg"]) - precession * np.cos(tilt) * t - sidereal
    level = np.exp(1j * node) * (np.cos(along) + 1j * np.sin(along) * np.cos(tilt))
    directions = np.stack([level.real, level.imag, np.sin(along) * np.sin(tilt)], axis=-1)
    return directions * (axis * (1 - e * np.cos(anomaly)))[..., None]


def sees(positions, latitude_deg, longitude_deg, mask_deg):
    latitude, longitude = np.radians([latitude_deg, longitude_deg])
    up = np.array(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    squashed = FLATTENING * (2 - FLATTENING)
    sights = positions - up * [1, 1, 1 - squashed] * RADIUS / np.sqrt(1 - squashed * up[2] ** 2)
    return sights @ up >= np.sin(np.radians(mask_deg)) * np.sqrt(np.einsum("...i,...i", sights, sights))


def in_view(result, places, times_s):
    """Satellites in view as [place, time]. A place is a latitude, a longitude and a mask."""
    tracks = [track for track in (result.get("groups") or {"": result}).values() if track["satellites"]]
    positions = np.hstack([positions_km(track, result["epoch"], times_s) for track in tracks])
    return np.array([sees(positions, *place).sum(axis=1) for place in places])


def longest_run(flags):
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return np.diff(edges)[::2].max(initial=0)
