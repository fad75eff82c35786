"""Elevation models and heightmaps."""

import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from views import from_above, seen

import airlight

SOUTH, EAST = np.mgrid[0:41, 0:41]
# Its peak is off the middle, so that a flip would show.
HILL = np.round(100 + 1100 * np.exp(-((EAST - 12) ** 2 + (SOUTH - 9) ** 2) / 200))
SIZE = [1000, 1000, 1]


def heights(file, width_m=1025, **keys):
    """The pixels' centres lie on the samples. The rim is left out, since rays graze it."""
    _, found, said = seen(from_above({"type": "heightmap", "file": str(file), **keys}, width_m, 5000, 41), spp=1)
    return found[1:-1, 1:-1], said


def is_hill(found, tolerance=0.1):
    return np.abs(found - HILL[1:-1, 1:-1]).max() < tolerance


def geotiff(file, values, cell=(25, 25), corner=(5e5, 5e6), keys=((1024, 1),), more=(), **options):
    directory = [1, 1, 0, len(keys), *(number for key, value in keys for number in (key, 0, 1, value))]
    tags = [
        (33550, "d", 3, (*cell, 0)),
        (33922, "d", 6, (0, 0, 0, *corner, 0)),
        (34735, "H", len(directory), directory),
    ]
    tifffile.imwrite(file, values, extratags=[*tags, *more], **options)
    return file


@pytest.mark.parametrize("kind", ["int16", "uint16", "int32", "float32", "float64"])
def test_a_geotiff_gives_its_own_heights_and_size(tmp_path, kind):
    found, said = heights(geotiff(tmp_path / "a.tif", HILL.astype(kind), tile=(16, 16), compression="zlib"))
    assert is_hill(found) and not said


def test_a_geotiff_of_bytes_keeps_its_place_on_the_map(tmp_path):
    file = geotiff(tmp_path / "a.tif", np.full((5, 9), 70, "uint8"))
    assert airlight.Scene(mesh=[{"type": "heightmap", "file": file}])["mesh.0.size_m"] == [200, 100, 1]


def test_feet_and_a_scale_and_an_offset_are_honoured(tmp_path):
    items = (
        '<Item name="OFFSET" sample="0" role="offset">50</Item><Item name="SCALE" sample="0" role="scale">0.1</Item>'
    )
    stored = np.round((HILL / 0.3048 - 50) * 10).astype("uint16")
    keys = ((1024, 1), (3076, 9002), (4099, 9002))
    file = geotiff(tmp_path / "a.tif", stored, (25 / 0.3048,) * 2, keys=keys, more=[(42112, "s", 0, items)])
    assert is_hill(heights(file)[0])


US_FOOT = 1200 / 3937


@pytest.mark.parametrize(
    ("keys", "across", "upward"),
    [
        (((3072, 2263), (4096, 6360)), US_FOOT, US_FOOT),  # New York's state plane, and NAVD88
        (((3072, 2222), (4096, 5703)), 0.3048, 1),  # Arizona's
        (((3072, 32618), (4096, 8228)), 1, 0.3048),
        (((3072, 24370), (4096, 6358)), 0.91439853, -US_FOOT),  # Indian yards, and depths
        (((3072, 32767), (3076, 9098), (4099, 9014)), 0.201168, 1.8288),  # links and fathoms
    ],
)
def test_units_are_known_by_their_epsg_codes(tmp_path, keys, across, upward):
    file = geotiff(tmp_path / "a.tif", (HILL / upward).astype("float32"), (25 / across,) * 2, keys=((1024, 1), *keys))
    found, said = heights(file)
    assert is_hill(found) and not said


def test_heights_with_no_unit_follow_a_map_in_feet_unless_the_size_says_otherwise(tmp_path):
    keys = ((1024, 1), (3072, 2263))
    file = geotiff(tmp_path / "a.tif", np.round(HILL / US_FOOT).astype("int16"), (25 / US_FOOT,) * 2, keys=keys)
    found, said = heights(file)
    assert is_hill(found, 0.2) and "size_m" in said
    assert is_hill(US_FOOT * heights(file, size_m=SIZE)[0], 0.3)


def test_a_map_in_an_unknown_unit_needs_a_size(tmp_path):
    file = geotiff(tmp_path / "a.tif", HILL.astype("int16"), keys=((1024, 1), (3072, 19999)))
    with pytest.raises(airlight.Error, match=r"size_m must be given.*EPSG:19999"):
        heights(file)
    assert is_hill(heights(file, size_m=SIZE)[0])


@pytest.mark.parametrize(
    ("stored", "across", "down"),
    [(HILL[:, ::-1], (-25, 0), (0, -25)), (HILL.T, (0, -25), (25, 0)), (np.rot90(HILL), (0, -25), (-25, 0))],
)
def test_a_grid_that_is_turned_or_mirrored_lies_as_on_its_map(tmp_path, stored, across, down):
    matrix = (across[0], down[0], 0, 5e5, across[1], down[1], 0, 5e6, *[0] * 7, 1)
    tifffile.imwrite(tmp_path / "a.tif", stored.astype("int16"), extratags=[(34264, "d", 16, matrix)])
    found, said = heights(tmp_path / "a.tif")
    assert is_hill(found) and not said


@pytest.mark.parametrize(
    "projection",
    [
        'PROJCS["a",GEOGCS["b",UNIT["Degree",0.01745]],UNIT["Foot",0.3048]],VERTCS["c",UNIT["Foot",0.3048]]',
        "Projection STATEPLANE\nZunits FEET\nUnits FEET\n",
    ],
)
def test_an_ascii_grid_takes_its_units_from_its_prj(tmp_path, projection):
    np.savetxt(tmp_path / "a.asc", HILL / 0.3048, header=f"ncols 41\nnrows 41\ncellsize {25 / 0.3048}", comments="")
    (tmp_path / "a.prj").write_text(projection)
    found, said = heights(tmp_path / "a.asc")
    assert is_hill(found) and not said


def test_degrees_become_metres(tmp_path):
    """At 60°, a degree is 55,800 m of longitude and 111,412 m of latitude."""
    geotiff(tmp_path / "a.tif", HILL.astype("int16"), (0.025, 0.025), (10, 60.5125), ((1024, 2),))
    (tmp_path / "N59E010.hgt").write_bytes(HILL.astype(">i2").tobytes())
    for name, across in (("a.tif", 55800), ("N59E010.hgt", 56640)):
        scene = airlight.Scene(mesh=[{"type": "heightmap", "file": str(tmp_path / name)}])
        assert scene["mesh[0].size_m"] == pytest.approx([across, 111410, 1], rel=3e-4)
    assert is_hill(heights(tmp_path / "N59E010.hgt", size_m=SIZE)[0])


@pytest.mark.parametrize("kind", ["int16", "uint16"])
def test_integers_stay_shares_of_any_other_height(tmp_path, kind):
    tifffile.imwrite(tmp_path / "a.tif", HILL.astype(kind))
    assert is_hill(heights(tmp_path / "a.tif", size_m=[1000, 1000, np.iinfo(kind).max])[0])
    assert is_hill(heights(tmp_path / "a.tif", size_m=SIZE, values="stored")[0])


@pytest.mark.parametrize(("kind", "height"), [("uint16", 1), ("int16", 900), ("float32", 900)])
def test_metres_are_not_taken_for_shares_unless_the_scene_says_so(tmp_path, kind, height):
    tifffile.imwrite(tmp_path / "a.tif", HILL.astype(kind))
    with pytest.raises(airlight.Error, match=r"mesh\.values"):
        heights(tmp_path / "a.tif", size_m=[1000, 1000, height])
    assert not heights(tmp_path / "a.tif", size_m=[1000, 1000, height], values="fractions")[1]


@pytest.mark.parametrize(("marker", "tagged"), [(-9999, False), (np.nan, False), (-3.4028235e38, False), (-1, True)])
def test_gaps_are_filled_from_their_edges(tmp_path, marker, tagged):
    slope = 100 + 7.0 * EAST + 3 * SOUTH
    holed = np.where((abs(EAST - 20) < 4) & (abs(SOUTH - 15) < 3), marker, slope).astype("float32")
    found, said = heights(geotiff(tmp_path / "a.tif", holed, more=[(42113, "s", 0, str(marker))] * tagged))
    assert np.abs(found - slope[1:-1, 1:-1]).max() < 0.5 and "35 of its 1681 heights are gaps" in said


@pytest.mark.parametrize(
    ("name", "kind", "full"),
    [
        ("a.r16", "<u2", 65535),
        ("a.raw", "<u2", 65535),
        ("a.raw", ">u2", 65535),
        ("a.r32", "<f4", 1),
        ("a.raw", "<f4", 1),
    ],
)
def test_a_raw_grid_is_read_by_its_size_and_smoothness(tmp_path, name, kind, full):
    values = HILL / 2000 * full
    (tmp_path / name).write_bytes((np.round(values) if full > 1 else values).astype(kind).tobytes())
    assert is_hill(heights(tmp_path / name, size_m=[1000, 1000, 2000])[0])


def test_a_raw_grid_that_is_not_square_asks_for_its_width(tmp_path):
    (tmp_path / "a.r16").write_bytes(np.full((3, 5), 700, "<u2").tobytes())
    with pytest.raises(airlight.Error, match=r"mesh\.columns"):
        heights(tmp_path / "a.r16", size_m=SIZE)
    assert np.allclose(heights(tmp_path / "a.r16", size_m=SIZE, columns=5, values="stored")[0], 700, atol=0.1)


@pytest.mark.parametrize(("encoding", "ending"), [("ascii", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_an_ascii_grid_gives_its_own_heights_and_size(tmp_path, encoding, ending):
    header = ["NCOLS 41", "nrows\t41", "xllcorner 5e5", "yllcorner 5e6", "cellsize 25", "NODATA_value -1"]
    lines = header + [" ".join(f"{value:g}" for value in row) for row in HILL]
    (tmp_path / "a.asc").write_bytes(ending.join(lines).encode(encoding))
    assert is_hill(heights(tmp_path / "a.asc")[0])
    (tmp_path / "a.asc").write_bytes(ending.join(lines[:-1]).encode(encoding))
    with pytest.raises(airlight.Error, match="cut short, in row 41"):
        heights(tmp_path / "a.asc")


def test_a_stride_thins_the_samples_and_keeps_the_size(tmp_path):
    found, _ = heights(geotiff(tmp_path / "a.tif", HILL.astype("int16")), stride=4)
    assert np.abs(found[3::4, 3::4] - HILL[4:-1:4, 4:-1:4]).max() < 0.1 and not is_hill(found)


def test_rays_meet_a_heightmap_on_its_own_triangles_and_texels(tmp_path):
    """Each cell is cut from its south-west corner to its north-east one."""
    random = np.random.default_rng(1)
    rough = random.uniform(100, 110, (41, 41)).astype("float32")
    east, south = np.meshgrid(*[20 + (np.arange(9) - 4) * 970 / 9 / 25] * 2)
    i, j, u, v = east.astype(int), south.astype(int), east % 1, south % 1
    above = rough[j, i] * (1 - u - v) + rough[j, i + 1] * u + rough[j + 1, i] * v
    below = rough[j + 1, i + 1] * (u + v - 1) + rough[j, i + 1] * (1 - v) + rough[j + 1, i] * (1 - u)
    mesh = {"type": "heightmap", "file": str(geotiff(tmp_path / "a.tif", rough))}
    assert np.abs(seen(from_above(mesh, 970, 5000, 9), spp=1)[1] - np.where(u + v < 1, above, below)).max() < 0.05

    texels = random.integers(0, 2, (200, 200))
    tifffile.imwrite(tmp_path / "colour.tif", (255 * texels).astype("uint8"))
    geotiff(tmp_path / "a.tif", np.full((41, 41), 100, "float32"))
    places = random.integers(0, 200, (60, 2))
    probes = [{"position_m": [5 * x - 497.5, 497.5 - 5 * y, 200], "elevation_deg": -90} for y, x in places.tolist()]
    scene = from_above(mesh | {"material": {"texture": str(tmp_path / "colour.tif")}}).replace({"probe": probes})
    assert np.allclose(airlight.probe(scene, spp=256).radiance[:, 0], texels[tuple(places.T)], atol=0.1)


def test_one_that_cannot_fit_is_refused_with_its_size_and_a_stride(tmp_path):
    with (tmp_path / "a.r16").open("wb") as file:
        file.truncate(2 * 20001**2)
    (tmp_path / "a.toml").write_text("mesh = [{ type = 'heightmap', file = 'a.r16' }]\nprobe = [{}]")
    run = subprocess.run(
        [Path(airlight.__file__).parents[2] / "airlight", "probe", tmp_path / "a.toml"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30)),
    )
    assert run.returncode == 2 and "20001 × 20001" in run.stderr and "mesh.stride = 5" in run.stderr
