"""The pictures of the catalogue of Walker patterns for continuous coverage."""

from collections.abc import Iterator, Sequence

from synth.drawing.picture import (
    Picture,
)
from synth.drawing.scatter import Row, grouped, scatter


def pictures(rows: Sequence[Row]) -> Iterator[Picture]:
    needs = "The footprint radius that each pattern needs; less is better."
    yield scatter(rows, "satellites", "alpha_deg", "fold", "walker", "α against satellites", needs)
    if len(grouped(rows, "satellites", "fold")) < len(rows):
        yield scatter(
            rows, "inclination_deg", "alpha_deg", "satellites", "walker", "α against inclination", needs
        )
    else:
        caption = "The inclination of each of these patterns."
        yield scatter(rows, "satellites", "inclination_deg", "fold", "walker", "Inclination", caption)
