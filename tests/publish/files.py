"""Reads figures back, and compiles LaTeX."""

import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest


def gaps_along(curve, dots):
    """The lengths of the line through `curve` between the dots' nearest points on it."""
    start, step = curve[:-1], np.diff(curve, axis=0)
    length = np.hypot(*step.T)
    offset = dots[:, None] - start
    share = ((offset * step).sum(axis=2) / np.maximum(length**2, 1e-30)).clip(0, 1)
    piece = np.linalg.norm(offset - share[..., None] * step, axis=2).argmin(axis=1)
    along = np.r_[0, length.cumsum()][piece] + share[np.arange(len(dots)), piece] * length[piece]
    return np.diff(along)


def svg_markers(path, key):
    uses = _group(path, key).iterfind(".//{*}use")
    return np.array([(use.get("x"), use.get("y")) for use in uses], dtype=float)


def uneven(path):
    """The greatest relative departure of a gap between dots from the mean gap, in an SVG file."""
    outline = _group(path, "curve").find("{*}path").get("d")
    curve = np.array(re.findall(r"-?[\d.]+", outline), dtype=float).reshape(-1, 2)
    gaps = gaps_along(curve, svg_markers(path, "dots"))
    return np.abs(gaps / gaps.mean() - 1).max()


def _group(path, key):
    return ElementTree.parse(path).find(f".//*[@id='{key}']")


def markers(ax, key):
    (found,) = (drawn for drawn in ax.collections if drawn.get_gid() == key)
    return np.asarray(found.get_offsets())


def legend_texts(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def compiled(folder, body, options=""):
    """The text of the PDF that pdfLaTeX makes of `body`. Overfull output fails the test."""
    if not shutil.which("pdflatex"):
        assert os.environ.get("CI") != "true", "CI needs TeX: see .ci/packages"
        pytest.skip("needs pdflatex with pgfplots, and pdftotext")
    (folder / "paper.tex").write_text(
        rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,longtable,pgfplots}}"
        rf"\pgfplotsset{{compat=1.16}}\begin{{document}}{body}\end{{document}}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    overfull = re.findall(r"Overfull.*|Float too large.*", done.stdout)
    assert not overfull, overfull
    command = ["pdftotext", "-layout", "paper.pdf", "-"]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")
