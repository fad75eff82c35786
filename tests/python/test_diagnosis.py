"""Naming mistakes. scripts/plant_mistakes.py does the same for many more."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image as Png

import airlight

SHADERS = ROOT / "examples" / "shaders"
SCENE = """
spectrum.mode = "rgb"
sun = { elevation_deg = 12, azimuth_deg = 110 }
camera = { azimuth_deg = 90, elevation_deg = 10, fov_deg = 80, resolution = [32, 18] }
"""
G = "atmosphere.constituent.aerosol.phase.g"


@pytest.fixture
def scene(tmp_path):
    (tmp_path / "sky.toml").write_text(SCENE)
    return airlight.Scene.load(tmp_path / "sky.toml")


def causes(diagnosis):
    return {one.key or one.cause: one.found for one in diagnosis.findings}


def test_a_correct_capture_has_no_finding_though_it_is_noisy(cli, tmp_path, scene):
    airlight.Image.from_array(airlight.render(scene, spp=16, seed=5).radiance).save(tmp_path / "noisy.exr")
    result = cli("diagnose", "sky.toml", "noisy.exr", "--json")
    assert (result.returncode, json.loads(result.stdout)["findings"]) == (0, [])


def test_a_reversed_g_is_named_beside_a_flip(cli, tmp_path, scene):
    drawn = airlight.render(scene.replace({G: -0.8, "camera.resolution": [64, 36]}), spp=16)
    airlight.Image.from_array(drawn.radiance[::-1]).save(tmp_path / "capture.exr")
    result = cli("diagnose", "sky.toml", "capture.exr", "--json")
    found = json.loads(result.stdout)
    by_cause = {one["cause"]: one for one in found["findings"]}
    assert (result.returncode, set(by_cause)) == (1, {"key", "orientation"})
    assert (by_cause["key"]["key"], by_cause["key"]["expected"]) == (G, 0.8)
    assert by_cause["key"]["found"] == pytest.approx(-0.8, rel=0.1)
    assert "wrong sign" in by_cause["key"]["text"]
    assert found["error_after"] < 0.02 < 0.3 < found["error_before"]


def test_a_missing_quarter_pi_is_not_called_an_exposure(scene):
    shader = airlight.Scene.load(SHADERS / "tables.toml")["realtime.shader"]
    shader["defines"] = f"NO_MULTIPLE_SCATTERING PHASE_SCALE={4 * math.pi}"
    found = airlight.diagnose(scene.replace({"realtime.sky": "shader", "realtime.shader": shader}))
    assert causes(found) == {"phase_scale": pytest.approx(4 * math.pi, rel=0.02), "single_scattering": None}
    assert {one.cause: one.kind for one in found.findings} == {"phase_scale": "bug", "single_scattering": "limit"}


def test_a_black_capture_is_called_black_and_is_no_more_than_100_percent_too_dark(scene):
    black = np.zeros((18, 32, 3))
    assert list(causes(airlight.diagnose(scene, black))) == ["black"]
    comparison = airlight.compare(airlight.render(scene, spp=64), black)
    assert min(comparison.bias) >= -1 and comparison.worst_patch["error"] >= -1
    assert comparison.hints == ["the test image is black"]


def test_a_capture_of_other_proportions_is_refused(scene):
    with pytest.raises(airlight.Error, match="other proportions"):
        airlight.diagnose(scene, np.ones((32, 32, 3)))


def test_validate_explains_a_large_capture_without_its_ground(cli, tmp_path, scene):
    large = scene.replace({"camera.resolution": [128, 72], "realtime.quality": "high"})
    pixels = airlight.render(large, "realtime").radiance / 683
    pixels[airlight.rays(large).direction[..., 2] < 0] = 0
    (tmp_path / "captures").mkdir()
    airlight.Image.from_array(pixels).save(tmp_path / "captures" / "sky.exr")
    validate = ("validate", "sky.toml", "--images", "captures", "--spp", 64, "--tolerance", 0.1)

    whole = cli(*validate, "--exposure", "fit", "--explain")
    assert whole.returncode == 1
    assert (
        "ground"
        in json.loads((tmp_path / "report/report.json").read_text())["scenes"][0]["diagnosis"]["findings"][0]["cause"]
    )
    assert "divided by 0.0014" in whole.stdout and "mean error by region" in whole.stdout
    assert Png.open(tmp_path / "report" / "overview.png").width > 3 * 200
    assert cli(*validate, "--scale", "1/683", "--ignore-region", "ground").returncode == 0
    assert cli(*validate, "--scale", "1/683", "--set", 'validate.ignore=["ground"]').returncode == 0
    assert "sky, horizon, sun" in cli(*validate, "--ignore-region", "grond").stderr


def test_a_known_error_that_holds_reads_as_unchanged_and_still_passes(cli, tmp_path, scene):
    own = ("validate", "sky.toml", "--set", f"realtime.shader.file={SHADERS / 'single_scattering.glsl'}")
    assert cli(*own, "--update", "--spp", 32).returncode == 1  # a user's shader is not blessed unasked
    assert cli(*own, "--accept").returncode == 0
    result = cli(*own)
    assert (result.returncode, result.stdout.splitlines()[1].split()[1]) == (0, "unchanged")
    assert json.loads(cli(*own, "--json").stdout)["scenes"][0]["verdict"] == "pass"


def test_the_shadertoy_example_is_found_to_scatter_once():
    assert set(causes(airlight.diagnose(SHADERS / "shadertoy" / "scene.toml"))) == {"single_scattering", "no_sun_disc"}


@pytest.mark.parametrize(("name", "package"), [("numpy", "numpy"), ("wgsl", "wgpu"), ("slang", "slangpy")])
def test_a_sky_from_python_needs_no_camera_code(name, package):
    pytest.importorskip(package)
    script = ROOT / "examples" / "python" / f"{name}_sky.py"
    lines = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout.splitlines()
    assert any(line.startswith("limit") and "Light scatters only once" in line for line in lines)
    assert not any(line.startswith(("bug", "capture")) for line in lines)
