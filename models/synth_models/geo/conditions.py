"""The conditions that slots must meet."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from synth_models.arrays import Floats
from synth_models.geo.arcs import Arcs, wrap
from synth_models.geo.edges import Edges, Place
from synth_models.geo.gateway import best_gateway, promising_edges
from synth_models.geo.reach import deciding_edges
from synth_models.geo.sight import SlotView


@dataclass(frozen=True)
class GroundStations:
    """Ground stations, of which `needed` must see each satellite throughout its station-keeping box."""

    longitudes: Floats
    latitudes: Floats
    view: SlotView
    needed: int = 1
    extra_masks: Floats | float = 0.0

    def half_widths_rad(self) -> Floats:
        return self.view.half_width_rad(self.latitudes, self.extra_masks)

    def masks_rad(self) -> Floats:
        return np.full(len(self.latitudes), self.view.mask_rad) + self.extra_masks

    def seen(self) -> Arcs:
        widths = self.half_widths_rad()
        return Arcs.overlap(self.longitudes - widths, self.longitudes + widths, self.needed)

    def offsets_rad(self, slots_rad: ArrayLike) -> Floats:
        """Differences in longitude, with one row per slot and one column per station."""
        return abs(wrap(np.subtract.outer(slots_rad, self.longitudes)))

    def elevations_rad(self, slots_rad: ArrayLike) -> Floats:
        return self.view.elevation_rad(self.latitudes, self.offsets_rad(slots_rad))

    def deciding(self, values: Floats) -> Floats:
        """The `needed`-th greatest value of each row: that of the worst station that must see the slot."""
        return np.partition(values, -self.needed, axis=-1)[..., -self.needed]

    def margins_rad(self, slots_rad: ArrayLike) -> Floats:
        return self.deciding(self.elevations_rad(slots_rad) - self.masks_rad())


@dataclass(frozen=True)
class Site:
    """A region in which to choose the gateway. It may be one point."""

    edges: Edges
    view: SlotView

    def best_for(self, slots_rad: Floats) -> Place:
        return best_gateway(self.edges, slots_rad, self.view)[0]

    def at(self, place: Place) -> GroundStations:
        longitudes, latitudes = np.array([place.longitude_rad]), np.array([place.latitude_rad])
        return GroundStations(longitudes, latitudes, self.view, 1, place.extra_mask_rad)


@dataclass(frozen=True)
class Conditions:
    """Every place on `edges` must see a slot. `allowed` is already narrowed by the drift."""

    edges: Edges
    view: SlotView
    allowed: Arcs = field(default_factory=Arcs.whole)
    stations: GroundStations | None = None
    site: Site | None = None

    def raised(self, margin_rad: float) -> "Conditions":
        """These conditions with every mask raised by a margin."""
        stations = self.stations and replace(self.stations, view=self.stations.view.raised(margin_rad))
        site = self.site and replace(self.site, view=self.site.view.raised(margin_rad))
        return replace(self, view=self.view.raised(margin_rad), stations=stations, site=site)

    def pruned(self) -> "Conditions":
        """These conditions without the edges that cannot limit the slots, at these or higher masks."""
        site = self.site and replace(self.site, edges=promising_edges(self.site.edges, self.site.view))
        return replace(
            self, edges=self.edges.thinned(lambda alike: deciding_edges(alike, self.view)), site=site
        )

    def is_within_sight(self) -> bool:
        """Whether every place sees some part of the orbit."""
        return bool(self.view.half_width_rad(*self._hardest_places()).min() >= 0)

    def greatest_margin_rad(self) -> float:
        """The least margin that the places would have if each had a slot on its own meridian."""
        latitudes, extra_masks = self._hardest_places()
        return float(self.view.margin_rad(latitudes, 0.0, extra_masks).min())

    def _hardest_places(self) -> tuple[Floats, Floats]:
        """The latitudes and extra masks of the place nearest a pole, and of all with a mask of their own."""
        latitudes, is_own = abs(self.edges.latitudes).max(axis=0), self.edges.extra_masks != 0
        polar = [] if len(is_own) and is_own.all() else [latitudes[~is_own].max(initial=0)]
        return np.r_[polar, latitudes[is_own]], np.r_[np.zeros(len(polar)), self.edges.extra_masks[is_own]]

    def ground_stations(self, gateway: Place | None) -> list[GroundStations]:
        """The stations and a chosen gateway."""
        chosen = self.site.at(gateway) if self.site and gateway else None
        return [each for each in (self.stations, chosen) if each]

    def usable(self, gateway: Place | None = None) -> Arcs:
        """The slots that are allowed, and seen by the stations and by a chosen gateway."""
        usable = self.allowed
        for stations in self.ground_stations(gateway):
            usable &= stations.seen()
        return usable

    def gateway_for(self, slots_rad: Floats) -> Place | None:
        return self.site.best_for(slots_rad) if self.site else None
