import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth_models.visibility.sight import hidden_by_cone, hidden_by_ray, hidden_by_shadow, widest_angle_rad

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
    b[0], b[1] = a[0], -a[1]  # one straight below the other, where two published forms slip; and opposite
    a *= (sphere_km + a_km) / np.linalg.norm(a, axis=1, keepdims=True)
    b *= (sphere_km + b_km) / np.linalg.norm(b, axis=1, keepdims=True)
    assert (hidden(a, b, sphere_km) == (clearance_km(a, b, sphere_km) < 0)).all()


@given(HEIGHTS_KM, HEIGHTS_KM, st.floats(1, 100_000))
def test_the_widest_angle_keeps_a_link_clear_and_in_range(a_km, b_km, range_km):
    angles = np.linspace(1e-3, np.pi, 500)
    a, b = np.array([6378 + a_km, 0]), (6378 + b_km) * np.c_[np.cos(angles), np.sin(angles)]
    linked = (clearance_km(a, b, 6378) > 0) & (np.linalg.norm(b - a, axis=1) < range_km)
    assert (linked == (angles < widest_angle_rad(6378 + a_km, 6378 + b_km, 6378, range_km))).all()
