import json
import pickle
import re
from html.parser import HTMLParser
from inspect import signature

import numpy as np
import pytest

import frontier_widget as fw
from frontier_widget.publish.building import PLOT_OPTIONS
from tests.problems import sampled

PAPER = fw.examples.rockafellar_uryasev()


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.found = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


@pytest.fixture(scope="module")
def page():
    return fw.to_html(PAPER)


def test_the_file_is_the_page_and_is_the_same_each_time(page, tmp_path):
    assert fw.to_html(PAPER, tmp_path / "a.HTML") == page == (tmp_path / "a.HTML").read_text()


def test_it_names_nothing_outside_itself(page):
    addresses = [a[key] for _, a in Tags(page).found for key in ("src", "href") if key in a]
    assert addresses and all(address.startswith("data:") for address in addresses)
    assert set(re.findall(r"\w+://[^\"]*", page)) == {"http://www.w3.org/2000/svg"}
    assert not re.search(r"url\(|@import|fetch\(|\bimport\b", page)


def test_it_shows_itself_in_a_cell(page):
    assert page._repr_html_() == page.fragment == pickle.loads(pickle.dumps(page)).fragment
    assert [tag for tag, _ in Tags(page.fragment).found] == [
        "div", "style", "img", "script", "script",
    ]  # fmt: skip
    assert len(repr(page)) < 80


def test_names_add_no_markup(page):
    names = ["</script><b>", "<!--<script>", '"><i a="é\u2028']
    problem = fw.Problem(PAPER.mean, PAPER.cov, assets=names)
    hostile = fw.to_html(problem, label="</title><b>\"'", compare={names[0]: problem})
    assert [tag for tag, _ in Tags(hostile).found] == [tag for tag, _ in Tags(page).found]
    data = json.loads(re.search(r'application/json">(.*)</script>', hostile)[1])
    assert [name for name, _ in data["assets"]] == names
    assert hostile.isascii()


def test_twenty_assets_take_under_100_kb():
    problem = fw.Problem(*sampled(np.random.default_rng(0), 20))
    compare = {
        "Capped": problem.replace(upper=0.1),
        "Short": problem.replace(lower=-0.1),
        "Draws": fw.resample(problem, periods=120, draws=50),
    }
    page = fw.to_html(problem, show_assets=True, show_inefficient=True, compare=compare)
    assert len(page) < 100_000


@pytest.mark.parametrize("limits", [{}, {"lower": -0.02, "upper": 0.05}])
def test_the_sp_476_takes_under_500_kb(reference_data, limits):
    folder = reference_data / "sp500"
    problem = fw.Problem(*fw.read_moments(folder / "MRet476.txt", folder / "Cov476.txt"), **limits)
    assert len(fw.to_html(problem, show_assets=True)) < 500_000


def test_every_option_of_plot_is_in_the_signature():
    assert PLOT_OPTIONS.keys() <= signature(fw.to_html).parameters.keys()
    with pytest.raises(fw.InputError, match="Did you mean num_dots"):
        fw.to_html(PAPER, numdots=3)


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(fw.InputError, match=r"End its name in \.html"):
        fw.to_html(PAPER, tmp_path / "prices.csv")
    assert not list(tmp_path.iterdir())
