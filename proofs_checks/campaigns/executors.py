"""The two `concurrent.futures` executors that a campaign can run on."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

from ssclass_exact import InputError
from ssclass_exact.errors import quote

_CONNECT_SECONDS = 10
_CLUSTER_BACKLOG = 10_000


@dataclass(frozen=True)
class Workers:
    """`jobs` local processes, by default one for each core; or the cluster at `scheduler`."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.scheduler is not None:
            raise InputError(
                "--jobs is for local processes and --scheduler for a cluster; give one"
            )

    @property
    def at_once(self) -> int:
        """How many jobs to hand over at a time. A cluster queues them itself."""
        return _CLUSTER_BACKLOG if self.scheduler else self.jobs or _cores()

    def executor(self) -> AbstractContextManager[Executor]:
        return _cluster(self.scheduler) if self.scheduler else _local_pool(self.at_once)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _local_pool(processes: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(processes, context, _serve_parent) as pool:
        try:
            yield pool
        except BaseException:  # on Ctrl-C, do not wait for the running jobs
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install this package's dask extra") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {quote(address)} ({error}); start one, or use --jobs"
        ) from None
    with client:
        yield client.get_executor(pure=False)
