"""The tabs, the notes and what the widget gives to each front end."""

import sys
from types import SimpleNamespace
from unittest.mock import Mock, patch

import ipywidgets
import matplotlib as mpl
import pytest
from IPython.core.formatters import DisplayFormatter
from ipywidgets.embed import dependency_state

import frontier_widget as fw
from frontier_widget.widget.panels import PANELS
from tests.data.samples import PRICES
from tests.widget.parts import control, field, markup, press, text

VIEW = "application/vnd.jupyter.widget-view+json"


def tab(w, name):
    return control(w, name + ":", ipywidgets.ToggleButton)


def test_a_tab_takes_the_place_of_the_last_but_holdings_stay(w):
    for name in "Holdings", "Limits", "Plot":
        tab(w, name).value = True
    assert w.panels == ("holdings", "landmarks")
    tab(w, "Axes").value = tab(w, "Why").value = True
    assert w.panels == ("why", "axes")
    tab(w, "Axes").value = False
    tab(w, "Plot").value = False
    assert w.panels == ("why",)
    tab(w, "Plot").value = True
    assert w.panels == ("why", "axes")


@pytest.mark.parametrize("name", PANELS)
def test_every_panel_opens_by_its_name(make, name):
    w = make(fw.Sample(PRICES, warn=False))
    w.set_my_portfolio(w.dots[3].weights)
    w.panels = name
    assert PANELS[name].purpose in text(w) and tab(w, PANELS[name].tab).value


def test_notes_fold_to_a_line_that_leads_with_a_warning(make, problem):
    w = make(problem, notes=["First", "Second"], risk_free=0.5)
    line, rest = markup(w).split("<summary>")[1].split("</summary>")
    assert "1 warning, 2 notes" in line and "No portfolio returns more" in line
    assert "First" not in line and "First" in rest and "Second" in rest


def test_the_frontier_is_named_and_borrowing_has_its_rate(w):
    w.panels = "axes", "landmarks"
    field(w, "Name of the frontier").value = "Ours"
    field(w, "The rate for borrowing").value = "0.4"
    assert (w.label, w.risk_free, w.borrow_rate) == ("Ours", 0, 0.004) and "Ours" in text(w)
    w.pin()
    assert list(w.overlays) == ["Ours"]


def test_ipython_gets_the_widget_with_its_picture(w):
    bundle, _ = DisplayFormatter().format(w)
    assert bundle[VIEW]["model_id"] == w.model_id and "image/png" in bundle


def test_the_widget_shows_though_its_picture_fails(w):
    with mpl.rc_context({"text.usetex": True}), patch.dict("os.environ", PATH=""):
        assert {VIEW, "image/png"} <= w._repr_mimebundle_().keys()
    with (
        patch("frontier_widget.publish.figure.image", side_effect=RuntimeError("no fonts")),
        pytest.warns(fw.FrontierWarning, match="no fonts"),
    ):
        assert w._repr_mimebundle_().keys() == {VIEW, "text/plain"}


def test_an_embedded_widget_keeps_its_scripts(w):
    w.panels = "assumptions"
    states = dependency_state(w, drop_defaults=True).values()
    scripted = [part["state"] for part in states if part["model_module"] == "anywidget"]
    assert len(scripted) > 1 and all("render" in state["_esm"] for state in scripted)


def test_colabs_widget_manager_is_turned_on(make, problem):
    output = Mock()
    modules = {"google.colab": SimpleNamespace(output=output), "google.colab.output": Mock()}
    with patch.dict(sys.modules, modules):
        make(problem)
    assert output.enable_custom_widget_manager.called


def test_marimo_gets_the_live_page_and_can_show_a_snapshot(w):
    marimo = pytest.importorskip("marimo")
    assert "<iframe" in marimo.as_html(w).text
    assert "data:image/png;base64,iVBOR" in marimo.as_html(w.snapshot()).text


def test_the_live_page_is_shown_and_saved(w, tmp_path):
    w.label = "Ours"
    w.save_figure(tmp_path / "w.html")
    assert (tmp_path / "w.html").read_text() == w.snapshot(interactive=True)
    assert "Ours" in w.snapshot(interactive=True)._repr_html_()


def test_a_download_has_the_bytes_of_the_saved_file(w, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    w.panels = "export"
    control(w, "What to save").value = "dots", ".tex"
    control(w, "Run over pages").value = control(w, "Main holdings").value = True
    with patch.object(ipywidgets.Widget, "send") as send:
        press(w, "To this computer")
    assert not list(tmp_path.iterdir())
    w.save_table("dots", "dots.tex", compact=True, longtable=True)
    saved = (tmp_path / "dots.tex").read_bytes()
    send.assert_called_once_with({"event": "download", "name": "dots.tex"}, [saved])
    assert b"longtable" in saved
    with pytest.raises(fw.InputError, match=r"for \.tex"):
        w.save_table("dots", "dots.csv", compact=True)


def test_the_code_on_show_follows_the_widget(w):
    w.panels = "export"
    control(w, "Show the code").value = True
    w.set_limits(upper=0.55)
    assert "0.55" in w.to_code() and w.to_code() in text(w)
