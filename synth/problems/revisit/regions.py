"""Regions as the vector model takes them: by their area in each band of latitude."""

from collections.abc import Sequence

import numpy as np
import shapely

from synth.core.errors import InputError
from synth.core.variables import Floats
from synth.formats.antimeridian import simple_parts
from synth.formats.regions import Region, merge
from synth.problems.survey.parameters import MOST_BANDS
from synth_models.revisit.bands import Bands
from synth_models.revisit.cells import Span, merged_spans

_LINE_HALF_WIDTH_DEG = 0.001  # as a thin strip, a line counts by its length
_POINTS_SHARE = 1e-9  # beside areas, points bear on the longest gap and on what is unseen, but on no mean


def region_bands(regions: Sequence[Region], count: int | None) -> tuple[Bands, tuple[Span, ...]]:
    """The bands of all that the regions hold, and the latitudes that it takes up."""
    whole = merge(regions)
    parts = simple_parts(whole)
    points, lines, polygons = (parts[shapely.get_dimensions(parts) == dimension] for dimension in range(3))
    strips = shapely.clip_by_rect(
        shapely.buffer(lines, _LINE_HALF_WIDTH_DEG, quad_segs=1), -181, -90, 181, 90
    )
    areas = shapely.get_parts(np.concatenate([polygons, strips]))
    bands = Bands.of_area(_edges_deg(areas), count) if len(areas) else None
    if len(points):
        places = Bands.of_points(shapely.get_y(points))
        if len(places) > MOST_BANDS:
            raise InputError(f"regions: points lie at {len(places)} latitudes, and the limit is {MOST_BANDS}")
        bands = bands.joined(places, _POINTS_SHARE) if bands else places
    assert bands is not None  # no region is empty
    return bands, merged_spans([(south, north) for _, south, _, north in shapely.bounds(parts).tolist()])


def _edges_deg(polygons: np.ndarray) -> Floats:
    corners, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.orient_polygons(polygons)), return_index=True
    )
    return np.hstack([corners[:-1], corners[1:]])[ring[:-1] == ring[1:]]
