"""Draws the figures of the manual's two pages of methods into docs/pictures/. Name some, or none for all."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt

from . import realtime, tracer

PICTURES = Path(__file__).resolve().parents[2] / "docs" / "pictures"
FIGURES = {draw.__name__: draw for draw in (*tracer.FIGURES, *realtime.FIGURES)}


def main() -> None:
    parser = argparse.ArgumentParser("scripts/python -m figures", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(FIGURES)}")
    names = parser.parse_args().names
    if unknown := set(names) - set(FIGURES):
        parser.error(f"there is no figure named {', '.join(unknown)}")
    for name in names or FIGURES:
        figure, panels = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
        FIGURES[name](*panels)
        for one in panels:
            if one.get_legend_handles_labels()[0]:
                one.legend(fontsize=8)
        figure.savefig(PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
