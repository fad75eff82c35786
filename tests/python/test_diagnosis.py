"""Naming mistakes. scripts/plant_mistakes.py does the same for many more."""

import json
import math
import random
import subprocess
import sys

import numpy as np
import pytest
from conftest import ROOT
from PIL import Image as Png

import airlight
from mistakes.marches import TRUE_CAUSES, random_marched_sky

SHADERS = ROOT / "examples" / "shaders"
SCENE = """
spectrum.mode = "rgb"
sun = { elevation_deg = 12, azimuth_deg = 110 }
camera = { azimuth_deg = 90, elevation_deg = 10, fov_deg = 80, resolution = [32, 18] }
"""
G = "atmosphere.constituent.aerosol.phase.g"
HAZE = "atmosphere.constituent.aerosol.scattering_per_km"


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


def test_a_capture_that_is_too_noisy_is_not_called_right(cli, tmp_path):
    (tmp_path / "fog.toml").write_text(SCENE + "fog = { extinction_per_km = 30, scale_height_m = 150 }")
    assert cli("render", "fog.toml", "--spp", 2, "--seed", 1, "-o", "noisy.exr").returncode == 0
    assert cli("diagnose", "fog.toml", "noisy.exr", "--spp", 2).returncode == 3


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


def test_a_coarse_march_is_told_what_to_change_and_that_gains_what_was_promised(scene):
    once = scene.replace({"render.max_order": 1, "realtime.shader.file": SHADERS / "even_steps.glsl"})
    found = airlight.diagnose(once)
    assert (causes(found), found.leads) == ({"view_steps": 16}, [])
    assert found.findings[0].remedy.startswith("Read the air at the middle of each step")
    defines = "PLACE=0.5" + " POWER=2.0" * ("t²" in found.findings[0].remedy)
    mended = airlight.diagnose(once.replace({"realtime.shader.defines": defines}))
    assert mended.error_before == pytest.approx(found.findings[0].error_if_mended, abs=0.01)
    assert mended.error_before < found.error_before / 2


def test_compare_calls_neither_a_coarse_march_an_exposure_nor_a_missing_sun_a_tone_curve(scene):
    noon = scene.replace({"sun.elevation_deg": 60, "camera.elevation_deg": 30})
    drawn = airlight.render(noon.replace({"realtime.shader.file": SHADERS / "even_steps.glsl"}), "realtime")
    truth = airlight.render(noon, spp=16)
    assert airlight.compare(truth, drawn).hints == []
    assert "0.5 times the truth" in airlight.compare(truth, truth.radiance / 2).hints[0]
    truth = airlight.render(scene, spp=64)
    sunless = np.minimum(truth.radiance, np.sort(truth.radiance, axis=None)[-13])
    assert ["sun's disc" in hint for hint in airlight.compare(truth, sunless).hints] == [True]


@pytest.mark.parametrize("seed", range(2))
def test_no_key_is_blamed_for_a_random_march(seed):
    marched = random_marched_sky(random.Random(seed))
    found = airlight.diagnose(marched, airlight.render(marched, "realtime").radiance)
    assert set() < set(causes(found)) <= TRUE_CAUSES


def test_a_mistake_that_one_view_cannot_settle_is_a_lead_and_a_function_settles_it(scene):
    def hazier(origin, direction, sun):
        keys = {"sun.elevation_deg": math.degrees(math.asin(sun[2])), HAZE: 0.008}
        angles = np.degrees([np.arcsin(direction[..., 2]), np.arctan2(direction[..., 0], direction[..., 1])])
        keys["probe"] = [
            {"position_m": origin[0, 0].tolist(), "elevation_deg": up, "azimuth_deg": round_about}
            for up, round_about in angles.reshape(2, -1).T
        ]
        return airlight.probe(once.replace(keys | exact), "realtime").radiance.reshape(direction.shape)

    once = scene.replace({"render.max_order": 1, "sun.elevation_deg": 40, "camera.elevation_deg": 45})
    once["camera.position_m"] = [0, 0, 1]
    exact = {"realtime.shader.file": SHADERS / "single_scattering.glsl"}
    one = airlight.diagnose(once, airlight.render(once.replace(exact | {HAZE: 0.008}), "realtime").radiance)
    assert set(causes(one)) <= {"unexplained"}
    assert "aerosol" in one.leads[0].text and one.leads[0].alternatives and one.leads[0].settled_by
    assert causes(airlight.diagnose(once, hazier)) == {HAZE: pytest.approx(0.008, rel=0.03)}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("exact(origin, direction, sun) + vec3(0.002, 0.003, 0.006) * scene_sun_irradiance", "ambient"),
        ("exact(origin, direction, -sun)", "sun.direction"),
        ("vec3(1.0)", "unexplained"),
    ],
)
def test_a_hack_is_not_called_a_march(tmp_path, scene, body, cause):
    (tmp_path / "hack.glsl").write_text(
        '#define sky exact\n#include "single_scattering.glsl"\n#undef sky\n'
        f"vec3 sky(vec3 origin, vec3 direction, vec3 sun) {{ return {body}; }}"
    )
    shader = {"file": tmp_path / "hack.glsl", "include_path": [SHADERS]}
    hacked = scene.replace({"render.max_order": 1, "sun.elevation_deg": 3, "realtime.shader": shader})
    assert set(causes(airlight.diagnose(hacked))) - {"no_sun_disc"} == {cause}


def test_the_shadertoy_example_is_found_to_scatter_once():
    assert set(causes(airlight.diagnose(SHADERS / "shadertoy" / "scene.toml"))) == {"single_scattering", "no_sun_disc"}


@pytest.mark.parametrize(("name", "package"), [("numpy", "numpy"), ("wgsl", "wgpu"), ("slang", "slangpy")])
def test_a_sky_from_python_needs_no_camera_code(name, package):
    pytest.importorskip(package)
    script = ROOT / "examples" / "python" / f"{name}_sky.py"
    lines = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout.splitlines()
    assert any(line.startswith("limit") and "Light scatters only once" in line for line in lines)
    assert not any(line.startswith(("bug", "capture")) for line in lines)
