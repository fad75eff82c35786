"""Tools that some tests use, and that conda-forge lacks. On Debian, no test is skipped."""

import os
import shutil
from ctypes.util import find_library
from pathlib import Path

import pytest

IN_CONDA = (Path(os.environ.get("CONDA_PREFIX", "/none")) / "environment.yml").exists()
SHARE = Path(os.environ["CONDA_PREFIX"] if IN_CONDA else "/usr") / "share"


def needs(name):
    """A program, a library or a file. "viewer" is airlight's own, which the conda preset leaves out."""
    missing = name == "viewer" or not (shutil.which(name) or find_library(name) or Path(name).exists())
    return pytest.mark.skipif(IN_CONDA and missing, reason=f"{name} is not in this environment")
