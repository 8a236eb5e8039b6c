"""Seas and oceans for `prepare_places.py`: the water within Natural Earth's coasts.

Across open water a sea ends at straight lines between GeoNames towns, at a parallel, or at a town's meridian.
These limits are our own, and come near the customary ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from prepare_gazetteer import geonames

ARCTIC_CIRCLE_DEG = 66.56
SOUTHERN_OCEAN_DEG = -60.0
OVERSHOOT_DEG = 0.2  # a town may lie just off a coast that is drawn so coarsely
LINE_WIDTH_DEG = 0.002


@dataclass(frozen=True)
class Sea:
    """`inside` has a longitude and a latitude in each of its parts. A limit is a line of towns."""

    names: list[str]
    inside: list[tuple[float, float]]
    limits: list[str]
    remark: str = ""


GIBRALTAR = "Tarifa ES, Tangier MA"
YUCATAN = "Cancún MX, Guane CU, Havana CU"
SKAGEN = "Skagen DK, Gothenburg SE"
BAB_EL_MANDEB = "Assab ER, Mocha YE"
HORMUZ = "Khasab OM, Bandar Abbas IR"
SEAS = [
    Sea(["Mediterranean Sea", "Mediterranean"], [(18, 35)], [GIBRALTAR, "Eceabat TR, Çanakkale TR"]),
    Sea(["Adriatic Sea", "Adriatic"], [(16, 42.5)], ["Otranto IT, Vlorë AL"]),
    Sea(["Black Sea"], [(34, 43)], ["Sultangazi TR, Sancaktepe TR"], "It includes the Sea of Azov."),
    Sea(["Caspian Sea", "Caspian"], [(51, 41)], []),
    Sea(["Baltic Sea", "Baltic"], [(19, 56)], [SKAGEN], "It includes the Kattegat."),
    Sea(
        ["North Sea"],
        [(3, 56)],
        ["Dover GB, Calais FR", "Thurso GB, Kirkwall GB, Lerwick GB, Florø NO", SKAGEN],
    ),
    Sea(["Red Sea"], [(38, 21)], [BAB_EL_MANDEB]),
    Sea(["Persian Gulf", "Arabian Gulf"], [(51.5, 27)], [HORMUZ]),
    Sea(
        ["Arabian Sea"],
        [(63, 15)],
        [
            "Bereeda SO, Qishn YE",
            "Sur OM, Gwadar PK",
            "Bargaal SO, Hithadhoo MV, Male MV, Kavaratti IN, Panjim IN",
        ],
    ),
    Sea(
        ["Bay of Bengal"],
        [(88, 15)],
        [
            "Vedaraniyam IN, Point Pedro LK, Anuradhapura LK, Matara LK, Banda Aceh ID, Port Blair IN, "
            "Pathein MM"
        ],
    ),
    Sea(
        ["South China Sea"],
        [(114, 14)],
        [
            "Fuzhou CN, Keelung TW, Hengchun TW, Aparri PH, Batangas PH, Calapan PH, Coron PH, El Nido PH, "
            "Balabac PH, Kudat MY, Ranau MY, Sintang ID, Tanjung Pandan ID, Palembang ID, Singapore SG, "
            "Kulai MY"
        ],
        "It includes the gulfs of Thailand and Tonkin.",
    ),
    Sea(
        ["East China Sea"],
        [(125, 29)],
        ["Fuzhou CN, Keelung TW, Ishigaki JP, Naha JP, Kagoshima JP, Nagasaki JP, Jeju City KR, Nantong CN"],
    ),
    Sea(["Yellow Sea"], [(123, 36)], ["Nantong CN, Jeju City KR, Gwangju KR"], "It includes the Bohai Sea."),
    Sea(
        ["Sea of Japan"],
        [(135, 40)],
        [
            "Busan KR, Fukuoka JP, Kitakyushu JP, Shimonoseki JP, Yamaguchi JP",
            "Mutsu JP, Hakodate JP",
            "Wakkanai JP, Korsakov RU",
            "Nogliki RU, Lazarev RU",
        ],
    ),
    Sea(["Gulf of Mexico"], [(-90, 25)], [f"{YUCATAN}, Key West US, Miami US"]),
    Sea(
        ["Caribbean Sea"],
        [(-75, 15)],
        [
            f"{YUCATAN}, Camagüey CU, Baracoa CU, Cap-Haïtien HT, Punta Cana DO, Mayagüez PR, Fajardo PR, "
            "The Valley AI, Saint John’s AG, Bridgetown BB, Scarborough TT, Port of Spain TT, Güiria VE"
        ],
    ),
]
OCEAN_LIMITS = [
    "Kulai MY, Singapore SG, Palembang ID, Bandar Lampung ID, Serang ID, Malang ID, Denpasar ID, Mataram ID, "
    "Bima ID, Ende ID, Kupang ID, Darwin AU, Katherine AU",
    "Melbourne AU, Launceston AU, Hobart AU",
    "Río Gallegos AR, Ushuaia AR",
]
OCEAN_MERIDIANS = "Struisbaai ZA, Hobart AU, Ushuaia AR"
OCEANS = {
    "Atlantic": ([(-30, 20)], "the meridians of Cape Agulhas and Tierra del Fuego"),
    "Pacific": ([(-150, 0), (160, 20), (179.9, 0)], "Tierra del Fuego, Tasmania and the Sunda Islands"),
    "Indian": ([(75, -20)], "Cape Agulhas, Tasmania and the Sunda Islands"),
}
LOCAL_NAMES = {"Hithadhoo MV": -0.6}  # of two towns with one name, that near this latitude


@cache
def largest_towns() -> dict[str, tuple[float, float]]:
    towns = {}
    for town in sorted(geonames("cities500"), key=lambda town: town["population"]):
        name = f"{town['name']} {town['countrycode']}"
        if abs(town["latitude"] - LOCAL_NAMES.get(name, town["latitude"])) < 0.5:
            towns[name] = town["longitude"], town["latitude"]
    return towns


def positions(towns: str) -> np.ndarray:
    return np.array([largest_towns()[name] for name in towns.split(", ")])


def line_through(towns: str) -> shapely.Geometry:
    points = positions(towns)
    first, last = (
        end + OVERSHOOT_DEG * (end - inner) / np.hypot(*(end - inner))
        for end, inner in (points[:2], points[:-3:-1])
    )
    return shapely.LineString([first, *points, last])


def water_at(
    water: shapely.Geometry, lines: list[shapely.Geometry], inside: list[tuple[float, float]]
) -> shapely.Geometry:
    parts = shapely.get_parts(water - shapely.buffer(shapely.union_all(lines), LINE_WIDTH_DEG, quad_segs=1))
    return shapely.multipolygons(parts[shapely.intersects(parts, shapely.multipoints(inside))])


def thinned(shape: shapely.Geometry, tolerance_deg: float) -> shapely.Geometry:
    """Without its smallest islands, and with fewer vertices."""
    smallest = (10 * tolerance_deg) ** 2
    parts = [
        shapely.Polygon(
            part.exterior, [ring for ring in part.interiors if shapely.Polygon(ring).area > smallest]
        )
        for part in shapely.get_parts(shape)
        if part.area > smallest
    ]
    return shapely.make_valid(shapely.simplify(shapely.union_all(parts), tolerance_deg))


def belt(south_deg: float, north_deg: float) -> shapely.Geometry:
    return shapely.box(-180, south_deg, 180, north_deg)


def describe(sea: Sea) -> list[str]:
    lines = ["–".join(town[:-3] for town in limit.split(", ")) for limit in sea.limits]
    ends = f"The {sea.names[0]} is taken to end at the line{'s' * (len(lines) > 1)} {'; '.join(lines)}."
    return [f"{ends} {sea.remark}".strip()] if lines else []


def seas(land: shapely.Geometry) -> Iterator[tuple[list[str], shapely.Geometry, list[str]]]:
    water = belt(-90, 90) - land
    for sea in SEAS:
        longitude, latitude = sea.inside[0]
        near = water & shapely.box(longitude - 30, latitude - 25, longitude + 30, latitude + 25)
        shape = water_at(near, [*map(line_through, sea.limits)], sea.inside)
        assert shapely.box(*near.bounds).contains_properly(shape), f"the {sea.names[0]} is not closed"
        yield sea.names, thinned(shape, 0.02), describe(sea)

    lines = [*map(line_through, OCEAN_LIMITS)]
    lines += [shapely.LineString([(x, y + OVERSHOOT_DEG), (x, -90)]) for x, y in positions(OCEAN_MERIDIANS)]
    between = water & belt(SOUTHERN_OCEAN_DEG, ARCTIC_CIRCLE_DEG)
    for name, (inside, limits) in OCEANS.items():
        shape = thinned(water_at(between, lines, inside), 0.1)
        note = (
            f"The {name} Ocean, with its marginal seas, runs from 60°S to the Arctic Circle and to {limits}."
        )
        yield [f"{name} Ocean", *([name] if name != "Indian" else [])], shape, [note]
        for side, half in (("North", belt(0, 90)), ("South", belt(-90, 0))) if name != "Indian" else ():
            halved = f"The {side} {name} is its part {side.lower()} of the equator."
            yield [f"{side} {name} Ocean", f"{side} {name}"], shape & half, [f"{note} {halved}"]
    arctic, southern = (
        thinned(water & each, 0.1) for each in (belt(ARCTIC_CIRCLE_DEG, 90), belt(-90, SOUTHERN_OCEAN_DEG))
    )
    yield ["Arctic Ocean"], arctic, ["The Arctic Ocean is taken as all sea north of the Arctic Circle."]
    yield ["Southern Ocean"], southern, []
