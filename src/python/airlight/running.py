"""Long work: off the main thread, which shows its progress and can still be interrupted."""

import numbers
import sys
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Literal, TypeVar

from tqdm.auto import tqdm

from . import _core

Result = TypeVar("Result")
Estimator = Literal["fast", "plain"]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a render or a probe. `partial` is the result so far, with its true error bars."""

    def __init__(self, partial: object) -> None:
        super().__init__()
        self.partial = partial


def whole(name: str, value: float, least: int, most: int) -> int:
    if isinstance(value, numbers.Real) and least <= value <= most and value == int(value):
        return int(value)
    raise _core.Error(f"{name} must be a whole number from {least} to {most}, but is {value!r}")


def estimator_of(name: Estimator) -> _core.Estimator:
    if name not in _core.Estimator.__members__:
        raise _core.Error(f"estimator must be 'fast' or 'plain', but is {name!r}")
    return _core.Estimator[name]


def hides_progress(progress: bool | None) -> bool:
    """By default it shows on a terminal and in a notebook."""
    if progress is not None:
        return not progress
    in_view = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return not in_view or threading.current_thread() is not threading.main_thread()


def run(
    work: Callable[[_core.Sampling], Result],
    progress: bool | None,
    spp: float | None = None,
    error: float | None = None,
    time: float | None = None,
    seed: int = 0,
    threads: int = 0,
    shard: tuple[int, int] = (1, 1),
) -> Result:
    control = _core.Control()
    count = None if spp is None else whole("spp", spp, 1, 10**15)
    sampling = _core.Sampling(
        control, count, error, time, whole("seed", seed, 0, 2**64 - 1), whole("threads", threads, 0, 1024), shard
    )
    shape = "{l_bar}{bar}| {elapsed}, {remaining} left"
    with (
        ThreadPoolExecutor(1) as pool,
        tqdm(total=1, bar_format=shape, leave=False, delay=0.5, disable=hides_progress(progress)) as bar,
    ):
        future = pool.submit(work, sampling)
        try:
            while not wait([future], 0.1).done:
                bar.update(control.fraction - bar.n)
        except KeyboardInterrupt:
            control.stop()
            raise Interrupted(None if future.exception() else future.result()) from None
        finally:
            control.stop()
        return future.result()


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)
