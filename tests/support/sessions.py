"""What the tests of whole runs share: a scene that is quick to trace, captures of it, and runs that are cut short."""

import resource
import subprocess
import time

import numpy as np
from conftest import PROGRAM

#: With one scattering there is no guide to solve.
QUICK_SKY = (
    "spectrum.mode = 'rgb'\nrender.max_order = 1\ncamera.resolution = [16, 12]\nvalidate.reference_samples = 24\n"
)
ENDLESS = ("--spp", "1e15")


def write_pfm(file, pixels, order="<"):
    header = f"PF\n{pixels.shape[1]} {pixels.shape[0]}\n{-1.0 if order == '<' else 1.0}\n"
    file.write_bytes(header.encode() + np.asarray(pixels[::-1], f"{order}f4").tobytes())


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def disk_of(size):
    """For `preexec_fn`: a disk that is full once a file has so many bytes."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def start(folder, *arguments, **options):
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def finish(process):
    try:
        out, err = process.communicate(timeout=120)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def wait_until(process, condition):
    while not condition():
        assert process.poll() is None, process.communicate()
        time.sleep(0.005)


def is_busy(process, seconds=0.7):
    """Whether it has had more CPU time than starting up takes."""
    with open(f"/proc/{process.pid}/stat") as file:
        return int(file.read().rpartition(")")[2].split()[11]) >= 100 * seconds


def cut_short(folder, number, *arguments, once=None, **options):
    """Sends a signal once a condition holds, or once the run is well under way."""
    process = start(folder, *arguments, **options)
    wait_until(process, once or (lambda: is_busy(process)))
    process.send_signal(number)
    return finish(process)
