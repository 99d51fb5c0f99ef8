"""Other processes to run a sweep in: on this machine's cores, or on a Dask cluster. Both are plain executors."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from downcomer._version import __version__
from downcomer.errors import CaseError

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_SECONDS, _WORKER_SECONDS = 10, 60


def cores() -> int:
    from loky import cpu_count  # type: ignore[import-untyped]

    return int(cpu_count())


def _prepare_worker() -> None:
    """A worker is killed at the end, which would leak Pyomo's named locks. Under "fork" they have no name."""
    import multiprocessing
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if "fork" in multiprocessing.get_all_start_methods():
        multiprocessing.set_start_method("fork", force=True)


@contextmanager
def local(workers: int) -> Iterator[tuple[Executor, int]]:
    """Unlike the standard library's, loky's workers do not run the user's script again as they start."""
    from loky import ProcessPoolExecutor

    executor = ProcessPoolExecutor(workers, env=_ONE_THREAD, initializer=_prepare_worker, timeout=60)
    try:
        yield executor, workers
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise CaseError('scheduler: Dask is not installed; run pip install "downcomer[dask]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        reason = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise CaseError(f"scheduler: no Dask scheduler answers at {address} ({reason}); check the address") from None

    def release() -> str | None:  # nested, so that it is sent whole to a worker that cannot import it
        try:
            from downcomer import _version
        except ImportError:
            return None
        return _version.__version__

    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise CaseError(f"scheduler: the cluster at {address} has no workers; start some") from None
        if others := {worker: found for worker, found in client.run(release).items() if found != __version__}:
            worker, found = others.popitem()
            has = f"Downcomer {found}" if found else "no Downcomer"
            raise CaseError(f"scheduler: the worker at {worker} has {has}; install {__version__} on every worker")
        executor = client.get_executor(pure=False)
        try:
            yield executor, len(client.nthreads())
        finally:
            executor.shutdown(wait=False)
