"""What the figures share. Each figure is a function that fills two panels, and is saved under that function's name."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

Figure = Callable[[Axes, Axes], None]

BLUE, ORANGE, GREY = "#2b6cb0", "#dd6b20", "#718096"


def arrow(panel: Axes, start: tuple[float, float], end: tuple[float, float], colour: str) -> None:
    panel.annotate("", end, start, arrowprops={"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 3})


def sketch(panel: Axes, title: str) -> None:
    panel.set(title=title, xlim=(0, 10), ylim=(0, 6), xticks=[], yticks=[])


def ground(panel: Axes) -> None:
    x = np.linspace(0, 10, 50)
    panel.fill_between(x, 1 - (x - 5) ** 2 / 25, color=GREY, alpha=0.3, linewidth=0)
