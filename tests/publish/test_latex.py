import re

import numpy as np
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.publish.tex.escaping import escape
from tests.publish.files import compiled

NAMES = ["S&P_500", "50% #1 {$}", r"\input{x} ~^", "[a] *b", "<c>|d--e", "Société μ Σ ≤"]


@pytest.fixture
def frontier():
    """Two uncorrelated assets of variance 1 and returns 0 and 1."""
    return fw.Frontier.from_tables([[1, 0.5, 1, -2, 2]], [[0, 1], [0.5, 0.5]], ["S&P_500", "B"])


def test_segments_are_a_booktabs_table(frontier):
    assert fw.to_latex(frontier, digits=1).splitlines() == [
        r"\begin{tabular}{lrrrrr}",
        r"\toprule",
        r"segment & $\mu^{\mathrm{upper}}$ & $\mu^{\mathrm{lower}}$ & $a_0$ & $a_1$ & $a_2$ \\",
        r"\midrule",
        r"1 & 1.0 & 0.5 & 1.0 & $-$2.0 & 2.0 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]


def test_corners_and_dots_have_escaped_names(frontier):
    assert r"corner & S\&P\_500 & B \\" in fw.to_latex(frontier, table="corners")
    dots = fw.to_latex(frontier.dots("mean", 2), digits=3)
    assert r" & mean & std & S\&P\_500 & B \\" in dots
    assert r"0 & 0.500 & 0.707 & 0.500 & 0.500 \\" in dots


def test_small_missing_and_whole_numbers():
    frame = pd.DataFrame({"a": [1.234e-7, np.nan], "b": [-1e-17, 1.0], "c": [3, -4]})
    latex = fw.to_latex(frame, digits=2)
    assert r"0 & 0.000000123 & 0.00 & 3 \\" in latex
    assert r"1 & -- & 1.00 & $-$4 \\" in latex


def test_a_wide_table_continues_under_one_caption():
    frame = pd.DataFrame([[1, 2, 3, 4, 5]], index=["row"], columns=list("abcde"))
    latex = fw.to_latex(frame, max_columns=2, caption="Wide", label="tab:wide")
    rows = [line for line in latex.splitlines() if line.startswith("row")]
    assert rows == [r"row & 1 & 2 \\", r"row & 3 & 4 \\", r"row & 5 \\"]
    assert [latex.count(word) for word in (r"\caption", r"\label", "(continued)")] == [1, 1, 2]


def test_escape():
    assert escape("a_b & 5%\n\nμ") == r"a\_b \& 5\%  $\mu$"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"table": "dots"}, "segments"),
        ({"digits": -1}, "digits"),
        ({"label": "a}b"}, "label"),
        ({"max_columns": 0}, "max_columns"),
        ({"max_assets": 3}, 'table="holdings"'),
    ],
)
def test_bad_options_are_named(frontier, options, message):
    with pytest.raises(fw.InputError, match=message):
        fw.to_latex(frontier, **options)


def test_tables_compile(frontier, tmp_path):
    named = pd.DataFrame(dict.fromkeys(NAMES[:2], NAMES), index=NAMES)
    fw.to_latex(named, tmp_path / "names.tex", caption="R&D_1", label="tab:a_b")
    parts = fw.to_latex(frontier, max_columns=3)
    parts += fw.to_latex(frontier, max_columns=3, caption="In two parts")
    assert "Table 2 (continued)" in compiled(tmp_path, r"\input{names}" + parts)


def test_a_long_table_runs_over_pages_under_one_number(tmp_path):
    frame = pd.DataFrame(np.arange(81 * 4).reshape(81, 4), columns=["left", "b", "c", "d"])
    body = fw.to_latex(frame[:2], longtable=True)
    body += fw.to_latex(frame, longtable=True, max_columns=2, caption="Long", label="tab:long")
    body += fw.to_latex(frame[:2], caption="Next")
    text = compiled(tmp_path, body)
    assert re.findall(r"Table (\d): (\w+)", text) == [("1", "Long"), ("2", "Next")]
    assert set(re.findall(r"Table (\d) \(continued\)", text)) == {"1"}
    assert "left" in text.split("\f")[1] and re.search(r"80 +322 +323", text)


def test_the_holdings_table_names_what_matters_and_pools_the_rest():
    weights = np.array([[0.6, 0.3, 0.095, 0.005, 0], [1, 0, 0, 0, 0]])
    problem = fw.Problem(np.full(5, 0.1), 0.04 * np.ones((5, 5)), assets=list("ABCDE"))
    latex = fw.to_latex(problem.evaluate(weights), table="holdings", max_assets=2)
    assert re.findall(r"(\w+) & (\S+) & (\S+) \\\\", latex) == [
        ("Return", "10.0", "10.0"),
        ("Risk", "20.0", "20.0"),
        ("A", "60.0", "100.0"),
        ("B", "30.0", "--"),
        ("Other", "10.0", "--"),
    ]
    assert "2 more assets" in latex


def test_holdings_tables_fit_a_page(tmp_path):
    plain = fw.examples.random_problem(40)
    long_names = [f"WORLDWIDE HOLDINGS & CO NUMBER {i}" for i in range(40)]
    problems = [
        plain,
        fw.Problem(plain.mean, plain.cov, assets=long_names),
        fw.Problem(plain.mean, plain.cov, assets=[f"W{i}" for i in range(40)], lower=-2),
    ]
    tables = [
        fw.to_latex(problem.solve().dots(num_dots=count), table="holdings", caption="Dots")
        for problem in problems
        for count in (5, 30)
    ]
    tables.append(fw.to_latex(plain.solve(), table="holdings", longtable=True))
    assert compiled(tmp_path, "".join(tables)).count("Return") >= len(tables)


def test_an_explanation_gives_both_its_tables(tmp_path):
    problem = fw.examples.random_problem(8).replace(upper=0.3)
    why = problem.explain(problem.solve().min_variance())
    assert fw.to_latex(why) == fw.to_latex(why.assets)
    limits = fw.to_latex(why, table="limits")
    assert limits == fw.to_latex(why.limits)
    assert "hurdle" in compiled(tmp_path, fw.to_latex(why) + "\n" + limits)


def test_a_misspelt_keyword_gets_the_nearest(frontier):
    with pytest.raises(fw.InputError, match="Did you mean longtable"):
        fw.to_latex(frontier, long_table=True)
