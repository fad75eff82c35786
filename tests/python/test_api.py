import gc
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from conftest import ROOT

import airlight

SMALL = {"spectrum": {"mode": "rgb"}, "camera": {"resolution": [12, 8]}, "probe": [{"name": "zenith"}]}


@pytest.fixture
def scene():
    return airlight.Scene(**SMALL)


def test_python_and_the_command_give_the_same_bits_and_messages(cli, tmp_path, scene):
    scene["sun.elevation_deg"] = np.float32(3)
    scene.save(tmp_path / "sky.toml")
    cli("render", "sky.toml", "--spp", 8, "--seed", 4, "-o", "sky.exr")
    image = airlight.render(tmp_path / "sky.toml", spp=8, seed=4)
    assert np.array_equal(image.radiance, airlight.Image.read(tmp_path / "sky.exr").radiance)
    assert airlight.Scene.load(tmp_path / "sky.exr") == scene == image.scene
    printed = json.loads(cli("probe", "sky.toml", "--spp", 50, "--json").stdout)["probes"][0]
    assert airlight.probe(scene, spp=50).error[0].tolist() == printed["std_error"]

    with pytest.raises(airlight.Error) as refusal:
        scene["sun.elevation"] = 1
    assert cli("probe", "sky.toml", "--set", "sun.elevation=1").stderr == f"airlight: {refusal.value}\n"
    assert scene["sun.elevation_deg"] == 3


def test_scenes_keep_odd_text_and_dependent_defaults(scene):
    name = 'a "b"\\ \n\x7f 😀'
    scene["probe.zenith.name"] = name
    assert pickle.loads(pickle.dumps(scene))["probe[0].name"] == name
    assert scene.replace({"realtime.quality": "low"})["realtime.sky_view_size"] == [96, 50]
    assert scene["atmosphere.constituent.aerosol.phase.g"] == 0.8


@pytest.mark.parametrize(
    "options",
    [
        {"spp": -1},
        {"spp": 1.5},
        {"error": float("nan")},
        {"seed": -1},
        {"estimator": "quick"},
        {"method": "gpu"},
        {"shard": (0, 2)},
    ],
)
def test_a_bad_option_is_an_error(scene, options):
    with pytest.raises(airlight.Error):
        airlight.render(scene, **options)


def test_arrays_are_views_that_outlive_their_image(scene):
    image = airlight.render(scene.replace({"render.layers": ["inscatter"]}), estimator="plain", spp=64)
    assert np.shares_memory(image.radiance, image.to_xarray().radiance.values)
    assert np.array_equal(pickle.loads(pickle.dumps(image)).layers["inscatter"][1], image.layers["inscatter"][1])
    assert image._repr_png_().startswith(b"\x89PNG")
    view, copy = image.error, image.error.copy()
    del image
    gc.collect()
    airlight.render(scene, estimator="plain", spp=64, seed=1)
    assert np.array_equal(view, copy)


def test_other_threads_run_during_a_render_and_ctrl_c_keeps_the_image(scene):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell starts background jobs with it ignored
    threading.Thread(target=lambda: (time.sleep(1), os.kill(os.getpid(), signal.SIGINT))).start()
    with pytest.raises(KeyboardInterrupt) as stop:
        airlight.render(scene, estimator="plain", spp=1e15)
    assert stop.value.partial.metadata["stopped_by"] == "interrupt"
    assert stop.value.partial.error.max() > 0


def test_progress_is_shown_on_request(scene, capsys):
    airlight.render(scene, estimator="plain", time=1, progress=True)
    assert "left" in capsys.readouterr().err


def test_a_sweep_is_labelled(scene):
    data = airlight.sweep(
        scene, {"sun.irradiance": [1, 2, 4], "planet.albedo": [0, [0.1, 0.2, 0.3]]}, estimator="plain", spp=200
    )
    assert data.radiance.dims == ("sun.irradiance", "planet.albedo", "probe", "channel")
    assert np.allclose(data.radiance.sel({"sun.irradiance": 4}), 4 * data.radiance.sel({"sun.irradiance": 1}))
    images = airlight.sweep(scene, {"sun.elevation_deg": [5, 50]}, camera=True, method="realtime")
    assert images.radiance.shape == (2, 8, 12, 3)


def test_arrays_compare_and_flip_grows_with_the_difference(scene):
    image = airlight.render(scene, "realtime")
    result = airlight.compare(image, image.radiance * 1.05, mask=np.eye(8, 12))
    assert not result
    assert result.regions["mask"].bias == pytest.approx([0.05] * 3, rel=1e-4)
    assert airlight.compare(image, image.radiance[::-1] * 7, scale="fit", flip=True)
    errors = [airlight.flip_error(image, image.radiance * gain).mean() for gain in (1, 1.1, 2)]
    assert errors[0] == 0
    assert errors[2] > 2 * errors[1] > 0


def test_every_python_example_in_the_docs_runs(tmp_path):
    for name in ("scenes", "reference"):
        (tmp_path / name).symlink_to(ROOT / name)
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    programs = ["\n".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)) for page in pages]
    assert any(programs)
    for program in filter(None, programs):
        (tmp_path / "example.py").write_text(program)
        subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)


@pytest.mark.parametrize("study", sorted((ROOT / "scripts" / "studies").glob("*.py")), ids=lambda path: path.stem)
def test_each_study_ends_in_a_plot(tmp_path, study):
    subprocess.run([sys.executable, study, tmp_path / "plot.png", "0.3"], check=True)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_unreliable_values_are_flagged_and_warned_of_everywhere(cli, tmp_path):
    scene = airlight.Scene(camera={"resolution": [6, 4]}, probe=[{"elevation_deg": 30}])
    with pytest.warns(UserWarning, match="24 pixels .* cannot be trusted"):
        few = airlight.render(scene, spp=2)
    assert not few.reliable.any()
    assert not pickle.loads(pickle.dumps(few)).reliable.any()
    assert not few.to_xarray().reliable.any()
    assert airlight.compare(few, few).unreliable == 24
    with pytest.warns(UserWarning, match="cannot be trusted"):
        airlight.merge([few])
    assert airlight.Image.from_array(few.radiance).reliable.all()

    with pytest.warns(UserWarning, match="1 probes .* cannot be trusted"):
        assert not airlight.probe(scene, spp=4).reliable[0]
    assert airlight.probe(scene, error=0.5).reliable[0]
    steps = airlight.converge(scene, spp=512, runs=8).steps
    assert steps.reliable[0] == 0
    assert steps.reliable[-1] > 0.8

    scene.save(tmp_path / "sky.toml")
    for samples, reliable in ((4, False), (4096, True)):
        run = cli("probe", "sky.toml", "--spp", samples, "--json")
        assert json.loads(run.stdout)["probes"][0]["reliable"] is reliable
        assert ("cannot be trusted" in run.stderr) is not reliable


def test_a_new_scene_with_the_same_atmosphere_is_not_set_up_again():
    def probed(**camera):
        start = time.process_time()
        scene = airlight.Scene(planet={"albedo": 0.123}, camera=camera, probe=[{"elevation_deg": 20}])
        return airlight.probe(scene, spp=64, threads=1).radiance, time.process_time() - start

    first, set_up = probed()
    again, seconds = min((probed(position_m=[100 * i, 0, 500]) for i in range(3)), key=lambda run: run[1])
    assert (again == first).all()
    assert seconds < set_up / 10
