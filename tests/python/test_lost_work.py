"""No command spoils an input, and one that is cut short never leaves less than there was."""

import json
import signal

import numpy as np
import pytest
from conftest import ROOT
from sessions import ENDLESS, QUICK_SKY, contents, cut_short, disk_of, finish, is_busy, start, wait_until

import airlight

pytestmark = pytest.mark.filterwarnings("ignore:.*(error bars|no sample)")
RENDER = ("render", "sky.toml", "-o", "a.exr")
#: A sample takes about a millisecond, so none of these is finished while a test lasts.
SLOW_SKY = "spectrum.mode = 'rgb'\nclouds = { shape = 'uniform', extinction_per_km = 60 }\n"


@pytest.fixture(autouse=True)
def scene(tmp_path):
    (tmp_path / "sky.toml").write_text(QUICK_SKY)


def samples_in(file):
    return airlight.Image.read(file).metadata["samples"]


@pytest.mark.parametrize(
    "command",
    [
        "render uses.toml -o space.exr",
        "render uses.toml -o ./link.exr",
        "render uses.toml -o heights.png",
        "render uses.toml -o a.exr -o paint.png",
        "render uses.toml -o 'space#.exr' --frames 2 --set environment.image=space1.exr",
        "render old.exr -o old.exr",
        "converge uses.toml -o albedo.csv",
        "compare old.exr old.exr --mask heights.png -o heights.png",
        "scene uses.toml -o albedo.csv",
        "merge old.exr -o old.exr",
        "validate sky.toml --images . --references . --update",
        "validate uses.toml -o . --set environment.image=uses-reference.exr",
        "bake sky.toml --method reference --table transmittance -o . --set environment.image=transmittance.exr",
    ],
)
def test_an_output_that_names_an_input_is_refused(cli, tmp_path, command):
    image = airlight.render(tmp_path / "sky.toml", spp=2)
    for name in ("old", "sky", "space", "space1", "uses-reference", "transmittance"):
        image.save(tmp_path / f"{name}.exr")
    for name in ("heights", "paint"):
        image.save(tmp_path / f"{name}.png")
    (tmp_path / "link.exr").symlink_to("space.exr")
    (tmp_path / "albedo.csv").write_text("400,0.2\n700,0.3\n")
    (tmp_path / "wall.mtl").write_text("newmtl a\nmap_Kd paint.png\n")
    (tmp_path / "wall.obj").write_text("mtllib wall.mtl\nusemtl a\nv 9 0 0\nv 9 1 0\nv 9 0 1\nf 1 2 3\n")
    (tmp_path / "uses.toml").write_text(
        f"{QUICK_SKY}environment.image = 'space.exr'\nplanet.albedo.file = 'albedo.csv'\n"
        "mesh = [{ type = 'heightmap', file = 'heights.png' }, { file = 'wall.obj' }]"
    )
    before = contents(tmp_path)
    result = cli(*command.replace("'", "").split())
    assert (result.returncode, "one of the inputs" in result.stderr) == (2, True), result.stderr
    assert contents(tmp_path) == before


def test_python_writes_over_no_input(tmp_path):
    airlight.Image.from_array(np.ones((4, 8, 3))).save(tmp_path / "space.exr")
    scene = airlight.Scene.load(tmp_path / "sky.toml").replace({"environment.image": "space.exr"})
    for spoil in (airlight.render(scene, spp=2).save, scene.save, lambda file: airlight.render(scene, checkpoint=file)):
        with pytest.raises(airlight.Error, match="one of the inputs"):
            spoil(tmp_path / "space.exr")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1])
def test_a_signal_saves_the_work_and_shows_in_the_exit_status(tmp_path, number):
    assert cut_short(tmp_path, number, *RENDER, *ENDLESS).returncode == 128 + number
    assert samples_in(tmp_path / "a.exr") > 2
    assert (tmp_path / "a.exr.checkpoint").exists()


def test_a_probe_prints_what_it_has(tmp_path):
    result = cut_short(tmp_path, signal.SIGTERM, "probe", "sky.toml", "--set", "probe=[{}]", "--json", *ENDLESS)
    assert (result.returncode, json.loads(result.stdout)["stopped_by"]) == (143, "interrupt")


def test_a_run_under_nohup_outlives_its_terminal(tmp_path):
    process = start(tmp_path, *RENDER, *ENDLESS, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    wait_until(process, lambda: is_busy(process))
    process.send_signal(signal.SIGHUP)
    process.send_signal(signal.SIGTERM)
    assert finish(process).returncode == 143


def test_a_signal_ends_a_sequence_and_spares_its_later_frames(cli, tmp_path):
    command = ("render", "sky.toml", "--frames", 3, "-o", "#.exr", "--set", "motion.sun_deg_per_s=[30, 0]")
    cli(*command, "--spp", 4)
    before = contents(tmp_path)
    assert cut_short(tmp_path, signal.SIGINT, *command, *ENDLESS).returncode == 130
    assert {file.name for file, now in contents(tmp_path).items() if now != before[file]} == {
        "1.exr",
        "1.exr.checkpoint",
    }


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_run_that_is_cut_short_replaces_nothing_better(cli, tmp_path, number):
    """The earlier run's count is forged, since the later one could otherwise catch up with it."""
    cli(*RENDER, "--spp", 4, "--no-checkpoint")
    image = airlight.Image.read(tmp_path / "a.exr")
    image.native.metadata = image.metadata | {"samples": 1e9}
    image.save(tmp_path / "a.exr")
    cli(*RENDER, "-o", "a.png", "--resume", "--spp", 4)
    before = contents(tmp_path)
    cut_short(tmp_path, number, *RENDER, "-o", "a.png", *ENDLESS, "--checkpoint-every", 0.01)
    assert contents(tmp_path) == before


def test_an_unfinished_render_of_another_scene_waits_beside_the_old_one(cli, tmp_path):
    cli(*RENDER, "--spp", 4)
    before = contents(tmp_path)
    other = (*RENDER, "--set", "sun.elevation_deg=40")
    result = cut_short(tmp_path, signal.SIGINT, *other, *ENDLESS)
    (aside,) = tmp_path.glob("a.partial-*.exr")
    assert aside.name in result.stderr
    assert before.items() <= contents(tmp_path).items()

    reached = samples_in(aside)
    assert cli(*other, "--resume", "--spp", 4).returncode == 0
    assert samples_in(tmp_path / "a.exr") == reached
    assert contents(tmp_path).keys() == before.keys()


@pytest.mark.parametrize("limit", [("--spp", 64), ("--error", 0.004)])
def test_a_better_image_wins_over_an_old_checkpoint(cli, tmp_path, limit):
    cli(*RENDER, "--spp", 4)
    cli(*RENDER, *limit, "--no-checkpoint")
    better = airlight.Image.read(tmp_path / "a.exr")
    assert (np.ptp(better.samples) > 0) == (limit[0] == "--error")
    assert cli(*RENDER, "--spp", 8, "--resume").returncode == 0
    resumed = airlight.Image.read(tmp_path / "a.exr")
    assert np.array_equal(resumed.samples, better.samples)
    assert resumed.error == pytest.approx(better.error, rel=1e-5)


def test_a_quick_look_spares_the_checkpoint_of_a_longer_run(cli, tmp_path):
    cli(*RENDER, "--spp", 64)
    cli(*RENDER, "--spp", 4)
    assert samples_in(tmp_path / "a.exr") == 4
    cli(*RENDER, "--spp", 4, "--resume")
    assert samples_in(tmp_path / "a.exr") == 64


def test_a_picture_alone_keeps_a_checkpoint_until_it_is_finished(cli, tmp_path):
    cli("render", "sky.toml", "-o", "a.png", "--spp", 2)
    assert not (tmp_path / "a.png.checkpoint").exists()
    cut_short(tmp_path, signal.SIGINT, "render", "sky.toml", "-o", "a.png", *ENDLESS)
    assert json.loads(cli("render", "sky.toml", "-o", "a.png", "--spp", 2, "--resume", "--json").stdout)["samples"] > 2


def test_the_image_is_written_when_its_checkpoint_does_not_fit(cli, tmp_path):
    result = cli(*RENDER, "--spp", 8, "--checkpoint-every", 0.01, preexec_fn=disk_of(16_000))
    assert (result.returncode, "no new checkpoint" in result.stderr) == (0, True)
    assert samples_in(tmp_path / "a.exr") == 8


@pytest.mark.parametrize("limit", [ENDLESS, ("--error", 0.01)])
def test_time_does_not_wait_for_every_pixel_and_the_gaps_are_never_taken_as_values(cli, tmp_path, limit):
    (tmp_path / "sky.toml").write_text(SLOW_SKY)
    assert cli(*RENDER, "--time", 0.2, *limit, timeout=120).returncode == 0
    image = airlight.Image.read(tmp_path / "a.exr")
    gaps = image.samples == 0
    assert 0 < gaps.sum() == image.metadata["unsampled_pixels"] < gaps.size
    assert not image.reliable[gaps].any()
    assert airlight.compare(image, image, tolerance=10).verdict == "inconclusive"

    cli("render", "sky.toml", "-o", "b.exr", "--time", 0.2, "--seed", 1)
    other = airlight.Image.read(tmp_path / "b.exr")
    merged = airlight.merge([image, other])
    assert np.array_equal(merged.samples, image.samples + other.samples)
    alone = (image.samples == 0) != (other.samples == 0)
    assert np.array_equal(merged.radiance[alone], np.where(gaps[..., None], other.radiance, image.radiance)[alone])


def test_an_update_goes_on_from_where_it_was_stopped(cli, tmp_path):
    for name, samples in {"a": 8, "b": 10**9}.items():
        (tmp_path / f"{name}.toml").write_text(QUICK_SKY.replace("24", f"{samples}\nvalidate.reference_error = 1e-9"))
        airlight.render(tmp_path / "sky.toml", spp=2).save(tmp_path / f"{name}.exr")
    update = ("validate", "a.toml", "b.toml", "--images", ".", "--update", "--tolerance", 1)
    process = start(tmp_path, *update)
    wait_until(process, lambda: is_busy(process, 1.5) and (tmp_path / "reference" / "a.exr").exists())
    process.send_signal(signal.SIGTERM)
    assert finish(process).returncode == 143
    verdicts = [scene["verdict"] for scene in json.loads((tmp_path / "report" / "report.json").read_text())["scenes"]]
    assert verdicts == ["pass", "inconclusive"]
    assert not (tmp_path / "reference" / "b.exr").exists()

    assert cli(*update, "--spp", 2).returncode == 0
    assert samples_in(tmp_path / "reference" / "a.exr") == 8
    assert samples_in(tmp_path / "reference" / "b.exr") > 8
    assert sorted(file.name for file in (tmp_path / "reference").iterdir()) == ["a.exr", "b.exr"]


def test_an_update_keeps_a_reference_with_less_noise_unless_it_is_wrong(cli, tmp_path):
    airlight.render(tmp_path / "sky.toml", spp=2).save(tmp_path / "sky.exr")
    update = ("validate", "sky.toml", "--images", ".", "--update", "--tolerance", 1)
    stored = tmp_path / "reference" / "sky.exr"
    for spp, kept in [(16, 16), (64, 64), (4, 64)]:
        assert cli(*update, "--spp", spp).returncode == 0
        assert samples_in(stored) == kept

    wrong = airlight.Image.read(stored)
    wrong.radiance[...] *= 1.2
    wrong.save(stored)
    result = cli(*update, "--spp", 16)
    assert (result.returncode, "differ by more than noise" in result.stderr) == (2, True)


def test_a_bake_replaces_no_traced_tables_and_no_other_programs_manifest(cli, tmp_path):
    cli("bake", "sky.toml", "--method", "reference", "--table", "transmittance=8x8", "-o", "truth")
    (tmp_path / "manifest.json").write_text('{"name": "my game"}')
    before = contents(tmp_path)
    for folder in ("truth", "."):
        assert "would be lost" in cli("bake", ROOT / "scenes" / "noon.toml", "-o", folder).stderr
    assert contents(tmp_path) == before


def test_a_bake_that_is_cut_short_keeps_its_finished_tables(tmp_path):
    command = ("bake", "sky.toml", "--method", "reference", "--table", "transmittance=8x8", "--table", "sky_view=8x8")
    assert cut_short(tmp_path, signal.SIGINT, *command, "-o", "truth", *ENDLESS).returncode == 130
    assert list(json.loads((tmp_path / "truth" / "manifest.json").read_text())["tables"]) == ["transmittance"]
