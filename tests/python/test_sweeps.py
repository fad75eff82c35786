"""`--sweep`, and the fit of a shader over one."""

import json

import numpy as np
import pytest
from conftest import ROOT

import airlight

SHADERS = ROOT / "examples" / "shaders"
SCENE = """
spectrum.mode = "rgb"
render.max_order = 1
camera = { azimuth_deg = 90, elevation_deg = 10, fov_deg = 80, resolution = [32, 18] }
probe = [{ elevation_deg = 30 }]
"""
DAY = ("--sweep", "sun.elevation_deg=[50, 5.0]", "--sweep", "camera.position_m.2=[2, 3000]")
POINTS = [(50, 2), (50, 3000), (5, 2), (5, 3000)]
NAMES = [f"sky@sun.elevation_deg={sun}@camera.position_m.2={height}" for sun, height in POINTS]


@pytest.fixture(autouse=True)
def scene(tmp_path):
    (tmp_path / "sky.toml").write_text(SCENE)
    return airlight.Scene.load(tmp_path / "sky.toml")


def at(scene, sun, height):
    return scene.replace({"sun.elevation_deg": sun, "camera.position_m": [0, 0, height]})


def test_each_combination_is_rendered_as_its_own_scene_would_be(cli, tmp_path, scene):
    result = json.loads(cli("render", "sky.toml", *DAY, "--spp", 2, "-o", "sky.exr", "--json").stdout)["sweep"]
    assert [tuple(one["values"].values()) for one in result] == POINTS
    for name, point in zip(NAMES, POINTS, strict=True):
        alone = airlight.render(at(scene, *point), spp=2)
        assert np.array_equal(airlight.Image.read(tmp_path / f"{name}.exr").radiance, alone.radiance)


def test_probes_are_swept(cli, scene):
    result = json.loads(cli("probe", "sky.toml", *DAY[:2], "--spp", 64, "--json").stdout)["sweep"]
    for one, sun in zip(result, (50, 5), strict=True):
        alone = airlight.probe(scene.replace({"sun.elevation_deg": sun}), spp=64)
        assert one["probes"][0]["radiance"] == pytest.approx(alone.radiance[0], rel=1e-6)


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ("sun.elevation_deg=10", "KEY=LIST"),
        ("sun.elevation_deg=[]", "empty"),
        ("sun.elevation_deg=[10, 10.0]", "twice"),
        ("sun.elevation_deg=[10, 200]", "sun.elevation_deg"),
        ("sun.elevaton_deg=[10]", "elevaton"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(cli, tmp_path, sweep, words):
    result = cli("render", "sky.toml", "--sweep", sweep, "-o", "sky.exr")
    assert (result.returncode, list(tmp_path.glob("*.exr"))) == (2, [])
    assert words in result.stderr


def test_a_days_captures_are_judged_one_by_one_and_explained_together(cli, tmp_path, scene):
    (tmp_path / "captures").mkdir()
    hazy = scene.replace({"atmosphere.constituent.aerosol.density.scale_height_km": 2.4})
    for name, point in zip(NAMES, POINTS, strict=True):
        airlight.render(at(hazy, *point), spp=16).save(tmp_path / "captures" / f"{name}.exr")
    found = json.loads(cli("diagnose", "sky.toml", *DAY, "--images", "captures", "--json").stdout)
    assert [view["name"] for view in found["views"]] == NAMES
    assert [(one["key"], one["found"]) for one in found["findings"]] == [
        ("atmosphere.constituent.aerosol.density.scale_height_km", pytest.approx(2.4, rel=0.03))
    ]

    validate = ("validate", "sky.toml", *DAY, "--images", "captures", "--json")
    assert cli(*validate, "--update", "--accept", "--spp", 64).returncode == 0
    airlight.render(at(scene, *POINTS[2]), spp=16).save(tmp_path / "captures" / f"{NAMES[2]}.exr")
    assert [one["verdict"] for one in json.loads(cli(*validate).stdout)["scenes"]] == ["pass", "pass", "fail", "pass"]


def test_a_fit_reads_the_air_near_the_middle_of_a_step_and_gains_from_more_steps(cli):
    vary = ("--vary", "STEPS=[8, 32]", "--vary", "PLACE=0:1", "--set", "realtime.shader.defines=POWER=2.0")
    result = cli("fit", "sky.toml", SHADERS / "even_steps.glsl", *vary, *DAY[:2], "--spp", 16, "--json")
    fit = json.loads(result.stdout)
    few, many = fit["rows"]
    assert many["values"] == {"STEPS": 32, "PLACE": pytest.approx(0.5, abs=0.07)}
    assert fit["error_after"] == many["error"] < few["error"] / 2 < fit["error_before"] / 2
    assert fit["keys"]["defines"].startswith("POWER=2.0 STEPS=32 PLACE=0.")
    assert "change nothing" in cli("fit", "sky.toml", SHADERS / "even_steps.glsl", "--vary", "NONE=0:1").stderr
