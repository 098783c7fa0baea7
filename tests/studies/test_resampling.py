import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import OAS

import frontier_widget as fw
from frontier_widget.errors import ArbitrageError
from frontier_widget.studies import batches, traces
from tests.problems import awkward, sampled

pytestmark = pytest.mark.filterwarnings("error::frontier_widget.FrontierWarning")

EVEN = np.full(6, 1 / 6)
KEYWORDS = [
    {},
    {"upper": 0.25, "block": 6},
    {"lower": None, "method": "normal"},
    {"constraints": [fw.Constraint(assets=["A", "B"], lower=0.2, upper=0.4)]},
    {"benchmark": EVEN},
    {"holdings": EVEN, "buy_cost": 0.02, "sell_cost": 0.01},
    {"lower": -0.5, "short_cost": 0.02, "max_gross": 1.6},
    {"factored": True, "shrinkage": "ledoit_wolf"},
    {"shrinkage": "constant_correlation", "mean_shrinkage": "bayes_stein", "half_life": 24},
    {"shrinkage": OAS()},
]


def at_position(frontier, position):
    bottom, top = frontier.min_variance().mean, frontier.max_return().mean
    return frontier.at(mean=bottom + position * (top - bottom))


def drawn(study, draw):
    return study._traces.tracer.histories.returns(range(draw, draw + 1))[0][0]


@pytest.mark.parametrize("keywords", KEYWORDS, ids=lambda keywords: " ".join(keywords))
def test_draws_agree_with_their_own_problems(sample, keywords):
    study = fw.resample(sample, 4, **keywords)
    cut = study.frontier.max_return().mean if study.frontier.is_cut else None
    promised = study.at(0.4)
    for i, (problem, frontier) in enumerate(zip(study.problems, study.frontiers, strict=True)):
        expected = problem.solve(cut)
        assert problem.verify(frontier) and frontier.is_net == expected.is_net
        np.testing.assert_allclose(frontier.corners, expected.corners, atol=1e-9)
        np.testing.assert_allclose(
            promised.weights[i], at_position(expected, 0.4).weights, atol=1e-9
        )
        valued = problem.evaluate(promised.weights[i])
        assert (promised.mean[i], promised.std[i]) == pytest.approx((valued.mean, valued.std))


@pytest.mark.parametrize("seed", range(40))
def test_draws_of_awkward_problems_pass_verify(seed):
    _, mean, cov, limits = awkward(seed, most_assets=8)
    try:
        with warnings.catch_warnings(action="ignore"):
            study = fw.resample(fw.Problem(mean, cov, **limits), 3, periods=40)
    except ArbitrageError:
        return
    for i in study.solved:
        problem, frontier = study.problems[i], study.frontiers[i]
        expected = problem.solve()
        assert problem.verify(frontier)
        if expected.is_cut and frontier.is_cut:
            expected = expected.cut(frontier.max_return().mean)
        np.testing.assert_allclose(
            frontier.corners, expected.corners, atol=1e-7 * problem.limits.unit
        )


def test_least_variance_is_promised_too_low_and_delivered_too_high():
    periods, n = 30, 8
    problem = fw.Problem(*sampled(np.random.default_rng(0), n), lower=None)
    study = fw.resample(problem, 3000, periods=periods, periods_per_year=12)
    least = study.frontier.min_variance().variance
    for portfolios, expected in (
        (study.at(0), (periods - n) / (periods - 1)),
        (study.delivered(0), (periods - 2) / (periods - n - 1)),
    ):
        ratios = portfolios.variance / least
        assert abs(ratios.mean() - expected) < 3 * ratios.std() / np.sqrt(3000)


@pytest.mark.parametrize("factored", [False, True])
def test_normal_draws_have_the_moments_of_the_problem(sample, factored):
    problem = sample.replace(shrinkage="ledoit_wolf", factored=factored).problem()
    draw = fw.resample(problem, 1, periods=50_000, periods_per_year=12).problems[0]
    covs = [own.cov.to_dense() if factored else own.cov for own in (draw, problem)]
    np.testing.assert_allclose(draw.mean, problem.mean, atol=0.012)
    np.testing.assert_allclose(*covs, atol=0.001)


def test_blocks_are_runs_of_rows_that_keep_their_weights(returns):
    study = fw.resample(fw.Sample(returns, half_life=20), 5, block=10)
    rows = pd.Index(returns.A).get_indexer(drawn(study, 3)[:, 0])
    assert len(rows) == 72 and (np.diff(rows[:70].reshape(7, 10)) % 72 == 1).all()
    table, weights = returns.to_numpy()[rows], 0.5 ** ((71 - rows) / 20)
    np.testing.assert_allclose(study.problems[3].mean, 12 * np.average(table, 0, weights))
    np.testing.assert_allclose(study.problems[3].cov, 12 * np.cov(table.T, aweights=weights))


def test_draws_with_gaps_are_estimated_as_the_sample_is(returns):
    returns.iloc[:20, 0] = np.nan
    study = fw.resample(fw.Sample(returns, missing="pairwise"), 3)
    np.testing.assert_allclose(study.problems[2].cov, 12 * pd.DataFrame(drawn(study, 2)).cov())


@pytest.mark.parametrize("method", ["bootstrap", "normal"])
def test_a_seed_fixes_each_draw_whatever_else_changes(sample, method):
    def mean(draws=5, **keywords):
        return fw.resample(sample, draws, method=method, **keywords).problems[4].mean

    assert (mean() == mean(40, upper=0.3)).all() and (mean() != mean(seed=1)).all()


@pytest.mark.parametrize("limits", [{}, {"lower": None}])
def test_the_band_holds_the_quantiles_of_the_promises(sample, limits):
    study = fw.resample(sample, 41, **limits)
    least = np.median(study.at(0).std)
    band = study.band([least * 1.001, 0.16, 3.0], level=0.8)
    for std, found in band.iterrows():
        promises = []
        for frontier in study.frontiers:
            frontier = frontier.cut(100.0)
            is_low = std < frontier.min_variance().std
            reach = min(std, frontier.max_return().std)
            promises.append(np.nan if is_low else frontier.at(std=reach).mean)
        ordered = pd.Series(promises).sort_values(na_position="first")
        np.testing.assert_allclose(found, ordered.iloc[[4, 20, 36]])
    assert band.iloc[0].isna().tolist() == [True, False, False] and len(study.band()) == 40


def test_averages_and_summaries_come_from_the_positions(sample):
    study = fw.resample(sample, 30, upper=0.5)
    average, summary, weights = study.average(5), study.summary(5), study.at(0.75).weights
    np.testing.assert_allclose(average.weights[3], weights.mean(axis=0))
    assert (average.std >= study.frontier.at(mean=average.mean.clip(summary["mean"][0])).std).all()
    figures = [at_position(study.frontier, 0.75), study.at(0.75), study.problem.evaluate(weights)]
    expected = [np.mean(value) for own in figures for value in (own.mean, own.std)]
    np.testing.assert_allclose(summary.loc[0.75], expected)
    assert study.position_of(expected[0]) == pytest.approx(0.75)
    ranges = study.weight_ranges(0.75)
    np.testing.assert_allclose(ranges.T, np.quantile(weights, [0.05, 0.5, 0.95], axis=0))


def test_position_1_is_at_the_cut(sample):
    study = fw.resample(sample, 10, lower=None, cut_at=0.9)
    np.testing.assert_allclose(study.at(1).mean, 0.9)
    low = fw.resample(sample, 10, lower=None, cut_at=study.frontier.min_variance().mean + 1e-4)
    assert (low.at(1).mean >= low.at(0).mean).all() and "higher cut_at" in low.notes[-1]
    assert all(problem.verify(f) for problem, f in zip(low.problems, low.frontiers, strict=True))


def test_a_draw_without_an_answer_is_counted_and_explained(returns):
    short = fw.Sample(returns[:9], kind="returns")
    with pytest.warns(fw.FrontierWarning, match="of the 30 draws have no frontier") as caught:
        study = fw.resample(short, 30, lower=None)
    assert caught[0].filename == __file__
    assert sorted([*study.solved, *study.failures]) == list(range(30))
    assert len(study.at(0.5)) == len(study.solved) and study.band().notna().any(axis=None)
    draw, reason = next(iter(study.failures.items()))
    assert reason in study.warnings[0]
    with pytest.raises(fw.InputError):
        study.frontiers[draw]
    with pytest.raises(fw.InputError, match="None of the draws"):
        fw.resample(short, 3, lower=None, periods=3)


def test_weights_that_do_not_fit_are_traced_again(sample, monkeypatch):
    kept = pickle.loads(pickle.dumps(fw.resample(sample, 20)))
    monkeypatch.setattr(traces, "_BYTES_A_STUDY", 0)
    monkeypatch.setattr(traces, "_BYTES_AN_ASSET", 0)
    lean = fw.resample(sample, 20)
    assert lean._traces.batches[0].bundle.corners is None
    np.testing.assert_array_equal(lean.at(0.3).weights, kept.at(0.3).weights)
    np.testing.assert_allclose(lean.frontiers[-1].corners, kept.frontiers[-1].corners, atol=1e-12)


def test_memory_grows_more_slowly_than_the_covariances_would():
    n, rng = 60, np.random.default_rng(0)
    sample = fw.Sample(rng.normal(0.01, 0.05, (120, n)) + rng.normal(0, 0.04, (120, 1)))
    peaks = []
    for draws in (250, 500):
        tracemalloc.start()
        fw.resample(sample, draws).average()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 250 * n * n * 8 / 2


def test_many_assets_need_no_square_matrix():
    returns = np.random.default_rng(0).normal(0.01, 0.05, (24, 2000))
    sample = fw.Sample(returns, factored=True)
    tracemalloc.start()
    study = fw.resample(sample, 2)
    weights = study.at(0.5).weights
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000 * 2000 * 8 / 2
    np.testing.assert_allclose(weights[1], at_position(study.problems[1].solve(), 0.5).weights)


def test_progress_rises_to_1_and_can_stop_the_work(sample, monkeypatch):
    monkeypatch.setattr(batches, "_MOST_IN_LOCKSTEP", 4)
    shares = []
    fw.resample(sample, 10, progress=shares.append)
    assert shares == [0, 0.4, 0.8, 1]

    def stop(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fw.resample(sample, 100_000, progress=stop)


def test_yearly_moments_without_their_periods_are_warned_of(sample):
    with pytest.warns(fw.FrontierWarning, match="periods_per_year"):
        fw.resample(sample.problem(), 2, periods=60)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: fw.resample(s, 100_001), "draws.*100,000"),
        (lambda s: fw.resample(s, periods=10**8), "past the limit"),
        (lambda s: fw.resample(s, max_assets=3), "max_assets"),
        (lambda s: fw.resample(s.problem(min_weight=0.1), periods=60), "min_weight"),
        (lambda s: fw.resample(s.problem()), "periods="),
        (lambda s: fw.resample(s.problem(), method="bootstrap", periods=9), "no returns"),
        (lambda s: fw.resample(s, method="normal", block=3), "block"),
        (lambda s: fw.resample(s.problem(), periods=9, start="2012"), "needs a Sample"),
        (lambda s: fw.resample(s, block=73), "block"),
        (lambda s: fw.resample(s, drawz=3), "Did you mean draws"),
        (lambda s: fw.resample(s, seed=-1), "seed"),
        (lambda s: fw.resample(s, n_jobs=0), "n_jobs"),
        (lambda s: fw.resample(s.returns), r"fw.Sample\(source\)"),
        (lambda s: fw.resample(s, 2).at(50), "from 0"),
        (lambda s: fw.resample(s, 2).band([0.2], 90), "level"),
        (lambda s: fw.resample(s, 2).band([-1]), "stds"),
    ],
)
def test_bad_input_is_named(sample, call, message):
    with pytest.raises(fw.InputError, match=message):
        call(sample)
