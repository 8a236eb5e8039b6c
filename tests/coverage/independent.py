"""Holes at one instant by plain geometry, sharing nothing with the branch and bound."""

from itertools import combinations

import numpy as np
from scipy.spatial import ConvexHull


def directions(satellites, planes, phasing, inclination_rad, phase_rad, star=False):
    """Unit vectors to the satellites of T/P/F, straight from Walker's definition."""
    plane, seat = np.divmod(np.arange(satellites), satellites // planes)
    node = (np.pi if star else 2 * np.pi) * plane / planes
    u = 2 * np.pi * (phasing * plane + planes * seat) / satellites + phase_rad
    x, y, z = np.cos(u), np.sin(u) * np.cos(inclination_rad), np.sin(u) * np.sin(inclination_rad)
    return np.column_stack([x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node), z])


def places(latitude_rad, longitude_rad):
    latitude, longitude = (angles.ravel() for angles in np.meshgrid(latitude_rad, longitude_rad))
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def depth_rad(points, satellites, fold):
    """The greatest angle from any of the points to its fold-th nearest satellite."""
    return float(np.arccos(np.clip(np.sort(points @ satellites.T)[:, -fold].min(), -1, 1)))


def hull_hole_rad(satellites):
    """The widest empty circle is cut off by the hull's face nearest the centre. For holes below 90°."""
    return float(np.arccos(-ConvexHull(satellites, qhull_options="QJ").equations[:, 3].max()))


def circle_hole_rad(satellites, fold):
    """The deepest hole is the centre of a circle through one, two or three satellites."""
    pairs = satellites[np.array(list(combinations(range(len(satellites)), 2)), int).reshape(-1, 2)]
    triples = satellites[np.array(list(combinations(range(len(satellites)), 3)), int).reshape(-1, 3)]
    centres = np.vstack(
        [
            satellites,
            pairs.sum(axis=1),
            np.cross(satellites, [0.3, 0.5, 0.8]),  # between two satellites that are opposite each other
            np.cross(triples[:, 1] - triples[:, 0], triples[:, 2] - triples[:, 0]),
        ]
    )
    lengths = np.linalg.norm(centres, axis=1, keepdims=True)
    centres = (centres / np.maximum(lengths, 1e-12))[lengths[:, 0] > 1e-12]
    return depth_rad(np.vstack([centres, -centres]), satellites, fold)


def flown_angles(raan_deg, phase_deg, inclination_deg, advance_rad):
    """Unit vectors to satellites with these nodes and phases, once all have flown on by an angle."""
    node, u, tilt = np.radians(raan_deg), np.radians(phase_deg) + advance_rad, np.radians(inclination_deg)
    x, y, z = np.cos(u), np.sin(u) * np.cos(tilt), np.sin(u) * np.sin(tilt)
    return np.column_stack([x * np.cos(node) - y * np.sin(node), x * np.sin(node) + y * np.cos(node), z])


def streets_angles_deg(planes, per_plane, spacing_deg, phase_deg):
    """Every satellite's node and phase, straight from the definition of streets."""
    plane, seat = np.divmod(np.arange(planes * per_plane), per_plane)
    return spacing_deg * plane, phase_deg * plane + 360 * seat / per_plane
