"""Runs tasks on a Dask cluster, which repeats the tasks of a worker that it loses."""

import operator
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from netfort import __version__
from netfort.errors import NetfortError, UsageError
from netfort.optimise import tally

Result = TypeVar("Result")

CONNECT_SECONDS = 30.0
WORKERLESS_SECONDS = 60.0


def run(
    address: str, tasks: Sequence[Callable[[], Result]], sizes: Sequence[int] = ()
) -> list[Result]:
    """The tasks' results, in order. Without tasks, this only checks the cluster."""
    try:
        import distributed
    except ImportError as error:
        raise UsageError("--scheduler needs Dask. Install netfort's `dask` extra.") from error
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise NetfortError(
            f"no Dask scheduler answers at {address}. Check the address, as in tcp://HOST:8786, "
            "or leave --scheduler out to solve on this machine."
        ) from error
    try:
        with client, client.as_current(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            _check_workers(client, address)
            futures = [client.submit(operator.call, task, pure=False) for task in tasks]
            _wait(client, address, futures, sizes)
            return client.gather(futures)
    except (OSError, CancelledError, distributed.KilledWorker) as error:
        raise NetfortError(
            f"the Dask cluster at {address} lost the work ({type(error).__name__}). "
            "See its logs, and whether its workers have enough memory."
        ) from error


def _check_workers(client: Any, address: str) -> None:
    # Nested, so that it is sent whole and also runs where netfort is not installed.
    def installed() -> str:
        try:
            import netfort
        except ImportError:
            return "no netfort"
        return netfort.__version__

    for worker, version in client.run(installed, on_error="ignore").items():
        if version != __version__:
            raise NetfortError(
                f"the Dask worker {worker} of {address} has {version}. "
                f"Install netfort {__version__} on every worker."
            )


def _wait(client: Any, address: str, futures: list[Any], sizes: Sequence[int]) -> None:
    """Return when all are done, or raise rather than wait for ever without a worker."""
    from distributed import wait

    worker_seen, counted = time.monotonic(), 0
    while not all(future.done() for future in futures):
        done = sum(size for size, future in zip(sizes, futures, strict=False) if future.done())
        tally.advance(done - counted)
        counted = done
        try:
            wait(futures, timeout=1)
        except TimeoutError:
            if client.nthreads():
                worker_seen = time.monotonic()
            elif time.monotonic() - worker_seen > WORKERLESS_SECONDS:
                raise NetfortError(
                    f"the Dask scheduler at {address} has had no worker for "
                    f"{WORKERLESS_SECONDS:.0f} s. Start one with `dask worker {address}`."
                ) from None
