"""True tables in a user's own mapping, and the blame of a user's own passes."""

import json
import shutil

import numpy as np
import pytest
from conftest import ROOT

import airlight

SHADERS = ROOT / "examples" / "shaders"
SMALL = """
spectrum.mode = "rgb"
sun.elevation_deg = 10
camera = { elevation_deg = 15, resolution = [32, 18] }
[realtime.shader]
file = "tables.glsl"
pass = [
    { name = "transmittance", size = [64, 32], holds = "transmittance" },
    { name = "diffuse_light", size = [16, 6], holds = "multiple_scattering" },
    { name = "skylight", size = [16, 1], holds = "irradiance", per_sun = true },
]
"""


@pytest.fixture
def shader(tmp_path):
    shutil.copytree(SHADERS, tmp_path, dirs_exist_ok=True)
    (tmp_path / "sky.toml").write_text(SMALL)
    return tmp_path / "tables.glsl"


def test_arrays_give_the_transmittance_of_an_exponential_layer():
    scene = airlight.Scene(spectrum={"mode": "rgb"}, planet={"radius_km": 1e6})
    scene["atmosphere.constituent"] = [{"absorption_per_km": 0.1, "density": {"scale_height_km": 5}}]
    altitude, mu = np.array([[0], [4000]]), np.array([1, 0.5, 0.25])
    table = airlight.true_table(scene, "transmittance", altitude_m=altitude, mu=mu, mu_sun=mu)
    assert table.radiance[..., 0] == pytest.approx(np.exp(-0.5 * np.exp(-altitude / 5000) / mu), rel=2e-3)
    with pytest.raises(airlight.Error, match="altitude"):
        airlight.true_table(scene, "transmittance", altitude_m=[np.nan])


@pytest.mark.usefixtures("shader")
def test_a_shaders_own_mapping_gives_the_table_that_it_marches(cli, tmp_path):
    traced = ("--method", "reference", "--mapping", "shader", "--table", "transmittance")
    assert cli("bake", "sky.toml", *traced, "-o", "truth").returncode == 0
    assert cli("bake", "sky.toml", "-o", "own").returncode == 0
    truth, own = (airlight.Image.read(tmp_path / one / "transmittance.exr").radiance for one in ("truth", "own"))
    assert own[:, 33:] == pytest.approx(truth[:, 33:], abs=0.005)  # the left half lies below the horizon
    assert np.ptp(truth[:, 33:]) > 0.9


@pytest.mark.parametrize(
    ("guilty", "right", "wrong"),
    [
        ("transmittance", "return marched_sunlight(", "return 0.7 * marched_sunlight("),
        ("diffuse_light", "return radiance / (DIR", "return 3.0 * radiance / (DIR"),
        ("sky", "return radiance * scene_sun", "return 1.3 * radiance * scene_sun"),
    ],
)
def test_a_users_own_pass_is_blamed(cli, shader, guilty, right, wrong):
    shader.write_text(shader.read_text().replace(right, wrong))
    day = ("--sweep", "sun.elevation_deg=[10]")  # so that one view is diagnosed, and not five
    result = json.loads(cli("validate", "sky.toml", *day, "--explain", "--spp", 16, "--json").stdout)
    assert result["scenes"][0]["explanation"]["suspect"] == guilty
