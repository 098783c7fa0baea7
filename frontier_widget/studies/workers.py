"""Shares a study's batches among joblib's workers."""

from collections.abc import Callable
from typing import TypeVar

from joblib import Parallel, delayed
from joblib.parallel import get_active_backend

from .requirements import Running

_Result = TypeVar("_Result")
Tick = Callable[[int], None]

_BATCHES_A_WORKER = 4  # between two reports of progress


def run_all(
    work: Callable[[range, Tick | None], _Result], runs: list[range], running: Running
) -> list[_Result]:
    """`work` for each of the runs, in order."""
    results: list[_Result] = []

    def tick(done: int) -> None:
        """`done` counts within the run that is under way."""
        if running.progress is not None:
            running.progress((runs[len(results)].start + done) / runs[-1].stop)

    tick(0)
    backend, configured = get_active_backend()
    workers = backend.effective_n_jobs(running.n_jobs or configured or 1)  # Dask takes all it has
    if workers <= 1:
        for run in runs:
            result = work(run, tick)
            tick(len(run))
            results.append(result)
        return results
    # In waves, since not every back end hands over results as they come, or can be stopped.
    wave = len(runs) if running.progress is None else _BATCHES_A_WORKER * workers
    with Parallel(running.n_jobs, batch_size=1, max_nbytes=None) as parallel:
        for first in range(0, len(runs), wave):
            *earlier, last = parallel(
                delayed(work)(run, None) for run in runs[first : first + wave]
            )
            results += earlier
            tick(len(runs[len(results)]))
            results.append(last)
    return results
