"""Work on several cores, in processes that end with the one that started them."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from threadpoolctl import threadpool_limits

Batch = TypeVar("Batch")
Result = TypeVar("Result")

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def in_pool(
    function: Callable[[Batch], Result], batches: Iterable[Batch], workers: int
) -> Generator[tuple[Batch, Result], None, None]:
    """Each batch with its `function(batch)`, as they finish, on one thread each.

    One worker is this process itself. More need a function, batches and results that pickle.
    Closing the generator, or an error in any batch, stops the workers at once.
    """
    if workers < 2:
        with threadpool_limits(1):
            yield from ((batch, function(batch)) for batch in batches)
        return
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        futures = {pool.submit(function, batch): batch for batch in batches}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except BrokenProcessPool:
        raise OSError(
            "a solver process was stopped, perhaps for lack of memory; try --cores 1"
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    threadpool_limits(1)
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))  # for libraries not loaded yet
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    # Not `os.getppid`: under forkserver that is the server, which lives as long as its workers.
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
