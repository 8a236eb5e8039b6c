"""Satellites that can be flown, and the designed kind: circular orbits under secular J2."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from synth_models.arrays import Flags, Floats
from synth_models.constellation.clock import SIDEREAL_RAD_S, sidereal_angle_rad
from synth_models.constellation.orbit import Orbit
from synth_models.constellation.sensor import Sensor
from synth_models.constellation.walker import Walker


class States(NamedTuple):
    """Inertial states as [time, column, axis]. `in_force` is [step, column], for the steps between times.

    A satellite with several element sets has a column for each, of which one is in force at a time.
    """

    positions_km: Floats
    velocities_km_s: Floats
    in_force: Flags


class Fleet(Protocol):
    def __len__(self) -> int: ...

    @property
    def fastest_rad_s(self) -> float:
        """The highest rate at which any of the satellites goes round the Earth's centre."""

    @property
    def period_s(self) -> float:
        """The mean nodal period."""

    @property
    def node_shift_rad(self) -> float:
        """The westward step of the first satellite's track in a revolution."""

    def states(self, start_s: float, times_s: Floats) -> States:
        """The states at rising times since `start_s`."""

    def only(self, satellite: int) -> "Fleet":
        """A fleet of one."""


@dataclass(frozen=True, eq=False)
class Group:
    """Satellites on one circular orbit, with their nodes and arguments of latitude at the epoch.

    The nodes move so that the track steps west by `node_shift_rad` a revolution, which keeps a repeat orbit
    on its track for ever.
    """

    orbit: Orbit
    node_shift_rad: float
    nodes_rad: Floats
    phases_rad: Floats
    epoch_s: float
    sensor: Sensor | None = None  # None for satellites that do not look at the ground
    name: str = ""
    is_stationary: bool = False

    @classmethod
    def of_walker(cls, walker: Walker, orbit: Orbit, epoch_s: float, sensor: Sensor | None = None) -> "Group":
        return cls(orbit, orbit.node_shift_rad, *walker.angles_rad(), epoch_s, sensor)

    @classmethod
    def geostationary(cls, slots_rad: Floats, epoch_s: float, sensor: Sensor | None = None) -> "Group":
        phases_rad = (sidereal_angle_rad(epoch_s) + slots_rad) % math.tau
        orbit, nodes_rad = Orbit.from_repeat(1, 1, 0.0), np.zeros(len(slots_rad))
        return cls(orbit, math.tau, nodes_rad, phases_rad, epoch_s, sensor, is_stationary=True)

    def __len__(self) -> int:
        return len(self.nodes_rad)

    @property
    def period_s(self) -> float:
        return self.orbit.period_s

    @property
    def node_rate_rad_s(self) -> float:
        return SIDEREAL_RAD_S - self.node_shift_rad / self.orbit.period_s

    @property
    def fastest_rad_s(self) -> float:
        return self.orbit.phase_rate_rad_s + abs(self.node_rate_rad_s)

    def only(self, satellite: int) -> "Group":
        one = slice(satellite, satellite + 1)
        return replace(self, nodes_rad=self.nodes_rad[one], phases_rad=self.phases_rad[one])

    def at(self, epoch_s: float) -> "Group":
        """The same satellites, described at another epoch."""
        elapsed_s = epoch_s - self.epoch_s
        nodes_rad = (self.nodes_rad + self.node_rate_rad_s * elapsed_s) % math.tau
        phases_rad = (self.phases_rad + self.orbit.phase_rate_rad_s * elapsed_s) % math.tau
        return replace(self, nodes_rad=nodes_rad, phases_rad=phases_rad, epoch_s=epoch_s)

    def states(self, start_s: float, times_s: Floats) -> States:
        orbit, elapsed_s = self.orbit, (start_s - self.epoch_s + times_s)[:, None]
        # As complex numbers, so that a sine is taken for each time and each satellite but not for each pair.
        node = np.exp(1j * self.node_rate_rad_s * elapsed_s) * np.exp(1j * self.nodes_rad)
        in_plane = np.exp(1j * orbit.phase_rate_rad_s * elapsed_s) * np.exp(1j * self.phases_rad)
        positions = self._tilt(orbit.radius_km * in_plane, node)
        velocities = self._tilt(1j * orbit.phase_rate_rad_s * orbit.radius_km * in_plane, node)
        velocities[..., 0] -= self.node_rate_rad_s * positions[..., 1]
        velocities[..., 1] += self.node_rate_rad_s * positions[..., 0]
        return States(positions, velocities, np.ones((len(times_s) - 1, len(self)), dtype=bool))

    def _tilt(self, in_plane: NDArray[np.complex128], node: NDArray[np.complex128]) -> Floats:
        """Vectors of the orbit plane, whose real axis is the line of nodes, in inertial axes."""
        inclination_rad = self.orbit.inclination_rad
        height = in_plane.imag * math.sin(inclination_rad)
        in_plane.imag *= math.cos(inclination_rad)
        equatorial = in_plane * node
        return np.stack([equatorial.real, equatorial.imag, height], axis=-1)


@dataclass(frozen=True, eq=False)
class Constellation:
    """Designed groups, each with its own orbit, layout and sensor."""

    groups: tuple[Group, ...]
