"""Independent tasks, here or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from tqdm.auto import tqdm

from .running import hides_progress

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")


def gather(client: "Client | None", tasks: Sequence[Callable[[], Result]], progress: bool | None) -> Iterator[Result]:
    """The tasks' results in order. Dask repeats any task whose worker is lost, and each gives the same bits again."""
    if client is not None:
        # Only the waiting tasks hold the futures, so a result is freed once it is taken, and the rest on an error.
        tasks = [client.submit(task, pure=False).result for task in tasks]
    waiting = list(reversed(tasks))
    del tasks
    for _ in tqdm(range(len(waiting)), leave=False, delay=0.5, disable=hides_progress(progress)):
        yield waiting.pop()()
