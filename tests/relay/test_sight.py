import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth_models.visibility.sight import shadow_radius_rad, widest_angle_rad


# The three published forms, corrected as docs/relay.md describes. The model uses the last.
def hidden_by_cone(a_km, b_km, sphere_km):
    """B is within the cone that the sphere fills as seen from A, and farther than A's horizon."""
    radius_km, sight_km = np.linalg.norm(a_km, axis=-1), b_km - a_km
    horizon_km = np.sqrt(radius_km**2 - sphere_km**2)
    down_km = -np.vecdot(sight_km, a_km) / radius_km
    aside_km = np.linalg.norm(np.cross(sight_km, a_km), axis=-1) / radius_km
    slope = sphere_km / horizon_km  # the tangent of the cone's half-angle
    return (aside_km < slope * down_km) & (np.linalg.norm(sight_km, axis=-1) > horizon_km)


def hidden_by_ray(a_km, b_km, sphere_km):
    """A step towards B as long as A's horizon ends within the sphere, and short of B."""
    horizon_km = np.sqrt(np.vecdot(a_km, a_km) - sphere_km**2)
    distance_km = np.linalg.norm(b_km - a_km, axis=-1)
    step_km = (b_km - a_km) * (horizon_km / np.maximum(distance_km, horizon_km))[..., None]
    return (np.linalg.norm(a_km + step_km, axis=-1) < sphere_km) & (distance_km > horizon_km)


def hidden_by_shadow(a_km, b_km, sphere_km):
    """B is within the shadow zone about the point opposite to A."""
    radius_a_km, radius_b_km = np.linalg.norm(a_km, axis=-1), np.linalg.norm(b_km, axis=-1)
    cosine = -np.vecdot(a_km, b_km) / (radius_a_km * radius_b_km)
    return cosine > np.cos(shadow_radius_rad(radius_a_km, radius_b_km, sphere_km))


TESTS = [hidden_by_cone, hidden_by_ray, hidden_by_shadow]
HEIGHTS_KM = st.sampled_from([1, 400, 35786]) | st.floats(1, 400_000)


def clearance_km(a, b, sphere_km):
    """From the sphere to the segment."""
    along = np.clip(-np.vecdot(a, b - a) / np.maximum(np.vecdot(b - a, b - a), 1e-300), 0, 1)
    return np.linalg.norm(a + along[..., None] * (b - a), axis=-1) - sphere_km


@pytest.mark.parametrize("hidden", TESTS)
@given(HEIGHTS_KM, HEIGHTS_KM, st.floats(6378, 7400), st.integers(0, 1000))
def test_each_test_agrees_with_the_distance_to_the_segment(hidden, a_km, b_km, sphere_km, seed):
    a, b = np.random.default_rng(seed).normal(size=(2, 500, 3))
    b[0], b[1] = a[0], -a[1]  # one straight below the other, where two published forms err; and opposite
    a *= (sphere_km + a_km) / np.linalg.norm(a, axis=1, keepdims=True)
    b *= (sphere_km + b_km) / np.linalg.norm(b, axis=1, keepdims=True)
    assert (hidden(a, b, sphere_km) == (clearance_km(a, b, sphere_km) < 0)).all()


@given(HEIGHTS_KM, HEIGHTS_KM, st.floats(1, 100_000))
def test_the_widest_angle_keeps_a_link_clear_and_in_range(a_km, b_km, range_km):
    angles = np.linspace(1e-3, np.pi, 500)
    a, b = np.array([6378 + a_km, 0]), (6378 + b_km) * np.c_[np.cos(angles), np.sin(angles)]
    linked = (clearance_km(a, b, 6378) > 0) & (np.linalg.norm(b - a, axis=1) < range_km)
    assert (linked == (angles < widest_angle_rad(6378 + a_km, 6378 + b_km, 6378, range_km))).all()
