"""The pictures of the catalogues of patterns for continuous coverage."""

from collections.abc import Iterator, Sequence

from synth.drawing.picture import Picture
from synth.drawing.scatter import Row, grouped, scatter


def pictures(rows: Sequence[Row], name: str) -> Iterator[Picture]:
    """`name` is the column that labels each point."""
    needs = "The footprint radius that each pattern needs; less is better."
    yield scatter(rows, "satellites", "alpha_deg", "fold", name, "α against satellites", needs)
    if len(grouped(rows, "satellites", "fold")) < len(rows):
        yield scatter(
            rows, "inclination_deg", "alpha_deg", "satellites", name, "α against inclination", needs
        )
    else:
        caption = "The inclination of each of these patterns."
        yield scatter(rows, "satellites", "inclination_deg", "fold", name, "Inclination", caption)
