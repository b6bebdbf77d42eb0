"""Long jobs: progress bars, shown only once one is needed, and work on other processes."""

from __future__ import annotations

import math
import pickle
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

from .errors import InputError
from .language import tr, tr_as

T = TypeVar("T")
QUIET_SECONDS = 1.5
STEP = tr_as("progress bar", "step")
_inside = ContextVar("inside", default=False)


class Bar:
    """A tqdm bar that is made only when it is due.

    tqdm's own `delay` still makes widgets at once, and many quick fits would flood a notebook.
    """

    def __init__(self, wait: float, **options: Any) -> None:
        self._due, self._options, self._done = time.monotonic() + wait, options, 0
        self._shown: Any = None

    def update(self, steps: int = 1) -> None:
        self._done += steps
        if self._shown is not None:
            self._shown.update(steps)
        elif time.monotonic() >= self._due:
            from tqdm.auto import tqdm

            self._shown = tqdm(initial=self._done, leave=False, **self._options)

    def begin(self, description: str, total: int) -> None:
        """Start the next stage of a job whose whole length is not known in advance."""
        self._done, self._options = 0, self._options | {"desc": description, "total": total}
        if self._shown is not None:
            self._shown.set_description(description, refresh=False)
            self._shown.reset(total)
            self._shown.initial = 0

    def close(self) -> None:
        if self._shown is not None:
            self._shown.total = self._shown.n  # or a notebook keeps it, in red, as a failure
            self._shown.close()


@contextmanager
def bar(
    description: str, total: int | None = None, unit: str = STEP, minor: bool = False
) -> Iterator[Bar]:
    """Give a bar that appears after a short wait and clears itself at the end.

    `total` is the number of steps, or the most that a job which may stop early can take.
    A `minor` bar stays hidden while it is part of a larger job.
    """
    wait = math.inf if minor and _inside.get() else QUIET_SECONDS
    with _as_part(), closing(Bar(wait, desc=description, total=total, unit=str(unit))) as progress:
        yield progress


@contextmanager
def _as_part() -> Iterator[None]:
    before = _inside.set(True)
    try:
        yield
    finally:
        _inside.reset(before)


def _job(function: Callable[[Any], T], job: Any) -> T:
    with _as_part():  # a worker in another thread or process cannot see the bar
        return function(job)


def each(
    function: Callable[[Any], T],
    jobs: Sequence[Any],
    description: str,
    executor: Executor | None = None,
) -> list[T]:
    """Apply `function` to every job, in series or on an executor; results keep the jobs' order."""
    if executor is not None and not isinstance(executor, Executor):
        given = type(executor).__name__
        raise InputError(
            tr(
                "executor must be a concurrent.futures.Executor, but it is of type {given}. "
                "For a Dask client, pass client.get_executor().",
                given=given,
            )
        )
    results = []
    with bar(description, len(jobs), tr_as("progress bar", "job")) as progress:
        for result in _results(function, jobs, executor):
            results.append(result)
            progress.update()
    return results


def _results(
    function: Callable[[Any], T], jobs: Sequence[Any], executor: Executor | None
) -> Iterator[T]:
    pools = sys.modules.get("concurrent.futures.process")  # a browser's Python has none to import
    if executor is None:
        yield from map(function, jobs)
    elif pools is None or not isinstance(executor, pools.ProcessPoolExecutor):
        yield from executor.map(partial(_job, function), jobs)
    else:
        parcels = [_pack((function, job)) for job in jobs]
        try:
            yield from map(pickle.loads, executor.map(_packed_job, parcels))
        except BrokenExecutor:
            raise InputError(
                tr(
                    "The executor's processes stopped. In a script, put the work under `if "
                    '__name__ == "__main__":`. If it is there, they may have run out of memory: '
                    "make a new executor with fewer workers, or leave out executor."
                )
            ) from None


def _pack(content: Any) -> bytes:
    """A new process cannot find a notebook's functions by name, so cloudpickle sends their code."""
    import cloudpickle

    for dumps in (cloudpickle.dumps, pickle.dumps):  # a forked process can, whatever they use
        try:
            return dumps(content)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            reason = error
    raise _unsendable(reason)


def _packed_job(parcel: bytes) -> bytes:
    try:
        function, job = pickle.loads(parcel)
    except (AttributeError, ImportError) as error:
        raise _unsendable(error) from None
    return _pack(_job(function, job))


def _unsendable(reason: Exception) -> InputError:
    return InputError(
        tr(
            "The work cannot be sent to other processes: {reason}. A function of yours may use an "
            "open file or a widget. Give it only data, or leave out executor.",
            reason=reason,
        )
    )
