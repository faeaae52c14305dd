"""Maps independent pieces of work through an executor, in order and in bounded memory."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from .progress import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")

# More threads than this only queue for Python's lock, and crowd out BLAS's own.
_MOST_THREADS = 4
_TASKS_AHEAD_OF_A_CLUSTER = 64
_POLL_SECONDS = 0.1
_ALLOCATOR_HINT_BYTES = 30_000_000


def mapped(
    work: Callable[[Task], Result],
    tasks: Iterable[Task | None],
    count: int,
    progress: Progress,
    executor: Executor | None = None,
) -> Iterator[tuple[Task, Result]]:
    """Each task with its result. `tasks` is read in the caller's thread; None stands for nothing to do."""
    # glibc hands large freed blocks back to the system, and faults them in again for the next array, until it
    # has seen a block this large freed. The memory is never touched.
    np.empty(_ALLOCATOR_HINT_BYTES, dtype=np.uint8)
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    pool = executor or ThreadPoolExecutor(threads, thread_name_prefix="windkrige")
    ahead = _TASKS_AHEAD_OF_A_CLUSTER if executor else 2 * threads
    pending: deque[tuple[int, Task, Future[Result]]] = deque()

    def oldest() -> tuple[Task, Result]:
        index, task, future = pending[0]
        progress.advance(index / count)
        while not wait([future], _POLL_SECONDS).done:
            progress.advance(index / count)
        pending.popleft()
        return task, future.result()

    try:
        for index, task in enumerate(tasks):
            progress.advance((pending[0][0] if pending else index) / count)
            if task is not None:
                pending.append((index, task, pool.submit(work, task)))
            if len(pending) > ahead:
                yield oldest()
        while pending:
            yield oldest()
        progress.advance(1.0)
    finally:
        for _, _, future in pending:
            future.cancel()
        if executor is None:
            # A cancelled job returns at once; the tasks under way touch nothing but their own arrays.
            pool.shutdown(wait=False)


def cancellable(work: Callable[[], Result], progress: Progress) -> Result:
    """One long step on arrays, run aside so that cancelling need not wait for it."""
    return next(mapped(lambda _: work(), [0], 1, progress))[1]
