"""Seeded random sequences of commands, signals, deleted files and full disks, put to one suite.

AIRLIGHT_SESSIONS=100 runs so many of them.
"""

import json
import os
import random
import signal
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from sessions import ENDLESS, QUICK_SKY, contents, disk_of, finish, start, write_pfm

import airlight

pytestmark = pytest.mark.filterwarnings("ignore:.*(error bars|no sample|no light)")
NAMES = ("plain", "starry")
PATCH = np.ones((12, 16, 1))
PATCH[2:4, 4:6] = 1.3
#: What the engine draws, over the truth. Whichever was accepted, each of the others is a bug.
VERSIONS = {"right": 1, "bright": 1.08, "patch": PATCH, "dim": 0.002, "twice dim": 0.004, "black": 0}


class Session:
    def __init__(self, folder, seed):
        self.folder, self.random, self.log = folder, random.Random(seed), []
        for name in ("skies", "captures", "art"):
            (folder / name).mkdir()
        airlight.Image.from_array(np.full((4, 8, 3), 20.0)).save(folder / "art" / "stars.exr")
        self.albedos, self.drawn, self.accepted, self.truths = {}, {}, {}, {}
        for name in NAMES:
            self.write_scene(name, 0.3)
            self.truths[name] = airlight.render(self.scene(name), spp=64, seed=9).radiance
            self.capture(name, "right")

    def scene(self, name):
        return self.folder / "skies" / f"{name}.toml"

    def known(self, name):
        return self.folder / "captures" / f"{name}.known.json"

    def write_scene(self, name, albedo):
        stars = "environment.image = '../art/stars.exr'" if name == "starry" else ""
        self.scene(name).write_text(f"{QUICK_SKY}planet.albedo = {albedo}\n{stars}")

    def capture(self, name, version):
        self.drawn[name] = version
        write_pfm(self.folder / "captures" / f"{name}.pfm", self.truths[name] * VERSIONS[version])

    def change_a_capture(self):
        name = self.random.choice(NAMES)
        self.capture(name, self.random.choice([*VERSIONS, *[self.accepted.get(name, "right")] * 3]))

    def change_a_scene(self):
        self.write_scene(self.random.choice(NAMES), self.random.choice([0.3, 0.3001]))

    def delete_a_file(self):
        made = [
            file for pattern in ("skies/reference/*", "captures/*.json", "out*") for file in self.folder.glob(pattern)
        ]
        if made:
            self.random.choice(sorted(made)).unlink()

    def validate(self):
        options = [[], [], ["--update"], ["--update", "--accept"], ["--accept"], ["--spp", 2], ["--update", "--spp", 3]]
        self.run("validate", "skies", "--images", "captures", *self.random.choice(options), "--seed", self.seed())

    def render(self):
        output = self.random.choice(["out.exr"] * 5 + ["art/stars.exr"])
        options = self.random.choice([[], ["--resume"], ["--no-checkpoint"]])
        limits = ["--spp", self.random.choice([4, 40, 400]), "--checkpoint-every", 0.01, "--seed", self.seed()]
        self.run("render", "skies/starry.toml", "-o", output, *options, *limits)

    def seed(self):
        return self.random.choice([0, 0, 1])

    def run(self, *command):
        mishap = self.random.choice([None] * 4 + ["full disk", signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
        if isinstance(mishap, signal.Signals) and self.random.random() < 0.5:
            command += ENDLESS
        self.log.append((command, mishap))
        before, work = contents(self.folder), self.work()
        process = start(
            self.folder, *command, preexec_fn=disk_of(self.random.randrange(30_000)) if mishap == "full disk" else None
        )
        if isinstance(mishap, signal.Signals):
            time.sleep(self.random.uniform(0.1, 0.7))
            process.send_signal(mishap)
        status = finish(process).returncode
        self.log.append(status)
        if command[-2:] == ENDLESS:
            assert status in (2, 128 + mishap, -mishap)
        self.check_files(before, command, mishap)
        self.check_work(work, cut_short=status != 0)
        if command[0] == "validate":
            self.check_verdicts(before, status)

    def check_files(self, before, command, mishap):
        after = contents(self.folder)
        for name in NAMES:
            if after.get(self.known(name)) != before.get(self.known(name)):
                assert "--accept" in command and self.known(name) in after
                self.accepted[name] = self.drawn[name]
        for file in before:
            if file.suffix in (".toml", ".pfm") or file.parent.name == "art":
                assert after[file] == before[file]
        assert not any(str(self.folder).encode() in held for held in after.values())
        assert mishap == signal.SIGKILL or not any(file.suffix == ".part" for file in after.keys() - before.keys())

    def work(self):
        """Each image's render, its samples and its noise. That is relative, or the sun's pixels would settle it."""
        found = {}
        for file in [*self.folder.glob("out*.exr"), *self.folder.glob("skies/reference/*.exr")]:
            image = airlight.Image.read(file)
            found[file] = (
                (image.scene["planet.albedo"], image.metadata["seed"]),
                image.metadata["samples"],
                np.mean(image.error / image.radiance.clip(min=1)),
            )
        return found

    def check_work(self, before, cut_short):
        after = self.work()
        for file, (render, samples, noise) in before.items():
            if file.parent.name == "reference":
                (albedo, _), _, new_noise = after[file]
                assert albedo != render[0] or new_noise < 1.2 * noise
            elif cut_short and self.log[-1] != 2:
                assert any(other == render and more >= samples for other, more, _ in after.values()) or self.finished(
                    after
                )

    def finished(self, after):
        """A signal may come just after the last sample, and a finished render replaces what it was told to."""
        image = airlight.Image.read(self.folder / "out.exr")
        return image.metadata["stopped_by"] == "samples" and after[self.folder / "out.exr"][1] == self.asked()

    def asked(self):
        command = self.log[-2][0]
        return command[command.index("--spp") + 1]

    def check_verdicts(self, before, status):
        passed = set(NAMES) if status == 0 else set()
        report, junit = self.folder / "report" / "report.json", self.folder / "report" / "junit.xml"
        if report.exists() and report.read_bytes() != before.get(report):
            passed |= {
                scene["name"] for scene in json.loads(report.read_text())["scenes"] if scene["verdict"] == "pass"
            }
        if junit.exists() and junit.read_bytes() != before.get(junit):
            cases = ElementTree.parse(junit).iter("testcase")
            passed |= {case.get("name") for case in cases if case.find("failure") is case.find("error") is None}
        for name in passed:
            assert self.known(name).exists() and self.accepted[name] == self.drawn[name]


@pytest.mark.parametrize("seed", range(int(os.environ.get("AIRLIGHT_SESSIONS", 2))))
def test_no_bug_passes_no_input_changes_and_no_work_is_lost(tmp_path, seed):
    session = Session(tmp_path, seed)
    mend = ("validate", "skies", "--images", "captures", "--update", "--accept")
    assert finish(start(tmp_path, *mend)).returncode == 0
    session.accepted = dict(session.drawn)
    steps = [session.validate] * 4 + [session.render] * 3 + [session.change_a_capture] * 2
    try:
        for _ in range(40):
            session.random.choice([*steps, session.change_a_scene, session.delete_a_file])()
    except AssertionError:
        print(*session.log, session.drawn, session.accepted, sep="\n")
        raise
    # Whatever has happened, the suite can be mended, and then passes.
    assert finish(start(tmp_path, *mend)).returncode == 0
    assert finish(start(tmp_path, *mend[:4])).returncode == 0
