"""The viewer under Xvfb, driven by real input events. Its window's title says what it is doing."""

import os
import subprocess
import time

import numpy as np
import pytest
from conftest import PROGRAM, run_airlight
from needs import needs
from PIL import Image, ImageGrab

import airlight

pytestmark = needs("viewer")

SCENE = """
spectrum.mode = "rgb"
sun = { elevation_deg = 25, azimuth_deg = 90 }
camera = { position_m = [0, 0, 200], resolution = [128, 72] }
"""
# In the window: the picture, a patch of sky on each side of the wipe, and where the wipe starts.
PICTURE, LEFT, RIGHT, WIPE = (390, 40, 1260, 520), (420, 60, 620, 260), (1040, 60, 1240, 260), (827, 300)


@pytest.fixture(scope="module")
def display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


class Viewer:
    def __init__(self, display, folder, options):
        self.display, self.folder = display, folder
        self.environment = {**os.environ, "DISPLAY": display}
        self.process = subprocess.Popen([PROGRAM, "view", "sky.toml", *options], cwd=folder, env=self.environment)
        self.window = self.until(lambda: self.send("search", "--onlyvisible", "--name", "airlight: "))
        self.send("windowmove", self.window, 0, 0, "windowfocus", "--sync", self.window)

    def send(self, *words):
        return subprocess.run(
            ["xdotool", *map(str, words)], env=self.environment, capture_output=True, text=True
        ).stdout.strip()

    def until(self, condition):
        """The limit only keeps a failure from hanging."""
        deadline = time.monotonic() + 120
        while not (found := condition()):
            assert self.process.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
        return found

    def title(self):
        return self.send("getwindowname", self.window)

    def settle(self):
        self.until(lambda: "samples" in (title := self.title()) and "drawing" not in title)

    def grab(self, box):
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display), dtype=float)

    def until_changed(self, box, before, by):
        self.until(lambda: (now := self.grab(box)).mean() > 20 and np.abs(now - before).mean() > by)

    def hold(self, keys, condition):
        self.send("keydown", keys)
        self.until(condition)
        self.send("keyup", keys)

    def drag(self, start, end, condition=lambda: True, button=1):
        self.send("mousemove", *start, "sleep", 1, "mousedown", button, "sleep", 1, "mousemove", *end, "sleep", 1)
        self.until(condition)
        self.send("mouseup", button)

    def save(self):
        """Returns the scene, once both of its images are saved too."""
        self.settle()
        self.hold("ctrl+s", lambda: "and sky-view-realtime, and sky-view-reference" in self.title())
        return airlight.Scene.load(self.folder / "sky-view.toml")


@pytest.fixture
def start(display, tmp_path):
    (tmp_path / "sky.toml").write_text(SCENE)
    started = []

    def begin(*options):
        started.append(viewer := Viewer(display, tmp_path, options))
        viewer.settle()
        viewer.until(lambda: viewer.grab(LEFT).mean() > 20)
        return viewer

    yield begin
    for viewer in started:
        viewer.process.kill()
        viewer.process.wait()


def test_dragging_the_sun_changes_both_pictures_and_the_saved_scene_renders_the_same(start, tmp_path):
    viewer = start()
    left, right = viewer.grab(LEFT), viewer.grab(RIGHT)
    viewer.drag((500, 200), (605, 400), lambda: np.abs(viewer.grab(LEFT) - left).mean() > 15)
    scene = viewer.save()
    viewer.until_changed(RIGHT, right, 15)
    assert scene["sun.elevation_deg"] == pytest.approx(1.1, abs=1)
    assert scene["sun.azimuth_deg"] == pytest.approx(74, abs=1)

    for method in ("realtime", "reference"):
        result = run_airlight(
            "render", "sky-view.toml", "--method", method, "--spp", "16", "-o", f"{method}.exr", cwd=tmp_path
        )
        assert result.returncode == 0, result.stderr
    again, saved = (airlight.Image.read(tmp_path / name) for name in ("realtime.exr", "sky-view-realtime.exr"))
    assert np.array_equal(again.radiance, saved.radiance)
    again, saved = (airlight.Image.read(tmp_path / name) for name in ("reference.exr", "sky-view-reference.exr"))
    assert np.median(saved.radiance / again.radiance) == pytest.approx(1, abs=0.02)


def test_the_wipe_the_views_the_controls_and_the_camera_follow_the_user(start):
    viewer = start("--set", "realtime.multiple_scattering_factor=8")
    right = viewer.grab(RIGHT)
    viewer.drag(WIPE, (1255, 300), lambda: viewer.grab(RIGHT).mean() > right.mean() + 10)
    for key in "24561":
        before = viewer.grab(PICTURE)
        viewer.hold(key, lambda before=before: np.abs(viewer.grab(PICTURE) - before).mean() > 5)

    viewer.drag((100, 198), (60, 198))  # the sun's elevation
    viewer.drag((800, 300), (900, 300), button=3)
    viewer.send("keydown", "e", "sleep", 2, "keyup", "e")
    scene = viewer.save()
    assert scene["sun.elevation_deg"] == pytest.approx(15, abs=1)
    assert scene["camera.azimuth_deg"] == pytest.approx(82.5, abs=1)
    assert scene["camera.position_m"][2] > 220


def test_a_broken_scene_or_shader_shows_a_message_and_the_last_picture_stays(start, tmp_path):
    assert run_airlight("shaders", "glsl", cwd=tmp_path).returncode == 0
    viewer = start("--shaders", "glsl")
    good = viewer.grab(LEFT)
    (tmp_path / "sky.toml").write_text(SCENE + "planet.albdo = 1")
    viewer.until(lambda: "Did you mean planet.albedo" in viewer.title())
    shader = tmp_path / "glsl" / "march.glsl"
    shader.write_text("oops\n" + shader.read_text())
    viewer.until(lambda: "march.glsl" in viewer.title())
    assert np.array_equal(viewer.grab(LEFT), good)

    (tmp_path / "sky.toml").write_text(SCENE.replace("= 25", "= -3"))
    viewer.until_changed(LEFT, good, 15)
    assert "albedo" not in viewer.title()


def test_saving_spares_the_files_of_an_earlier_session(start, tmp_path):
    (tmp_path / "sky-view-reference.exr").write_text("precious")
    viewer = start()
    viewer.hold("ctrl+s", lambda: "Saved sky-view-2.toml" in viewer.title())
    assert (tmp_path / "sky-view-reference.exr").read_text() == "precious"


def test_a_sky_of_ones_own_is_drawn_again_when_its_file_is_saved(start, tmp_path):
    shader = tmp_path / "mine.glsl"
    shader.write_text("vec3 sky(vec3 origin, vec3 direction, vec3 sun) {\n return vec3(0, 9000, 0); }")
    viewer = start("--set", "realtime.shader.file=mine.glsl")
    shader.write_text(shader.read_text().replace("0, 9000", "oops, 0"))
    viewer.until(lambda: "mine.glsl:2" in viewer.title())
    shader.write_text(shader.read_text().replace("oops", "9000"))
    viewer.until(lambda: (colour := viewer.grab(LEFT).mean(axis=(0, 1)))[0] > 100 > colour[1])


def test_it_leaves_in_the_middle_of_a_render_that_would_take_hours(start):
    viewer = start()
    (viewer.folder / "sky.toml").write_text(SCENE.replace("[128, 72]", "[1920, 1080]") + "clouds.coverage = 1")
    viewer.until(lambda: "tracing" in viewer.title())
    viewer.send("keydown", "ctrl+q")
    status = viewer.process.wait(60)
    viewer.send("keyup", "ctrl+q")
    assert status == 0


def test_it_takes_a_screenshot_and_needs_a_display(display, tmp_path, monkeypatch):
    (tmp_path / "sky.toml").write_text(SCENE)
    monkeypatch.setenv("DISPLAY", display)
    assert run_airlight("view", "sky.toml", "--frames", "2", "--screenshot", "window.png", cwd=tmp_path).returncode == 0
    red, _, blue = np.asarray(Image.open(tmp_path / "window.png").crop(RIGHT)).mean(axis=(0, 1))
    assert blue > red > 20

    monkeypatch.delenv("DISPLAY")
    result = run_airlight("view", "sky.toml", cwd=tmp_path)
    assert (result.returncode, "no display" in result.stderr) == (2, True)
