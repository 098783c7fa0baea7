"""`python -m benchmarks [PART ...]`: this package and its peers, side by side."""

import argparse
import os
import platform
from importlib.metadata import version

from . import holdings, reading, solving, studies, widget

PARTS = {
    "frontiers": solving.frontiers,
    "free": solving.mostly_free,
    "costs": solving.costs,
    "studies": studies.main,
    "holdings": holdings.main,
    "sampling": solving.sampling,
    "dots": solving.dots,
    "classic": solving.classic,
    "growth": solving.growth,
    "imports": solving.imports,
    "widget": widget.main,
    "reading": reading.main,
}
PACKAGES = ("frontier-widget", "numpy", "scipy", "cvxcla", "PyPortfolioOpt", "skfolio", "piqp")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"unknown part {unknown[0]}; choose from {', '.join(PARTS)}")
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    print(", ".join(f"{name} {version(name)}" for name in PACKAGES))
    for part in parts:
        PARTS[part]()


if __name__ == "__main__":
    main()
