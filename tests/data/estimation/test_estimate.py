import re
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.covariance import OAS, LedoitWolf
from sklearn.preprocessing import StandardScaler

import frontier_widget as fw
from tests.data.samples import MONTHLY

pytestmark = pytest.mark.filterwarnings("error")


def market(periods, assets):
    random = np.random.default_rng(0)
    shocks = random.normal(0.01, 0.05, (periods, assets)) + random.normal(0, 0.04, (periods, 1))
    return pd.DataFrame(shocks).add_prefix("S")


def test_sample_moments_are_labelled_and_annualised():
    mean, cov = fw.estimate(MONTHLY, periods_per_year=12)
    pd.testing.assert_series_equal(mean, 12 * MONTHLY.mean(), check_names=False, rtol=1e-13)
    pd.testing.assert_frame_equal(cov, 12 * MONTHLY.cov(), rtol=1e-12, atol=0)


@pytest.mark.parametrize("factored", [False, True])
@pytest.mark.parametrize("shape", [(60, 8), (10, 40), (30, 1), (2, 3)])
def test_both_forms_agree_with_numpy_and_scikit_learn(shape, factored):
    returns = market(*shape)
    for shrinkage, expected in (
        (None, np.cov(returns.T)),
        ("ledoit_wolf", LedoitWolf().fit(returns.to_numpy()).covariance_),
    ):
        mean, cov = fw.estimate(returns, periods_per_year=4, shrinkage=shrinkage, factored=factored)
        assert fw.Problem(mean, cov).assets == tuple(returns)
        np.testing.assert_allclose(cov.to_dense() if factored else cov, 4 * expected, atol=1e-15)


def test_the_factor_form_needs_no_square_matrix():
    returns = market(50, 5000)
    tracemalloc.start()
    fw.estimate(returns, shrinkage="ledoit_wolf", factored=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * 5000 * 8 / 10


def test_common_periods_name_the_asset_that_shortened_them():
    returns = MONTHLY.copy()
    returns.iloc[:10, 1] = returns.iloc[:3, 0] = np.nan
    with pytest.warns(fw.FrontierWarning, match="20 of the 30 periods: BBB") as caught:
        mean, cov = fw.estimate(returns)
    assert caught[0].filename == __file__
    np.testing.assert_allclose(mean, MONTHLY[10:].mean())
    np.testing.assert_allclose(cov, MONTHLY[10:].cov())


def test_pairwise_uses_all_the_data():
    returns = MONTHLY.copy()
    returns.iloc[:10, 1] = returns.iloc[-3:, 0] = np.nan
    mean, cov = fw.estimate(returns, missing="pairwise")
    np.testing.assert_allclose(mean, returns.mean())
    np.testing.assert_allclose(cov, returns.cov())


def test_pairwise_shrinkage_nears_the_complete_one():
    returns = market(400, 20)
    expected = LedoitWolf().fit(returns.to_numpy()).covariance_
    returns.loc[400, "S0"] = returns.S0.mean()  # changes one variance by one part in 401
    _, cov = fw.estimate(returns, missing="pairwise", shrinkage="ledoit_wolf")
    np.testing.assert_allclose(cov, expected, rtol=1 / 400)


def test_an_impossible_pairwise_matrix_is_repaired_and_says_so():
    """A moves with B and B with C, but C against A."""
    x, gap = [0.1, -0.1], [np.nan] * 2
    returns = pd.DataFrame({"A": x + gap + x, "B": x + x + gap, "C": gap + x + x[::-1]})
    values, vectors = np.linalg.eigh(returns.cov())
    with pytest.warns(fw.FrontierWarning, match="repaired"):
        _, cov = fw.estimate(returns, missing="pairwise")
    np.testing.assert_allclose(cov, vectors * values.clip(0) @ vectors.T, atol=1e-15)


APART = pd.DataFrame({"A": [0.1, 0.2, np.nan, np.nan], "B": [np.nan, np.nan, 0.1, 0.2]})


@pytest.mark.parametrize(
    ("returns", "options", "message"),
    [
        (APART, {}, "fewer than two periods: A"),
        (APART, {"missing": "pairwise"}, "A and B"),
        (APART, {"missing": "pairwise", "factored": True}, "no factor form"),
        (MONTHLY.assign(X=np.nan), {}, "fewer than two returns for X"),
        (MONTHLY.assign(X=np.inf), {}, "X at 2020-01-31.*infinite"),
        (MONTHLY.reset_index(), {}, "'Date'"),
        (MONTHLY[["AAA", "AAA"]], {}, "repeated"),
        ("prices.csv", {}, "read_returns"),
        ([0.1, 0.2], {}, "shape"),
        (np.zeros((2, 20_001)), {}, "factored=True"),
        (MONTHLY, {"shrinkage": "oas"}, "ledoit_wolf"),
        (MONTHLY, {"missing": "drop"}, "pairwise"),
        (MONTHLY, {"periods_per_year": 0}, "periods_per_year"),
    ],
)
def test_bad_input_is_named(returns, options, message):
    with pytest.raises(fw.InputError, match=message):
        fw.estimate(returns, **options)


def test_prices_in_place_of_returns_are_warned_of():
    with pytest.warns(fw.FrontierWarning, match="prices"):
        fw.estimate(100 * (1 + MONTHLY).cumprod())


SHRINKAGES = [None, "ledoit_wolf", "constant_correlation"]


def dense(cov):
    return cov.to_dense() if isinstance(cov, fw.FactorCovariance) else cov.to_numpy()


def with_gaps(returns, share):
    return returns.mask(np.random.default_rng(1).random(returns.shape) < share)


def constant_correlation(returns, weights):
    """Ledoit and Wolf's appendices A and B, entry by entry."""
    w = weights / weights.sum()
    x = returns - w @ returns
    s = x.T @ (w[:, None] * x)
    n, std = len(s), np.sqrt(np.diag(s))
    pairs = [(i, j) for i in range(n) for j in range(n) if i != j]
    r = np.mean([s[i, j] / std[i] / std[j] for i, j in pairs])
    target = np.where(np.eye(n), s, r * np.outer(std, std))
    error = np.einsum("t,ti,tj->ijt", w, x, x) - s[..., None] * w
    rho = sum(error[i, i] @ error[i, i] for i in range(n)) + sum(
        r / 2 * (std[j] / std[i] * error[i, i] + std[i] / std[j] * error[j, j]) @ error[i, j]
        for i, j in pairs
    )
    weight = np.clip((np.sum(error**2) - rho) / np.sum((target - s) ** 2), 0, 1)
    assert 0 < weight < 1
    return weight * target + (1 - weight) * s


@pytest.mark.parametrize("factored", [False, True])
@pytest.mark.parametrize("half_life", [None, 40])
@pytest.mark.parametrize("shape", [(90, 8), (20, 30)])
def test_constant_correlation_follows_the_paper(shape, half_life, factored):
    returns = market(*shape)
    returns.iloc[:, :4] += 2 * market(shape[0], 1).to_numpy()
    weights = 0.5 ** (np.arange(shape[0])[::-1] / (half_life or np.inf))
    options = {"shrinkage": "constant_correlation", "half_life": half_life, "factored": factored}
    _, cov = fw.estimate(returns, **options)
    np.testing.assert_allclose(dense(cov), constant_correlation(returns.to_numpy(), weights))


@pytest.mark.parametrize("assets", [1, 2])
def test_one_correlation_is_already_constant(assets):
    returns = market(30, assets)
    _, cov = fw.estimate(returns, shrinkage="constant_correlation")
    np.testing.assert_allclose(cov, returns.cov(ddof=0))


@pytest.mark.parametrize("factored", [False, True])
def test_a_half_life_agrees_with_pandas_whichever_way_the_dates_run(factored):
    weighted = MONTHLY.ewm(halflife=6)
    for returns in (MONTHLY, MONTHLY[::-1]):
        mean, cov = fw.estimate(returns, half_life=6, factored=factored)
        np.testing.assert_allclose(mean, weighted.mean().iloc[-1])
        np.testing.assert_allclose(dense(cov), weighted.cov().iloc[-3:])


def test_a_half_life_goes_with_pairwise_gaps():
    returns = with_gaps(market(200, 4), 0.1)
    mean, cov = fw.estimate(returns, half_life=50, missing="pairwise")
    np.testing.assert_allclose(mean, returns.ewm(halflife=50).mean().iloc[-1])
    np.testing.assert_allclose(cov, returns.ewm(halflife=50).cov().iloc[-4:])


@pytest.mark.parametrize("factored", [False, True])
@pytest.mark.parametrize(("shrinkage", "shape"), [(None, (60, 8)), ("ledoit_wolf", (20, 30))])
def test_bayes_stein_follows_jorion(shrinkage, shape, factored):
    returns, (periods, n) = market(*shape), shape
    plain, cov = fw.estimate(returns, shrinkage=shrinkage)
    inverse = np.linalg.inv(cov if shrinkage else cov * (periods - 1) / (periods - n - 2))
    grand = inverse.sum(axis=0) @ plain / inverse.sum()
    weight = (n + 2) / (n + 2 + periods * (plain - grand) @ inverse @ (plain - grand))
    mean, shrunk = fw.estimate(
        returns, periods_per_year=12, shrinkage=shrinkage, mean_shrinkage="bayes_stein",
        factored=factored,
    )  # fmt: skip
    np.testing.assert_allclose(mean, 12 * ((1 - weight) * plain + weight * grand))
    np.testing.assert_allclose(dense(shrunk), 12 * cov)


def test_bayes_stein_counts_a_clone_once():
    returns = market(60, 5)
    mean, _ = fw.estimate(returns.assign(Clone=returns.S0), mean_shrinkage="bayes_stein")
    np.testing.assert_allclose(mean[:5], fw.estimate(returns, mean_shrinkage="bayes_stein")[0])


def test_an_object_of_scikit_learn_is_used_and_left_as_it_was():
    fitter = OAS()
    _, cov = fw.estimate(MONTHLY, periods_per_year=12, shrinkage=fitter)
    assert not hasattr(fitter, "covariance_")
    np.testing.assert_allclose(cov, 12 * OAS().fit(MONTHLY).covariance_)


@pytest.mark.parametrize(
    "options",
    [
        *({"shrinkage": name, **form} for name in SHRINKAGES for form in (
            {}, {"factored": True}, {"missing": "pairwise"}, {"missing": "fill", "half_life": 30}
        )),
        {"shrinkage": OAS()},
        {"shrinkage": OAS(), "missing": "fill"},
    ],
    ids=str,
)  # fmt: skip
def test_cash_stays_riskless_and_changes_nothing_else(options):
    returns = with_gaps(market(60, 6), 0.05 if "missing" in options else 0)
    options = options | {"mean_shrinkage": "bayes_stein"}
    cash = pd.Series(1.003 ** np.arange(61)).pct_change().dropna().to_numpy()
    mean, cov = fw.estimate(returns.assign(Cash=cash), **options)
    alone = fw.estimate(returns, **options)
    assert not dense(cov)[-1].any() and mean["Cash"] == pytest.approx(0.003)
    np.testing.assert_allclose(mean[:-1], alone[0])
    np.testing.assert_allclose(dense(cov)[:-1, :-1], dense(alone[1]))


def test_cash_whose_price_was_rounded_keeps_its_tiny_risk():
    cash = pd.Series(100 * 1.003 ** np.arange(61)).round(2).pct_change().dropna().to_numpy()
    with warnings.catch_warnings(action="ignore"):  # it may pass for a riskless rate
        _, cov = fw.estimate(market(60, 6).assign(Cash=cash), shrinkage="ledoit_wolf")
    assert cov.loc["Cash", "Cash"] == pytest.approx(cash.var())


def test_filling_keeps_each_mean_and_variance():
    returns = with_gaps(market(80, 6), 0.05)
    mean, cov = fw.estimate(returns, missing="fill")
    np.testing.assert_allclose(mean, returns.mean())
    np.testing.assert_allclose(np.diag(cov), returns.var())
    std = returns.std().to_numpy()
    np.testing.assert_allclose(cov / np.outer(std, std), returns.fillna(returns.mean()).corr())


@pytest.mark.parametrize("shrinkage", SHRINKAGES)
def test_the_advice_on_scattered_gaps_works_without_a_square_matrix(shrinkage):
    returns = with_gaps(market(40, 4000), 0.02)
    for missing in ("common", "pairwise"):
        with pytest.raises(fw.InputError, match='missing="fill"'):
            fw.estimate(returns, missing=missing, factored=True)
    tracemalloc.start()
    mean, cov = fw.estimate(returns, shrinkage=shrinkage, missing="fill", factored=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000 * 4000 * 8 / 10
    assert fw.Problem(mean, cov).assets == tuple(returns)
    few = {"returns": returns.iloc[:, :60], "shrinkage": shrinkage, "missing": "fill"}
    np.testing.assert_allclose(dense(fw.estimate(**few, factored=True)[1]), fw.estimate(**few)[1])


HEDGED = market(40, 3).assign(
    S1=lambda r: -r.S0 + r.S1 / 9, S2=lambda r: r.S2 - r.S2.shift(1).fillna(0)
)


@pytest.mark.parametrize(
    ("returns", "options"),
    [
        (APART, {}),
        (APART, {"missing": "pairwise"}),
        (APART, {"missing": "pairwise", "factored": True}),
        (with_gaps(market(30, 60), 0.2), {}),
        (with_gaps(market(30, 60), 0.2), {"shrinkage": OAS()}),
        (with_gaps(MONTHLY, 0.1), {"shrinkage": OAS(), "missing": "pairwise"}),
        (MONTHLY, {"shrinkage": OAS(), "factored": True}),
        (MONTHLY, {"shrinkage": OAS(), "half_life": 6}),
        (market(10, 20), {"mean_shrinkage": "bayes_stein"}),
        (HEDGED, {"shrinkage": "constant_correlation", "factored": True}),
    ],
)
def test_following_the_advice_works(returns, options):
    with pytest.raises(fw.InputError) as caught:
        fw.estimate(returns, **options)
    name, value = re.findall(r'[Pp]ass (\w+)="(\w+)"', str(caught.value))[-1]
    with warnings.catch_warnings(action="ignore"):
        problem = fw.Problem(*fw.estimate(returns, **options | {name: value}))
    assert problem.verify(problem.solve())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shrinkage": OAS}, r"Write OAS\(\)"),
        ({"shrinkage": StandardScaler()}, "must have a covariance_"),
        ({"mean_shrinkage": "james_stein"}, "bayes_stein"),
        ({"half_life": 0}, "half_life"),
        ({"half_life": 0.01}, "periods, not years"),
        ({"halflife": 6}, "Did you mean half_life"),
    ],
)
def test_a_wrong_estimator_is_named(options, message):
    with pytest.raises(fw.InputError, match=message):
        fw.estimate(MONTHLY, **options)


@pytest.mark.parametrize("factored", [False, True])
def test_integer_labels_line_up_with_the_returns(factored):
    returns = MONTHLY.set_axis([10107, 14593, 11850], axis=1)
    weights = fw.solve(*fw.estimate(returns, factored=factored)).min_variance().to_series()
    assert list(weights.index) == list(returns) and (returns * weights).notna().all(axis=None)


def test_the_changes_of_a_volume_are_warned_of():
    random = np.random.default_rng(0)
    days = pd.bdate_range("2023", periods=250)
    close = 100 * random.normal(1, 0.01, 250).cumprod()
    download = pd.DataFrame({"Close": close, "Volume": random.lognormal(15, 0.4, 250)}, days)
    with pytest.warns(fw.FrontierWarning, match="Volume"):
        fw.estimate(download.pct_change())


def test_polars_and_arrow_tables_are_taken_with_their_dates():
    table = pl.from_pandas(MONTHLY.reset_index())
    for returns in (table, table.to_arrow()):
        pd.testing.assert_frame_equal(fw.estimate(returns)[1], fw.estimate(MONTHLY)[1])
