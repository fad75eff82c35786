"""A sky that has changed does not pass, whatever has become of the files that it is judged by."""

import json
import shutil

import numpy as np
import OpenEXR
import pytest
from conftest import ROOT, run_airlight
from sessions import QUICK_SKY, write_pfm

import airlight

pytestmark = pytest.mark.filterwarnings("ignore:.*error bars")


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    (folder / "sky.toml").write_text(QUICK_SKY)
    write_pfm(folder / "sky.pfm", airlight.render(folder / "sky.toml", spp=64, seed=5).radiance)
    assert run_airlight("validate", ".", "--images", ".", "--update", "--accept", cwd=folder).returncode == 0
    return folder


@pytest.fixture
def validate(stored, cli, tmp_path):
    """Judges the accepted capture, times a factor."""
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    good = airlight.Image.read(stored / "sky.pfm").radiance

    def run(factor, *options):
        write_pfm(tmp_path / "sky.pfm", good * factor)
        return cli("validate", ".", "--images", ".", *options).returncode

    return run


def test_a_known_error_holds_without_its_reference(validate, tmp_path):
    shutil.rmtree(tmp_path / "reference")
    assert (validate(1), validate(1.08)) == (0, 1)


def test_a_known_error_outlasts_a_change_of_the_scene(validate, tmp_path):
    known = (tmp_path / "sky.known.json").read_bytes()
    (tmp_path / "sky.toml").write_text(QUICK_SKY + "planet.albedo = 0.3001")
    assert (validate(1.08, "--spp", 16), validate(1.08, "--update"), validate(1.08), validate(1)) == (1, 1, 1, 0)
    assert (tmp_path / "sky.known.json").read_bytes() == known


def test_without_a_known_error_only_the_users_tolerance_passes_a_capture(validate, tmp_path):
    (tmp_path / "sky.known.json").unlink()
    assert (validate(1.08), validate(1.08, "--update"), validate(1.5)) == (3, 3, 1)
    assert (validate(1.08, "--tolerance", 0.1), validate(1.08, "--set", "validate.tolerance=0.1")) == (0, 0)
    assert validate(1.08, "--set", "validate.mean_error=0.5") == 3
    assert not (tmp_path / "sky.known.json").exists()


def test_nor_does_anything_else_pass_a_users_shaders(cli, tmp_path):
    (tmp_path / "sky.toml").write_text(QUICK_SKY + "validate.mean_error = 0.5")
    cli("shaders", "mine")
    assert cli("validate", "sky.toml", "--update", "--shaders", "mine").returncode == 3
    shader = f"realtime.shader.file={ROOT / 'examples/shaders/single_scattering.glsl'}"
    assert cli("validate", "sky.toml", "--update", "--set", shader).returncode == 3
    assert not (tmp_path / "sky.known.json").exists()


@pytest.mark.parametrize("factor", [1e-7, 0.003, 0.3, 40])
def test_drift_is_a_share_of_the_skys_own_brightness(validate, factor):
    assert validate(factor, "--accept") == 0
    assert [validate(factor * change) for change in (1.002, 1.02, 2, 0)] == [0, 1, 1, 1]
    assert validate(factor, "--update", "--seed", 1, "--spp", 48) == 0
    assert validate(factor * 1.03) == 1


@pytest.mark.parametrize(("factor", "status"), [(0.01, 0), (1e-5, 3)])
def test_a_known_error_with_no_levels_holds_as_far_as_its_digits_go(validate, tmp_path, factor, status):
    validate(factor, "--accept")
    known = json.loads((tmp_path / "sky.known.json").read_text())
    for region in known["regions"].values():
        del region["level"], region["max_level"]
    (tmp_path / "sky.known.json").write_text(json.dumps(known))
    assert validate(factor) == status
    assert validate(factor * 1.2) != 0


def test_a_noisy_reference_does_not_call_a_sky_unchanged(validate):
    assert validate(1.03, "--estimator", "plain", "--spp", 8) == 3


def test_a_known_error_is_not_met_by_leaving_a_part_out(validate, cli, tmp_path):
    assert validate(1, "--ignore-region", "ground") == 1
    top = airlight.Image.read(tmp_path / "sky.pfm").radiance[:4]
    windows = {
        "displayWindow": (np.array([0, 0], np.int32), np.array([15, 11], np.int32)),
        "dataWindow": (np.array([0, 0], np.int32), np.array([15, 3], np.int32)),
    }
    OpenEXR.File(windows, {"RGB": top.copy()}).write(str(tmp_path / "sky.exr"))
    assert validate(1) == 2  # it has two captures
    (tmp_path / "sky.pfm").unlink()
    assert [cli("validate", ".", "--images", ".", *options).returncode for options in ([], ["--tolerance", 0.1])] == [
        1,
        3,
    ]


def test_a_pattern_shows_in_a_sky_that_is_too_dark(validate):
    validate(0.05, "--accept")
    assert validate(0.05 * (1 + 0.9 * (-1.0) ** np.arange(12))[:, None, None]) == 1


def test_ignored_edges_stay_the_same_under_a_new_reference(cli, tmp_path):
    (tmp_path / "sky.toml").write_text(
        "spectrum.mode = 'rgb'\ncamera.resolution = [32, 18]\nsun.elevation_deg = 3\nvalidate.edges = 'ignored'"
    )
    cli("render", "sky.toml", "--method", "realtime", "-o", "sky.exr")
    validate = ("validate", ".", "--images", ".")
    assert cli(*validate, "--update", "--accept", "--spp", 200).returncode == 0
    assert [cli(*validate, "--spp", 24, "--seed", seed).returncode for seed in (1, 2, 3)] == [0, 0, 0]
    assert cli(*validate, "--spp", 24, "--scale", 0.95).returncode == 1


def test_a_shader_that_begins_to_return_nan_fails_where_it_was_black(cli, tmp_path):
    (tmp_path / "a.glsl").write_text("vec3 sky(vec3 o, vec3 d, vec3 s) { return vec3(d.z > 0.0 ? 900.0 : BELOW); }")
    (tmp_path / "sky.toml").write_text(QUICK_SKY + "realtime.shader = { file = 'a.glsl', defines = 'BELOW=0.0' }")
    assert cli("validate", ".", "--update", "--accept").returncode == 0
    broken = ("validate", ".", "--set", "realtime.shader.defines=BELOW=sqrt(d.z)")
    assert [cli(*broken, *options).returncode for options in ([], ["--accept"], [])] == [1, 0, 0]


def test_a_run_that_cannot_start_leaves_no_earlier_pass_in_the_report(validate, cli, tmp_path):
    (tmp_path / "sky.toml").write_text("oops = 1")
    assert cli("validate", tmp_path, "--images", tmp_path).returncode == 2
    junit = (tmp_path / "report" / "junit.xml").read_text()
    assert ('errors="1"' in junit, "../sky.toml:1" in junit, str(tmp_path) in junit) == (True, True, False)


@pytest.mark.parametrize("scene", sorted((ROOT / "scenes").glob("*.toml")), ids=lambda file: file.stem)
def test_a_shipped_scene_has_no_bound_that_a_black_picture_would_meet(scene):
    rules = airlight.Scene.load(scene)["validate"]
    assert rules["tolerance"] == 0
    assert max(rules["mean_error"], rules["high_error"]) < 0.7
    assert scene.with_suffix(".known.json").exists()


def test_validate_gives_the_warnings_that_render_does(validate, cli, tmp_path):
    (tmp_path / "sky.toml").write_text(
        QUICK_SKY + "mesh = [{ type = 'box', position_m = [50, 0, -9] }]\n"
        "fog = { extinction_per_km = 1e-4, radius_km = 20 }"
    )
    warnings = json.loads(cli("render", "sky.toml", "--spp", 2, "-o", "a.png", "--json").stdout)["warnings"][:2]
    assert ("fog is flat" in warnings[0], "planet hides" in warnings[1]) == (True, True)
    for options in (["--update"], []):
        result = cli("validate", ".", "--images", ".", "--json", *options)
        assert set(warnings) <= set(json.loads(result.stdout)["scenes"][0]["messages"])


def test_another_scenes_image_is_not_taken_as_the_truth(validate, cli):
    options = ("--reference", "reference/sky.exr", "--set", "sun.elevation_deg=60")
    assert "another scene" in cli("fit", "sky.toml", "--model", "dome", *options).stderr


def test_the_cached_sky_is_never_reliable_and_never_the_reference(validate, cli, tmp_path):
    cached = ("--set", "render.sky=cached", "--set", "render.sky_cache_samples=2")
    result = cli("probe", "sky.toml", *cached, "--set", "probe=[{}]", "--spp", 200, "--json")
    assert json.loads(result.stdout)["probes"][0]["reliable"] is False
    cli("render", "sky.toml", *cached, "--spp", 2, "-o", "cached.exr")
    assert not airlight.Image.read(tmp_path / "cached.exr").reliable.any()
    assert "not the truth" in cli("compare", "cached.exr", "cached.exr").stderr
    assert validate(1, *cached, "--update") == 0
    assert airlight.Image.read(tmp_path / "reference" / "sky.exr").metadata["sky"] == "volume"
