"""Renders that lose their process, their disk or a worker."""

import os
import random
import shutil
import signal
import subprocess
import threading
import time

import numpy as np
import pytest
from conftest import PROGRAM, ROOT
from distributed import Client, LocalCluster
from sessions import disk_of

import airlight

FORMATS = ROOT / "tests" / "formats"


@pytest.fixture
def scene(tmp_path):
    made = airlight.Scene(spectrum={"mode": "rgb"}, camera={"resolution": [24, 16]})
    made.save(tmp_path / "sky.toml")
    return made


def same_bits(a, b):
    return np.array_equal(a.radiance, b.radiance) and np.array_equal(a.error, b.error)


@pytest.mark.parametrize("limit", [{"spp": 6000}, {"error": 0.035}])
def test_a_render_killed_at_random_moments_ends_with_the_same_bits(tmp_path, scene, limit):
    ((name, value),) = limit.items()
    command = [
        PROGRAM,
        "render",
        "sky.toml",
        "-o",
        "a.exr",
        "--estimator=plain",
        f"--{name}={value}",
        "--resume",
        "--checkpoint-every=0.02",
    ]
    checkpoint = tmp_path / "a.exr.checkpoint"
    moments = random.Random(1)
    for number in (signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGKILL):
        before = checkpoint.read_bytes() if checkpoint.exists() else b""
        process = subprocess.Popen(command, cwd=tmp_path)
        while process.poll() is None and (not checkpoint.exists() or checkpoint.read_bytes() == before):
            time.sleep(0.005)
        time.sleep(moments.uniform(0, 0.1))
        process.send_signal(number)
        assert process.wait() in (128 + signal.SIGTERM, -signal.SIGKILL)
    assert airlight.Image.read(tmp_path / "a.exr").metadata["stopped_by"] == "interrupt"
    subprocess.run(command, cwd=tmp_path, check=True)
    assert same_bits(airlight.Image.read(tmp_path / "a.exr"), airlight.render(scene, estimator="plain", **limit))


def test_a_disk_that_fills_spoils_no_earlier_file(cli, tmp_path, scene):
    command = ("render", "sky.toml", "-o", "a.exr", "--estimator=plain", "--resume")
    cli(*command, "--spp", 4)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    result = cli(*command, "--spp", 8, preexec_fn=disk_of(9000))
    assert result.returncode == 2
    assert "cannot write a.exr" in result.stderr
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_shards_from_the_command_merge_to_the_whole(cli, tmp_path, scene):
    for i in (1, 2):
        cli("render", "sky.toml", "--spp", 4, "--shard", f"{i}/2", "-o", f"{i}.exr")
    assert "missing: 1" in cli("merge", "2.exr", "-o", "all.exr").stderr
    assert "Merge the shards" in cli("compare", "1.exr", "2.exr").stderr
    assert cli("merge", "2.exr", "1.exr", "-o", "all.exr").returncode == 0
    assert same_bits(airlight.Image.read(tmp_path / "all.exr"), airlight.render(scene, spp=4))


def test_a_cluster_that_loses_a_worker_gives_the_same_image(scene):
    options = {"estimator": "plain", "spp": 4000}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        victim = cluster.workers[0].pid
        killed = threading.Event()

        def kill_midway():
            while not any(task.state == "memory" for task in list(cluster.scheduler.tasks.values())):
                time.sleep(0.002)
            os.kill(victim, signal.SIGKILL)
            killed.set()

        threading.Thread(target=kill_midway, daemon=True).start()
        image = airlight.render(scene, client=client, shards=16, **options)
        assert killed.is_set()
        swept = airlight.sweep(scene, {"sun.elevation_deg": [10, 20]}, client=client, estimator="plain", spp=50)
    assert same_bits(image, airlight.render(scene, **options))
    assert np.array_equal(swept.radiance[0], airlight.render(scene, estimator="plain", spp=50).radiance)


@pytest.mark.parametrize("release", sorted(FORMATS.iterdir()), ids=lambda path: path.name)
def test_the_files_of_every_release_still_open(cli, tmp_path, release):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    stored = airlight.Image.read(tmp_path / "reference" / "sky.exr")
    assert stored.scene == airlight.Scene.load(tmp_path / "sky.toml")
    assert cli("validate", "sky.toml").returncode == 0

    (tmp_path / "sky.exr.checkpoint").rename(tmp_path / "more.exr.checkpoint")
    assert cli("render", "sky.toml", "-o", "more.exr", "--resume", "--spp", 2).returncode == 0
    assert same_bits(airlight.Image.read(tmp_path / "more.exr"), stored)

    # Old samples and new ones make one estimate, whose error bars hold against a fresh render.
    (tmp_path / "again.exr.checkpoint").write_bytes((release / "sky.exr.checkpoint").read_bytes())
    assert cli("render", "sky.toml", "-o", "again.exr", "--resume", "--spp", 256).returncode == 0
    resumed, fresh = airlight.Image.read(tmp_path / "again.exr"), airlight.render(stored.scene, spp=256, seed=7)
    assert resumed.metadata["samples"] == 256
    assert (np.abs(resumed.radiance - fresh.radiance) <= 2 * np.hypot(resumed.error, fresh.error)).mean() > 0.88
    assert stored.reliable.all()
    assert airlight.merge([stored, fresh]).metadata["samples"] == 256 + stored.metadata["samples"]

    baked = {"realtime.sky": "precomputed", "realtime.baked_sun": "fixed", "realtime.baked": FORMATS / "1" / "baked"}
    drawn = airlight.render(stored.scene.replace(baked), "realtime")
    assert np.median(drawn.radiance / stored.radiance) == pytest.approx(1, abs=0.03)


def test_a_newer_format_is_refused(tmp_path):
    image = (FORMATS / "1" / "reference" / "sky.exr").read_bytes()
    field = b"airlight:format_version\0int\0\4\0\0\0"
    (tmp_path / "new.exr").write_bytes(image.replace(field + b"\1", field + b"\x09"))
    with pytest.raises(airlight.Error, match="newer"):
        airlight.Image.read(tmp_path / "new.exr")
    with pytest.raises(airlight.Error, match="newer"):
        airlight.Scene(format_version=9)
