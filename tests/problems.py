"""Seeded awkward problems: any kind of market, with any twists, under any limits.

Limits are drawn around a portfolio that meets them all, so every problem is feasible.
"""

import numpy as np

import frontier_widget as fw


def sampled(rng, n, periods=None):
    periods = periods or 3 * n + 10
    returns = rng.normal(0.008, 0.06, (periods, n)) * rng.uniform(0.5, 1.5, n)
    returns += rng.normal(0, 0.04, (periods, 1)) * rng.uniform(0.3, 1.6, n)
    return returns.mean(0), np.atleast_2d(np.cov(returns.T))


def few_periods(rng, n):
    return sampled(rng, n, int(rng.integers(2, n + 2)))


def from_a_textbook(rng, n):
    std, rho = rng.choice([0.1, 0.2, 0.4], n), rng.choice([0.0, 0.25, 0.5, 1.0])
    return rng.choice([0.05, 0.1, 0.15], n), np.outer(std, std) * (rho + (1 - rho) * np.eye(n))


def small_integers(rng, n):
    loadings = rng.integers(-1, 3, (n, int(rng.integers(1, n + 3)))).astype(float)
    return rng.integers(0, 4, n).astype(float), loadings @ loadings.T


def fading_spectrum(rng, n):
    basis = np.linalg.qr(rng.normal(size=(n, n)))[0]
    root = basis * np.logspace(0, -rng.uniform(2, 8), n)
    return rng.normal(0.05, 0.03, n), root @ root.T


def yield_curve(rng, n):
    years = np.linspace(0.25, 30, n)
    correlation = np.exp(-((np.subtract.outer(years, years) / rng.uniform(5, 40)) ** 2))
    return 0.02 + 0.01 * np.log1p(years), 1e-4 * np.outer(years, years) * correlation


def mean_follows_beta(rng, n):
    cov = sampled(rng, n)[1]
    return 0.002 + 2 * cov @ rng.dirichlet(np.ones(n)), cov


def no_risk_at_all(rng, n):
    return rng.normal(0.03, 0.01, n).round(2), np.zeros((n, n))


MARKETS = [
    sampled, few_periods, from_a_textbook, small_integers, fading_spectrum, yield_curve,
    mean_follows_beta, no_risk_at_all,
]  # fmt: skip


def _mixed(mean, cov, recipes):
    mix = np.vstack([np.eye(len(mean)), recipes])
    return mix @ mean, mix @ cov @ mix.T


def clones(rng, mean, cov):
    return _mixed(mean, cov, np.eye(len(mean))[rng.integers(0, len(mean), 3)])


def near_clones(rng, mean, cov):
    n = len(mean)
    noise = 10.0 ** rng.uniform(-10, -3) * rng.normal(size=(3, n))
    return _mixed(mean, cov, np.eye(n)[rng.integers(0, n, 3)] + noise)


def funds(rng, mean, cov):
    return _mixed(mean, cov, rng.dirichlet(np.ones(len(mean)), 2))


def funds_with_fees(rng, mean, cov):
    mean, cov = funds(rng, mean, cov)
    mean[-2:] -= 0.01 * np.ptp(mean)
    return mean, cov


def inverse_and_leveraged(rng, mean, cov):
    return _mixed(mean, cov, np.outer([-1, 2, 3], np.eye(len(mean))[0]))


def cash_accounts(rng, mean, cov):
    rates = np.quantile(mean, rng.choice([0, 0.3, 1], int(rng.integers(1, 3))))
    return np.r_[mean, rates], np.pad(cov, (0, len(rates)))


def tied_returns(rng, mean, cov):
    return np.minimum(mean, np.quantile(mean, rng.choice([0, 0.5, 0.8]))), cov


def nearly_tied_returns(rng, mean, cov):
    gap = 10.0 ** rng.choice([-16, -14, -7, -6, -5]) * np.abs(mean).max()
    return tied_returns(rng, mean, cov)[0] + gap * rng.permutation(len(mean)), cov


def mixed_scales(rng, mean, cov):
    size = 10.0 ** rng.uniform(-3, 1, len(mean))
    return mean * size, cov * np.outer(size, size)


def other_units(rng, mean, cov):
    unit = 10.0 ** rng.integers(-8, 9)
    return mean * unit, cov * unit**2


def printed(rng, mean, cov):
    digits = rng.integers(8, 13)
    return mean, np.vectorize(lambda value: float(f"{value:.{digits}e}"))((cov + cov.T) / 2)


TWISTS = [
    clones, near_clones, funds, funds_with_fees, inverse_and_leveraged, cash_accounts, tied_returns,
    nearly_tied_returns, mixed_scales, other_units, printed,
]  # fmt: skip


def _room(rng, size=None):
    """Slack for a limit: often none, so that limits meet in one point."""
    return rng.choice([0.0, 0.05, 0.25], size)


def caps(rng, x, limits):
    limits["upper"] = np.abs(x).max() * rng.choice([1, 2, 4])


def bands(rng, x, limits):
    limits.update(lower=x - _room(rng, len(x)), upper=x + _room(rng, len(x)))


def short_sales(rng, x, limits):
    limits["lower"] = x.min() - rng.choice([0.25, 1.0, 5.0])


def unlimited_short_sales(rng, x, limits):
    limits["lower"] = np.where(rng.random(len(x)) < rng.choice([0.3, 1]), -np.inf, min(x.min(), 0))


def groups(rng, x, limits):
    for _ in range(rng.integers(1, 7)):
        member = 1.0 * (rng.random(len(x)) < 0.4)
        low, high = member @ x - _room(rng), member @ x + _room(rng)
        limit = fw.Constraint(coefficients=member, lower=low, upper=high)
        limits["constraints"] = limits.get("constraints", []) + [limit] * rng.integers(1, 3)


def rows_in_any_units(rng, x, limits):
    rows = rng.normal(size=(rng.integers(1, 2 * len(x)), len(x))).round(rng.choice([0, 8]))
    units = 10.0 ** rng.integers(-9, 10, len(rows))
    limits.update(A_ub=rows * units[:, None], b_ub=(rows @ x + _room(rng, len(rows))) * units)


def redundant_equalities(rng, x, limits):
    rows = rng.normal(size=(2, len(x))).round(rng.choice([0, 8]))
    rows = np.vstack([rows, rows.sum(0), 3 - rows[0], np.zeros(len(x))])
    limits.update(A_eq=rows, b_eq=rows @ x)


def gross(rng, x, limits):
    limits["max_gross"] = np.abs(x).sum() + rng.choice([0.0, 0.6, 3.0])
    limits.setdefault("lower", None)


def turnover(rng, x, limits):
    holdings = x if rng.random() < 0.5 else rng.dirichlet(np.ones(len(x))).round(1)
    limits.update(holdings=holdings, max_turnover=np.abs(x - holdings).sum() + 2 * _room(rng))


def benchmark(rng, x, limits):
    limits["benchmark"] = x if rng.random() < 0.5 else rng.dirichlet(np.ones(len(x)))


LIMITS = [
    caps, bands, short_sales, unlimited_short_sales, groups, rows_in_any_units,
    redundant_equalities, gross, turnover, benchmark,
]  # fmt: skip


def _some(rng, choices, most):
    return [choices[i] for i in sorted(rng.permutation(len(choices))[: rng.integers(most + 1)])]


def with_costs(seed, mean, limits):
    """Those limits with unequal and zero rates, from holdings that may be on a bound or past it."""
    rng, n = np.random.default_rng([seed, 1]), len(mean)
    start = rng.multinomial(4, np.ones(n) / n) / 4 - 0.25 * (rng.random(n) < 0.15)
    costs = {"holdings": limits.get("holdings", start * limits.get("budget", 1.0))}
    size = (np.ptp(mean) or np.abs(mean).max() or 1.0) * rng.choice([0.01, 0.1, 1.0])
    for name in ("buy_cost", "sell_cost", "short_cost"):
        if rng.random() < 0.75:
            costs[name] = size * rng.choice([0.0, 0.5, 1.0], n if rng.random() < 0.6 else None)
    return limits | costs


def awkward(seed, most_assets=14):
    """(description, mean, cov, keyword arguments)"""
    rng = np.random.default_rng(seed)
    market = MARKETS[rng.integers(len(MARKETS))] if rng.random() < 0.8 else sampled
    twists, rules = _some(rng, TWISTS, 3), _some(rng, LIMITS, 4)
    mean, cov = market(rng, int(rng.integers(1, most_assets + 1)))
    for twist in twists:
        mean, cov = twist(rng, mean, cov)
    n = len(mean)
    x = rng.multinomial(8, np.ones(n) / n) / 8 if rng.random() < 0.5 else np.ones(n) / n
    limits = {}
    if rng.random() < 0.2:
        limits["budget"] = rng.choice([0.0, -1.0, 0.5, 100.0])
        x = x * limits["budget"] + (x - x.mean()) * (limits["budget"] == 0)
        limits["lower"] = min(x.min(), 0) - 0.25 * (limits["budget"] <= 0)
    for rule in rules:
        rule(rng, x, limits)
    return " + ".join(part.__name__ for part in [market, *twists, *rules]), mean, cov, limits
