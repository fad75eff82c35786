"""Drops changes and features from a trial for as long as it still fails, and says what is left."""

import copy
import dataclasses
import shlex
import time

from scene_files import to_toml

PLAIN = {
    ("spectrum",): {"mode": "rgb"},
    ("atmosphere",): {},
    ("planet", "radius_km"): 6360,
    ("render", "refraction"): False,
    ("render", "polarisation"): False,
}
OPTIONAL = [("fog",), ("environment",), ("render", "max_order"), ("planet", "ground_m")]


def features_of(trial):
    """Each is a change, or the path of a key or of an item in a list."""
    scene = trial.scene
    items = [(key, i) for key in ("clouds", "mesh", "light") for i in range(len(scene.get(key, [])))]
    optional = [path for path in OPTIONAL if path[-1] in holder_of(scene, path)]
    unusual = [path for path, plain in PLAIN.items() if holder_of(scene, path)[path[-1]] != plain]
    return [*(trial.changes if len(trial.changes) > 1 else ()), *items, *optional, *unusual]


def holder_of(scene, path):
    return scene if len(path) == 1 else scene[path[0]]


def without(trial, features):
    scene = copy.deepcopy(trial.scene)
    for path in sorted((feature for feature in features if isinstance(feature, tuple)), key=str, reverse=True):
        if path in PLAIN:
            holder_of(scene, path)[path[-1]] = PLAIN[path]
        else:
            del holder_of(scene, path)[path[-1]]
    if not scene["render"]["polarisation"]:
        scene["camera"].pop("polariser", None)
    return dataclasses.replace(trial, scene=scene, changes=tuple(one for one in trial.changes if one not in features))


def shrunk(trial, verdict, seconds):
    """It tries to drop half of the features at once, then each quarter, and so on, as in delta debugging."""
    deadline, features, dropped = time.monotonic() + seconds, features_of(trial), []
    groups = [features[: len(features) // 2], features[len(features) // 2 :]]
    while groups and time.monotonic() < deadline:
        group = groups.pop(0)
        smaller = without(trial, dropped + group)
        if smaller.changes and smaller.look(thorough=False).kind.replace("suspect", "differs") == verdict.kind:
            dropped += group
        elif len(group) > 1:
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    smallest = without(trial, dropped)
    confirmed = smallest.look(thorough=True)
    return (smallest, confirmed) if confirmed.kind == verdict.kind else (trial, verdict)


def title_of(trial):
    return f"seed {trial.seed}, {trial.renderer}: {' + '.join(change.name for change in trial.changes)}"


def report(trial, verdict, folder):
    """Also leaves it in the folder, with both scenes and their images."""
    folder.mkdir(parents=True, exist_ok=True)
    parts = [f"{title_of(trial)}\n{verdict.kind}: {verdict.detail}\nThe files are in {folder}\n"]
    for side, (name, scene) in enumerate(zip(("before", "after"), trial.scenes(), strict=True)):
        output = ["-o", f"{name}.exr"] if trial.command == "render" else []
        command = ["airlight", trial.command, f"{name}.toml", *output, *trial.options(trial.renderer, side, True)]
        parts.append(f"# {shlex.join(command)}\n{to_toml(scene, folder)}")
        (folder / f"{name}.toml").write_text(parts[-1])
    (folder / "report.txt").write_text("\n".join(parts))
    return "\n".join(parts)
