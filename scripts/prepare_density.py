"""Prepare the table of the air's density in `models/synth_models/metrics/data`.

pip install pymsis==0.13.0
python scripts/prepare_density.py
"""

from pathlib import Path

import numpy as np
import pymsis

TABLE = Path(__file__).parents[1] / "models/synth_models/metrics/data/density.csv"
FLUXES_SFU = (60, 70, 85, 100, 120, 140, 170, 200, 250, 300)
ALTITUDES_KM = (*range(100, 300, 10), *range(300, 1000, 25), *range(1000, 2001, 100))
# The geomagnetic index that goes with low, moderate and high solar activity.
AP_BY_FLUX = {70: 4, 140: 15, 250: 45}

HEADER = """\
# The density of the air in kg/m³, by altitude in km and by the solar flux F10.7 in sfu.
# NRLMSISE-00 (J. M. Picone, A. E. Hedin, D. P. Drob and A. C. Aikin, US Naval Research Laboratory, 2002),
# averaged over the globe and the seasons, as computed by pymsis. Made by scripts/prepare_density.py.
"""


def mean_densities_kg_m3(flux_sfu: float) -> np.ndarray:
    """Over the middle of each month, 12 longitudes and so local times, and 12 bands of equal area."""
    dates = np.arange("2030-01", "2031-01", dtype="datetime64[M]") + np.timedelta64(14, "D")
    latitudes_deg = np.degrees(np.arcsin((np.arange(12) + 0.5) / 6 - 1))
    fluxes = np.full(len(dates), flux_sfu)
    aps = np.full((len(dates), 7), np.interp(flux_sfu, list(AP_BY_FLUX), list(AP_BY_FLUX.values())))
    air = pymsis.calculate(
        dates, np.arange(0, 360, 30), latitudes_deg, ALTITUDES_KM, fluxes, fluxes, aps, version=0
    )
    return air[..., pymsis.Variable.MASS_DENSITY].mean(axis=(0, 1, 2), dtype=float)


def main() -> None:
    columns = np.array([mean_densities_kg_m3(flux_sfu) for flux_sfu in FLUXES_SFU])
    lines = [",".join(["altitude_km", *map(str, FLUXES_SFU)])]
    lines += [
        ",".join([str(altitude_km), *(f"{density:.3e}" for density in row)])
        for altitude_km, row in zip(ALTITUDES_KM, columns.T, strict=True)
    ]
    TABLE.write_text(HEADER + "\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
