"""How the tracer scales over threads and over wavelengths."""

import statistics

from .program import SCENES, Airlight, result_of

REPEATS = 7


def throughput(airlight: Airlight, options: list[str], processes: int = 1) -> float:
    """Samples of each probe in a second, summed over processes that run side by side."""
    running = [airlight.start("probe", SCENES / "noon.toml", "--time", 2, *options) for _ in range(processes)]
    return float(sum(result["samples"] / result["seconds"] for result in map(result_of, running)))


def report(label: str, ratios: list[float]) -> None:
    print(f"{label}: {statistics.median(ratios):.2f} (from {min(ratios):.2f} to {max(ratios):.2f})")


def run(airlight: Airlight) -> None:
    alone = ["--threads", "1"]
    report(
        "throughput of 2 threads over that of 2 processes",
        [throughput(airlight, ["--threads", "2"]) / throughput(airlight, alone, 2) for _ in range(REPEATS)],
    )
    one = [*alone, "--set", "spectrum.wavelengths_nm=[550]"]
    eight = [*alone, "--set", "spectrum.wavelengths_nm=[410, 450, 490, 530, 570, 610, 650, 690]"]
    report(
        "cost of 8 wavelengths over that of 1",
        [throughput(airlight, one) / throughput(airlight, eight) for _ in range(REPEATS)],
    )
