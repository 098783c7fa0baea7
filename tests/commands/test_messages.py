import ast
import re
import shlex
from pathlib import Path

import pytest

import frontier_widget as fw
from frontier_widget.cli import main
from frontier_widget.commands.arguments import parse
from frontier_widget.commands.messages import respelt
from tests.data.samples import RETURNS


@pytest.mark.parametrize(
    ("python", "flags"),
    [
        ("give lower=-1, or another", "give --lower -1, or another"),
        ("as in upper=0.2.", "as in --upper 0.2."),
        ("Use risk_free = 1e-05 or more", "Use --risk-free 1e-05 or more"),
        ("Pass time_limit=None.", "Pass --time-limit none."),
        ('Pass missing="fill", or factored=False.', "Pass --missing fill, or --no-factored."),
        ("add upper={'S&P 500': 0}.", "add --upper 'S&P 500=0'."),
        ('pass assets=["A", "B"]', "pass --assets A,B"),
        ("With start=2015-06-30 there", "With --start 2015-06-30 there"),
        ("max_turnover needs holdings=, the", "--max-turnover needs --holdings, the"),
        ("Cannot read max_assets.csv or a/cut_at", "Cannot read max_assets.csv or a/cut_at"),
        ("GC=F is the upper one", "GC=F is the upper one"),
    ],
)
def test_keywords_become_flags(python, flags):
    assert respelt(python) == flags


def advice_in_the_source():
    """Each keyword with its value, in the text of an error or a warning."""
    for path in Path(fw.__file__).parent.glob("[dfs]*/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and re.search("Error|warn|add", ast.unparse(node.func)):
                texts = (n.value for n in ast.walk(node) if isinstance(n, ast.Constant))
                for text in filter(lambda text: isinstance(text, str), texts):
                    yield from re.findall(r'\w+=(?:"[^"]+"|True|False|None|-?[\d.]*\d)', text)


def test_all_advice_parses_as_flags():
    flags = {respelt(advice) for advice in advice_in_the_source()}
    flags = {flag for flag in flags if flag.startswith("--")}
    assert len(flags) > 10
    for flag in flags:
        parse(["plot", "a.csv", "-o", "a.pdf", *shlex.split(flag)])


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("solve prices.csv --budget 0", r"--lower -\d"),
        ("solve gaps.csv --missing pairwise --factored", r"--missing \w+"),
    ],
)
def test_following_the_advice_works(capsys, line, advice):
    RETURNS.assign(BBB=RETURNS["BBB"][5:]).to_csv("gaps.csv")
    main(line.split())
    (flag,) = re.findall(advice, capsys.readouterr().err)
    assert main(f"{line} {flag}".split()) == 0
    assert flag not in capsys.readouterr().err
