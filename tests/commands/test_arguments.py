import importlib.metadata
import io
import sys
from pathlib import Path

import pytest

import frontier_widget as fw
from frontier_widget.cli import main
from frontier_widget.commands.arguments import parse


@pytest.mark.parametrize(
    ("word", "value"), [("-1/3", -1 / 3), ("-1e-2", -0.01), ("-.5", -0.5), ("-inf", -float("inf"))]
)
def test_a_negative_number_is_a_value(word, value):
    line = f"plot a.csv -o f.pdf --lower {word} --y-range {word} 1 --limit A {word} 1"
    arguments = parse(line.split())
    assert (arguments.lower, arguments.y_range) == ([{None: value}], [value, 1])
    assert arguments.constraints[0].lower in (value, None)


def test_files_may_follow_options():
    assert parse(["solve", "a.csv", "--upper", "1", "b.csv"]).data == ["a.csv", "b.csv"]


@pytest.mark.parametrize("command", ["solve", "lab"])
def test_a_misspelt_flag_gets_the_nearest(capsys, command):
    assert main([command, "prices.csv", "--uper", "0.5"]) == 2
    assert "Did you mean --upper?" in capsys.readouterr().err


def test_the_version_needs_no_installation(monkeypatch, capsys):
    monkeypatch.delattr(importlib.metadata, "distribution")
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out.strip() == fw.__version__


def test_a_console_that_lacks_a_letter_shows_an_escape(monkeypatch, launched):
    Path("Łódź").mkdir()
    monkeypatch.chdir("Łódź")
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["lab"]) == 0
    assert r"\u0141ód\u017a" in console.buffer.getvalue().decode("cp1252")
