"""Running airlight, and reading what it prints."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SCENES = ROOT / "scenes"

Json = dict[str, Any]


@dataclass
class Airlight:
    path: Path

    def start(self, *arguments: object) -> subprocess.Popen[bytes]:
        return subprocess.Popen([self.path, *map(str, arguments), "--json"], stdout=subprocess.PIPE)

    def __call__(self, *arguments: object) -> Json:
        return result_of(self.start(*arguments))


def result_of(process: subprocess.Popen[bytes]) -> Json:
    output = process.communicate()[0]
    if process.returncode == 2:
        raise SystemExit("airlight failed")
    result: Json = json.loads(output)
    return result
