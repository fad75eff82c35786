"""Writes the grids in tests/clouds/grids. It needs Debian's python3-openvdb and libnanovdb-tools.
The two damaged NanoVDB files there were found by scripts/fuzz.

/usr/bin/python3 scripts/make_cloud_grids.py
"""

import subprocess
from pathlib import Path

import numpy as np
import pyopenvdb as vdb
from numpy.typing import NDArray

from benchmarks.puffs import puffs

FOLDER = Path(__file__).resolve().parents[1] / "tests" / "clouds" / "grids"


def write(file: str, voxel_size: float = 1, **grids: NDArray[np.float32]) -> None:
    made = []
    for name, values in grids.items():
        grid = vdb.FloatGrid()
        grid.name = name
        grid.transform = vdb.createLinearTransform(voxel_size)
        grid.copyFromArray(np.ascontiguousarray(values), ijk=(-3, 5, -2))
        made.append(grid)
    vdb.write(str(FOLDER / file), grids=made)


def write_placed(file: str, values: NDArray[np.float32], steps: list[list[float]], background: float = 0) -> None:
    """Each row of `steps` is where one index axis points."""
    grid = vdb.FloatGrid(background)
    grid.transform = vdb.createLinearTransform([*([*step, 0] for step in steps), [0, 0, 0, 1]])
    grid.copyFromArray(np.ascontiguousarray(values))
    vdb.write(str(FOLDER / file), grids=[grid])


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    ramp = np.fromfunction(lambda x, y, z: 1 + x + 10 * y + 100 * z, (4, 3, 2), dtype=np.float32)
    write("puffs.vdb", density=puffs())
    write("ramp.vdb", 0.25, temperature=-ramp, density=ramp)
    write("negative.vdb", density=np.where(ramp == 12, np.float32(-0.5), ramp))
    write("infinite.vdb", density=np.where(ramp == 12, np.float32(np.inf), ramp))
    write("undershoot.vdb", density=np.where(ramp == 12, np.float32(-1e-5), ramp))
    flags = vdb.BoolGrid()
    flags.copyFromArray(ramp > 0)
    vdb.write(str(FOLDER / "flags.vdb"), grids=[flags])
    write_placed("mirrored.vdb", ramp.transpose(2, 0, 1)[:, ::-1], [[0, 0, 0.25], [-0.25, 0, 0], [0, 0.25, 0]])
    write_placed("slanting.vdb", np.ones((40, 10, 2), np.float32), [[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])
    write_placed("endless.vdb", ramp, np.eye(3).tolist(), background=0.5)
    step = np.fromfunction(lambda x, _y, _z: np.where(x < 256, 2, 18), (512, 8, 16)).astype(np.float32)
    write_placed("step.vdb", step, np.diag([500 / 512, 500 / 8, 250 / 16]).tolist())
    write("empty.vdb", density=0 * ramp)
    for name, options in (("ramp.nvdb", ["--zip"]), ("ramp-fp16.nvdb", ["--blosc", "--fp16"])):
        command = ["nanovdb_convert", "--force", "--checksum", "full", *options, "--grid", "density"]
        subprocess.run([*command, str(FOLDER / "ramp.vdb"), str(FOLDER / name)], check=True)


if __name__ == "__main__":
    main()
