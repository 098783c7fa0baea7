import joblib
import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.studies import batches


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "_MOST_IN_LOCKSTEP", 3)


def results(sample, **running):
    studies = [fw.resample(sample, 30, 7, how, **running) for how in ("bootstrap", "normal")]
    test = fw.backtest(sample, 60, upper=0.4, **running)
    return np.concatenate([*(study.at(0.5).weights for study in studies), test.returns], axis=None)


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_workers_change_no_digit(sample, backend):
    shares = []
    with joblib.parallel_config(backend=backend):
        found = results(sample, n_jobs=2, progress=shares.append)
    np.testing.assert_array_equal(found, results(sample))
    assert shares[:3] == [0, 0.8, 1]


def test_a_dask_cluster_does_the_work(sample):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )  # fmt: skip
    with cluster, distributed.Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            found = results(sample)
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    np.testing.assert_array_equal(found, results(sample))
    assert sum(done.values()) == 24
