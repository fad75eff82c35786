"""What is stored or printed tells nothing of the machine, and stays fit for other programs to read."""

import json
import resource
import shutil
from xml.etree import ElementTree

import numpy as np
import OpenEXR
import pytest
from conftest import ROOT, run_airlight
from sessions import QUICK_SKY, contents, write_pfm

import airlight

pytestmark = pytest.mark.filterwarnings("ignore:.*error bars")


def test_a_project_stores_no_absolute_path_and_can_be_moved(cli, tmp_path):
    home = tmp_path / "secret home"
    for folder in ("skies", "art", "captures"):
        (home / folder).mkdir(parents=True)
    write_pfm(home / "art" / "space.pfm", np.ones((4, 8, 3)))
    (home / "art" / "roof.obj").write_text("v 9 0 0\nv 9 1 0\nv 9 0 1\nf 1 2 3\n")
    scene = home / "skies" / "sky.toml"
    scene.write_text(QUICK_SKY + "environment.image = '../art/space.pfm'\nmesh = [{ file = '../art/roof.obj' }]")
    assert cli("render", scene, "--spp", 2, "-o", home / "captures" / "sky.exr").returncode == 0
    places = ("--images", home / "captures", "-o", home / "report")
    assert cli("validate", scene, *places, "--update", "--accept").returncode == 0
    assert cli("bake", scene, "--method", "reference", "--table", "transmittance=8x8", "-o", home / "a").returncode == 0
    assert cli("bake", scene, "-o", home / "b").returncode == 0
    airlight.Scene.load(scene).save(home / "saved.toml")
    assert cli("scene", scene, "-o", home / "skies" / "filled.toml").returncode == 0
    assert "../captures/sky.known.json" in (home / "report" / "junit.xml").read_text()
    assert [file for file, held in contents(home).items() if b"secret" in held] == []

    moved = home.rename(tmp_path / "elsewhere")
    wanted = airlight.Scene.load(moved / "skies" / "sky.toml")
    for file in ("captures/sky.exr", "skies/reference/sky.exr", "report/sky-reference.exr"):
        assert airlight.Scene.load(moved / file) == airlight.Image.read(moved / file).scene == wanted
    assert airlight.Scene.load(moved / "saved.toml") == wanted
    assert (
        run_airlight("render", "sky.exr", "-o", "sky.exr", "--resume", "--spp", 4, cwd=moved / "captures").returncode
        == 0
    )


def test_a_path_is_found_again_through_a_linked_folder(cli, tmp_path):
    (tmp_path / "far" / "away").mkdir(parents=True)
    (tmp_path / "out").symlink_to(tmp_path / "far" / "away")
    write_pfm(tmp_path / "space.pfm", np.ones((4, 8, 3)))
    (tmp_path / "sky.toml").write_text(QUICK_SKY + "environment.image = 'space.pfm'")
    cli("render", "sky.toml", "--spp", 2, "-o", "out/a.exr")
    assert cli("render", "out/a.exr", "--spp", 2, "-o", "b.exr").returncode == 0


def test_an_image_that_holds_an_absolute_path_still_opens(tmp_path):
    write_pfm(tmp_path / "space.pfm", np.ones((4, 8, 3)))
    scene = airlight.Scene(environment={"image": tmp_path / "space.pfm"})
    assert str(tmp_path) in scene.to_toml()
    (tmp_path / "old").mkdir()
    OpenEXR.File({"airlight:scene": scene.to_toml()}, {"RGB": np.ones((2, 2, 3), "f")}).write(
        str(tmp_path / "old/a.exr")
    )
    assert airlight.Scene.load(tmp_path / "old/a.exr") == airlight.Image.read(tmp_path / "old/a.exr").scene == scene


def test_what_a_library_prints_does_not_spoil_json(cli, tmp_path):
    """OpenVDB prints a warning for a file whose version is newer than its own."""
    grid = bytearray((ROOT / "tests" / "clouds" / "grids" / "ramp.vdb").read_bytes())
    grid[8] += 1
    (tmp_path / "new.vdb").write_bytes(grid)
    (tmp_path / "sky.toml").write_text(QUICK_SKY + "clouds = { shape = 'grid', file = 'new.vdb' }\nprobe = [{}]")
    result = cli("probe", "sky.toml", "--spp", 2, "--json")
    assert json.loads(result.stdout)["samples"] == 2


def test_the_report_does_not_grow_with_the_suite_and_takes_any_name(cli, tmp_path):
    (tmp_path / "a\ufffe\uffff.toml").write_text(
        QUICK_SKY.replace("[16, 12]", "[640, 360]") + "atmosphere.preset = 'none'"
    )
    write_pfm(tmp_path / "a\ufffe\uffff.pfm", np.ones((360, 640, 3)))
    cli("validate", ".", "--images", ".", "--update", "--spp", 1)
    assert [case.get("name") for case in ElementTree.parse(tmp_path / "report/junit.xml").iter("testcase")] == ["a??"]
    alone = (tmp_path / "report/report.html").stat().st_size
    for i in range(7):
        for kind in ("{}.toml", "{}.pfm", "reference/{}.exr"):
            shutil.copy(tmp_path / kind.format("a\ufffe\uffff"), tmp_path / kind.format(i))
    assert cli("validate", ".", "--images", ".").returncode == 3
    assert (tmp_path / "report/report.html").stat().st_size < 2 * alone


@pytest.mark.parametrize("command", ["render -o a.exr", "render -o a.exr --method realtime", "validate"])
def test_an_image_that_cannot_fit_in_memory_is_refused_by_its_key(cli, tmp_path, command):
    (tmp_path / "sky.toml").write_text("camera.resolution = [11000, 11000]")
    limit = 4 * 2**30
    result = cli(
        *command.split(), "sky.toml", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
    )
    assert result.returncode == 2
    assert "camera.resolution = [11000, 11000] would take" in result.stderr
