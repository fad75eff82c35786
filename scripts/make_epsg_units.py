"""Writes the units of EPSG's coordinate reference systems, from the copy of its registry in PROJ. It needs pyproj.

python3 scripts/make_epsg_units.py
"""

import math
import sqlite3
import textwrap
from itertools import groupby
from pathlib import Path

import pyproj

FILE = Path(__file__).resolve().parents[1] / "src" / "image" / "elevation" / "epsg_units.inc"
UNITS = """select code, conv_factor, type from unit_of_measure
           where auth_name = 'EPSG' and type in ('length', 'angle')"""
SYSTEMS = """select system.code, uom_code, orientation from {} as system
             join axis using (coordinate_system_auth_name, coordinate_system_code)
             where system.auth_name = 'EPSG' and coordinate_system_order = 1"""


def table(name: str, sizes: dict[int, float]) -> str:
    runs = groupby(range(32768), lambda code: f"{sizes.get(code, 0):.12g}")
    rows = [f"{{{next(codes)},{size}}}," for size, codes in runs]
    return f"constexpr std::array<EpsgRun, {len(rows)}> {name} = {{{{\n{textwrap.fill(' '.join(rows), 120)}\n}}}};\n"


def main() -> None:
    registry = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    units = {}
    for code, size, kind in registry.execute(UNITS):
        units[code] = size if kind == "length" else math.degrees(size) if size else 1  # sexagesimal ones are degrees
    systems = {}
    for kind in ("projected_crs", "vertical_crs", "geodetic_crs"):
        for code, unit, direction in registry.execute(SYSTEMS.format(kind)):
            systems[code] = units[unit] * (-1 if direction == "down" else 1)
    version = registry.execute("select value from metadata where key = 'EPSG.VERSION'").fetchone()[0]
    heading = f"// Made by scripts/make_epsg_units.py from IOGP's EPSG Dataset, {version} (https://epsg.org).\n"
    FILE.write_text(heading + table("epsg_units", units) + table("epsg_systems", systems))


if __name__ == "__main__":
    main()
