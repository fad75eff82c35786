import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / "build" / "airlight"
os.environ["PYTHONPATH"] = str(ROOT / "build" / "python")  # for the scripts and workers that tests start


def run_airlight(*arguments, cwd=None, **options):
    return subprocess.run([PROGRAM, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, **options)


@pytest.fixture
def cli(tmp_path):
    return lambda *arguments, **options: run_airlight(*arguments, cwd=tmp_path, **options)
