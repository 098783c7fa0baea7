import os
import sys
from pathlib import Path

import pytest
from jupyterlab import labapp

import frontier_widget as fw
from frontier_widget.cli import main
from frontier_widget.commands.jupyter_options import SWITCHES


@pytest.fixture
def started(monkeypatch):
    """The options that JupyterLab is started with."""
    monkeypatch.setattr(sys, "argv", ["frontier-widget"])
    monkeypatch.setattr(os, "environ", dict(os.environ))
    options = []
    monkeypatch.setattr(labapp.LabApp, "launch_instance", lambda: options.extend(sys.argv[1:]))
    return options


@pytest.mark.parametrize(
    ("line", "passed", "notebook"),
    [
        ("--browser firefox", "--browser firefox", "quick_start"),
        ("--ip 127.0.0.1 prices.csv", "--ip 127.0.0.1", "explore_prices"),
        ("--no-browser prices.csv --upper 0.5", "--no-browser", "explore_prices"),
        ("prices.csv --port-retries 0 --lower -1/3", "--port-retries 0", "explore_prices"),
        (
            "--ServerApp.base_url /a/ --debug prices*.csv",
            "--ServerApp.base_url /a/ --debug",
            "explore_prices",
        ),
    ],
)
def test_jupyters_options_keep_their_values(launched, line, passed, notebook):
    assert main(["lab", *line.split()]) == 0
    assert [(path.stem, options) for path, options in launched] == [(notebook, passed.split())]


def test_every_option_of_jupyterlab_is_told_from_ours(launched):
    assert {f"--{flag}" for flag in labapp.LabApp.flags} <= SWITCHES
    for name in labapp.LabApp.aliases.keys() - {"port", "notebook-dir", "watch"}:
        assert main(["lab", f"--{name}", "value"]) == 0


@pytest.mark.parametrize("option", ["--notebook-dir course", "--ServerApp.root_dir=~/course"])
def test_the_notebooks_go_to_the_folder_that_is_served(folder, started, option):
    Path("course").mkdir()
    assert main(["lab", *option.split()]) == 0
    assert Path("course/frontier-notebooks/quick_start.ipynb").is_file()
    assert [word for word in started if "dir" in word.partition("=")[0]] == [
        f"--ServerApp.root_dir={folder / 'course'}"
    ]
    assert "--LabApp.default_url=/lab/tree/frontier-notebooks/quick_start.ipynb" in started


def test_the_users_first_page_wins(started):
    assert main(["lab", "--LabApp.default_url=/lab"]) == 0
    assert [word for word in started if "default_url" in word] == ["--LabApp.default_url=/lab"]


def test_the_kernel_finds_a_checkout_that_is_not_installed(started):
    os.environ.pop("PYTHONPATH", None)
    assert main(["lab"]) == 0
    checkout = Path(fw.__file__).resolve().parents[1]
    is_checkout = (checkout / "pyproject.toml").exists()
    assert os.environ.get("PYTHONPATH") == (str(checkout) if is_checkout else None)
