"""The points of tables, of JSON records and of GIS features."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from synth.core.errors import InputError
from synth.core.parameters import quote
from synth.formats import headings as known
from synth.formats.coordinates import format_position, is_angle, parse_angle
from synth.formats.features import Feature
from synth.formats.point import Point, PointList, check_count
from synth.formats.point_columns import (
    AttributeColumns,
    Cells,
    Columns,
    PositionColumns,
    hemisphere_letters,
    is_blank,
    name_columns,
    unused_column_warnings,
)
from synth.formats.table import (
    SEPARATORS,
    NoHeaderError,
    RawTable,
    heading_key,
    is_comment,
    split_rows,
    split_table,
)

_UNIT = re.compile(r"[\[(]?(d|deg(rees?)?|°|dd|dms)[ _]?([NSEW]|north|south|east|west)?[\])]?", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(grand|sub)?totale?s?|sum|summe|somme|gesamt|итого|average|avg|mean|median|count|(min|max)(imum)?"
)
_MOST_POSITIONS_SHOWN = 5
_POSITION_KEYS = ("location", "position", "coordinates")


def table_points(text: str, origin: str) -> PointList:
    check_count(text.count("\n") - 100, origin)
    refusals = []
    for required in (known.NAMED_AXES, known.MAP_AXES, {"position": known.PAIRS}):
        try:
            table = split_table(text, origin, required, required)
        except NoHeaderError as refusal:
            refusals.append(refusal)
            continue
        if (found := _points_of_table(_with_units_in_headings(table), origin)) is not None:
            return found
    if (bare := _bare_table(text, origin)) and (found := _points_of_table(bare, origin)):
        return found
    raise refusals[0]


def json_points(value: Any, origin: str) -> PointList:
    """A list of records, such a list under one key, records by name, or one record."""
    if isinstance(value, Mapping) and not _has_position(value):
        lists = [
            item for item in value.values() if isinstance(item, list) and item and _has_position(item[0])
        ]
        if not lists:
            check_count(len(value), origin)
            wheres = [f"{origin}, key {quote(name)}" for name in value]
            return record_points(list(value.values()), wheres, origin, list(value))
        value = [record for records in lists for record in records]
    records = value if isinstance(value, list) else [value]
    check_count(len(records), origin)
    return record_points(records, [f"{origin}, item {at + 1}" for at in range(len(records))], origin)


def record_points(
    records: Sequence[Any], wheres: Sequence[str], origin: str, names: Sequence[str] = ()
) -> PointList:
    """Records with the same keys are read together, as the rows of a table are."""
    flat = [_flattened(record) for record in records]
    points: dict[int, Point] = {}
    notes: list[str] = []
    for keys, members in _by_keys(flat).items():
        columns = Columns(keys, [list(flat[at].values()) for at in members], origin)
        found = _points_of(columns, [wheres[at] for at in members], [names[at] for at in members if names])
        if found is None:  # a bare pair in a file may be in either order
            raise InputError(
                f"{wheres[members[0]]} needs one latitude and one longitude, under keys such as lat and lon"
            )
        points |= zip(members, found.points, strict=True)
        notes += found.notes
    return PointList([points[at] for at in range(len(records))], tuple(dict.fromkeys(notes)))


def feature_points(features: Sequence[Feature], origin: str) -> PointList:
    attributes: dict[int, dict[str, Any]] = {}
    notes: list[str] = []
    for keys, members in _by_keys(feature.properties for feature in features).items():
        columns = Columns(keys, [list(features[at].properties.values()) for at in members], origin)
        reader = AttributeColumns(columns)
        notes += unused_column_warnings(columns, ())
        for at, row in zip(members, columns.rows, strict=True):
            try:
                attributes[at] = {"min_elevation_deg": reader.mask_deg(row), "weight": reader.weight(row)}
            except ValueError as error:
                raise InputError(f"{origin}, {features[at].name or f'feature {at + 1}'}: {error}") from None
    points = []
    for at, feature in enumerate(features):
        for part in getattr(feature.geometry, "geoms", [feature.geometry]):
            if part.geom_type != "Point" or part.is_empty:
                raise InputError(f"{origin} holds a {part.geom_type}, but only points can be used here")
            points.append(replace(Point.parse(feature.name, part.y, part.x, origin), **attributes[at]))
            check_count(len(points), origin)
    return PointList(points, tuple(dict.fromkeys(notes)))


def _by_keys(records: Iterable[Mapping[str, Any]]) -> dict[tuple[str, ...], list[int]]:
    members: dict[tuple[str, ...], list[int]] = {}
    for at, record in enumerate(records):
        members.setdefault(tuple(map(str, record)), []).append(at)
    return members


def _flattened(record: Any) -> dict[str, Any]:
    """A record's keys, with those of its `location` in place of that key."""
    if not isinstance(record, Mapping):
        return {}
    flat = {str(key): item for key, item in record.items()}
    if _has_axes(flat):
        return flat
    for key, item in flat.items():
        if key.lower() in _POSITION_KEYS and isinstance(item, Mapping) and _has_axes(item):
            return {**item, **{name: outer for name, outer in flat.items() if name != key}}
    return flat


def _has_axes(record: Mapping[Any, Any]) -> bool:
    keys = {known.angle_key(str(key)) for key in record}
    return any(all(map(keys.intersection, axes.values())) for axes in (known.NAMED_AXES, known.MAP_AXES))


def _has_position(record: Any) -> bool:
    flat = _flattened(record)
    return _has_axes(flat) or PositionColumns(Columns(list(flat), [list(flat.values())], "")).is_found


def _with_units_in_headings(table: RawTable) -> RawTable:
    """A second row of headings, such as `deg, min, sec` under a merged `Latitude`, joins the first."""
    first = table.records[0][1] if table.records else []
    is_units = all(_UNIT.fullmatch(cell) or cell in ("", "-") for cell in first)
    if not first or not (is_units or sum(bool(_UNIT.fullmatch(cell)) for cell in first) > 1):
        return table
    pairs = zip_longest(table.headings, first, fillvalue="")
    headings = [_joined_heading(heading, unit) for heading, unit in pairs]
    records = [record for record in table.records if record[1] != first]
    return table._replace(headings=headings, records=records)


def _joined_heading(heading: str, unit: str) -> str:
    joined = f"{heading} {unit}".strip()
    is_known = any(known.angle_key(joined) in keys for keys in (*known.NAMED_AXES.values(), known.MASKS))
    is_a_part = known.angle_key(unit) in (*known.MINUTES, *known.SECONDS) and known.names_an_axis(heading)
    return joined if is_known or is_a_part or not heading else heading


def _points_of_table(table: RawTable, origin: str) -> PointList | None:
    rows = table.full_rows(origin)
    wheres = [f"{origin}, line {line}" for line, _ in table.records]
    degree_columns = PositionColumns(Columns(table.headings, rows, origin)).degree_columns
    kept: list[int] = []
    notes = []
    for at, row in enumerate(rows):
        may_sum_up = bool(kept) and (
            _summary_word(row) or (at == len(rows) - 1 and _lost_its_name(row, rows[0]))
        )
        if may_sum_up and _sums_up(row, [rows[each] for each in kept], degree_columns):
            notes.append(f"{wheres[at]} sums up the rows above it, and is not read as a point.")
            continue
        if kept and (word := _summary_word(row)):
            notes.append(f"Warning: {wheres[at]} is read as a point, though it says {quote(word)}.")
        kept.append(at)
    found = _points_of(
        Columns(table.headings, [rows[at] for at in kept], origin), [wheres[at] for at in kept]
    )
    return None if found is None else PointList(found.points, (*found.notes, *notes[:_MOST_POSITIONS_SHOWN]))


def _summary_word(row: Cells) -> str:
    """The row's first word, if it is one such as Total."""
    words = [cell for cell in row if any(map(str.isalpha, cell)) and not is_angle(cell)]
    return words[0] if words and _SUMMARY.fullmatch(heading_key(words[0])) else ""


def _lost_its_name(row: Cells, first_row: Cells) -> bool:
    return all(is_angle(cell) or not cell for cell in row) and not all(map(is_angle, filter(None, first_row)))


def _sums_up(row: Cells, above: Sequence[Cells], degree_columns: Sequence[int]) -> bool:
    """Whether a row's coordinates are blank, or a sum or another statistic of those above it."""
    if not degree_columns or not all(is_angle(row[column]) for column in degree_columns):
        return bool(_summary_word(row))
    for column in degree_columns:
        numbers = sorted(parse_angle(each[column])[0] for each in above if is_angle(each[column])) or [0.0]
        statistics = [sum(numbers)]
        if _summary_word(row):
            median = (numbers[len(numbers) // 2] + numbers[(len(numbers) - 1) // 2]) / 2
            statistics += [sum(numbers) / len(numbers), median, numbers[0], numbers[-1], len(numbers)]
        value = parse_angle(row[column])[0]
        if not any(math.isclose(value, statistic, abs_tol=0.051) for statistic in statistics):
            return False
    return True


def _points_of(columns: Columns, wheres: Sequence[str], names: Sequence[str] = ()) -> PointList | None:
    """None if no columns give the position. `names` are for rows that hold none."""
    positions = PositionColumns(columns)
    if not positions.is_found:
        return None
    attributes = AttributeColumns(columns)
    warnings = list(unused_column_warnings(columns, positions.degree_columns))
    named_by = name_columns(columns, may_guess=not names)
    points = []
    for row, where, name in zip_longest(columns.rows, wheres, names):
        name = next((str(row[column]) for column in named_by if not is_blank(row[column])), name or "")
        try:
            position, mask_deg, weight = positions.read(row), attributes.mask_deg(row), attributes.weight(row)
        except ValueError as error:
            raise InputError(f"{where}{f' ({name})' if name else ''}: {error}") from None
        point = Point.parse(name, *position, where)
        points.append(Point(point.name, point.latitude_deg, point.longitude_deg, mask_deg, weight))
    if points and (positions.method or warnings):
        warnings.append(_as_read(points, columns.origin, positions.method))
    return PointList(points, tuple(warnings))


def _as_read(points: Sequence[Point], origin: str, method: str) -> str:
    shown = [
        f"{point.name} {position}" if point.name != position else position
        for point in points[:_MOST_POSITIONS_SHOWN]
        for position in [format_position(point.latitude_deg, point.longitude_deg)]
    ]
    more = f"; and {len(points) - len(shown)} more" if len(points) > len(shown) else ""
    return f"The points of {origin} were read {f'{method} ' if method else ''}as {'; '.join(shown)}{more}."


def _bare_table(text: str, origin: str) -> RawTable | None:
    """Rows with no header, in which latitude and longitude are the first two numbers after any counter."""
    for separator in SEPARATORS:
        rows = [(line, cells) for line, cells in split_rows(text, separator, origin) if not is_comment(cells)]
        first = next((at for at, (_, cells) in enumerate(rows) if sum(map(is_angle, cells)) > 1), None)
        if first is None or not all(_is_title(cells, len(rows[first][1])) for _, cells in rows[:first]):
            continue
        rows = rows[first:]
        headings = _bare_headings([cells for _, cells in rows], origin)
        for line, cells in rows:
            if len(cells) != len(rows[0][1]):
                raise InputError(f"{origin}, line {line}: rows without a header must all have as many cells")
        return RawTable(separator, 0, headings, rows)
    return None


def _is_title(cells: list[str], width: int) -> bool:
    """A wide row above the numbers is an unknown header, and one with a number is a damaged row."""
    return len(cells) < width and not any(is_angle(cell) and not cell.isdecimal() for cell in cells)


def _bare_headings(rows: list[list[str]], origin: str) -> list[str]:
    """The headings of the name, the latitude and the longitude. The other columns have an empty one."""
    # Judged on many rows, or one bad latitude would make the longitude and the height pass for a position.
    columns = list(zip_longest(*rows[:100], fillvalue=""))
    kept = [at for at, cells in enumerate(columns) if not at or not all(map(hemisphere_letters, cells))]
    numeric = [2 * sum(map(is_angle, columns[at])) >= len(columns[at]) for at in kept]
    name = numeric.index(False) if False in numeric else None
    pairs = [at for at in range(len(numeric) - 1) if numeric[at] and numeric[at + 1]]
    counter = [int(row[0]) for row in rows if row[0].isdecimal() and len(row[0]) < 10]
    # A column of whole numbers before the pair may be a counter, a latitude, or degrees before their minutes.
    if len(pairs) == 1 or (pairs and _has_fraction(rows, kept[pairs[0]])):
        latitude = pairs[0]
    elif (
        pairs[:2] == [0, 1] and len(rows) > 2 and counter in ([*range(len(rows))], [*range(1, len(rows) + 1)])
    ):
        name, latitude = name or 0, 1
    else:
        raise InputError(f"{origin}: its columns are unclear; add a header such as name,latitude,longitude")
    axes = ["latitude", "longitude"]
    after = kept[latitude] + 1
    if after not in kept and {"E", "W"}.issuperset(map(hemisphere_letters, columns[after])):
        axes.reverse()
    headings = dict(zip(kept[latitude:], axes, strict=False)) | ({} if name is None else {kept[name]: "name"})
    return [headings.get(at, "") for at in range(len(columns))]


def _has_fraction(rows: list[list[str]], column: int) -> bool:
    return any(not cell.lstrip("+-−").isdecimal() for row in rows for cell in row[column : column + 1])
