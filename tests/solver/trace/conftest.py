import pytest

from frontier_widget.solver.trace import sifting, whole


@pytest.fixture
def careful(monkeypatch):
    """Every problem goes to the careful walk."""
    monkeypatch.setattr(whole, "sprint", lambda *_: None)
    monkeypatch.setattr(sifting, "sprint_leg", lambda *_: None)
