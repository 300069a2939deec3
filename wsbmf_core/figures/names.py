"""Names beside the nodes of a still figure: as many as fit, the most important first."""

from __future__ import annotations

import numpy as np

from wsbmf_core.figures.placement import Placement
from wsbmf_core.figures.style import Spec, plotly_text

# Plotly measures text only in a browser, so widths are reckoned from Arial's, rounded up.
_LETTER = 0.57
_WIDTHS = dict.fromkeys("fijlrtI .,:;!'()-·", 0.32) | dict.fromkeys("mwMW@%…", 0.92)
_WAYS = {"right": (1, 0), "left": (-1, 0), "up": (0, 1), "down": (0, -1)}


def text_width(text: str, font_size: float) -> float:
    def width(letter: str) -> float:
        wide = 1.0 if ord(letter) > 0x2E80 else 0.74 if letter.isupper() else _LETTER
        return _WIDTHS.get(letter, wide)

    return font_size * sum(map(width, text))


def sides(placement: Placement) -> np.ndarray:
    """Which way each name runs: out of the picture for an outer layer, and into a map."""
    if placement.style == "rows":
        return np.where(placement.y == 0, "down", "up")
    if placement.style == "map":
        return np.where(placement.x > 0.85, "left", "right")
    return np.where(placement.x == 0, "left", "right")


class NameSetter:
    """Places text in a plot of which one unit is `scale` pixels, and never on earlier text."""

    def __init__(self, scale: np.ndarray, font_size: float) -> None:
        self._scale, self._font_size = scale, font_size
        self._taken = np.empty((0, 4))
        self.annotations: list[Spec] = []

    def add(
        self, text: str, xy: np.ndarray, side: str, gap: float, font: Spec, **more: object
    ) -> bool:
        """`side` is a key of _WAYS, or "above" for level text over the point. False if no room."""
        way = np.array(_WAYS.get(side, (0, 1)))
        turned = side in ("up", "down")
        size = np.array([text_width(text, self._font_size), self._font_size])[
            :: -1 if turned else 1
        ]
        middle = xy * self._scale + way * (gap + size / 2)
        low, high = middle - size / 2, middle + size / 2
        if ((low < self._taken[:, 2:]) & (self._taken[:, :2] < high)).all(axis=1).any():
            return False
        self._taken = np.vstack([self._taken, [*low, *high]])
        self.annotations.append(
            {
                "x": float(xy[0]),
                "y": float(xy[1]),
                "text": plotly_text(text),
                "font": {"size": self._font_size} | font,
                "showarrow": False,
                "borderpad": 0,
                "textangle": -90 * turned,
                "xanchor": ("center", "left", "right")[way[0]],
                "yanchor": ("middle", "bottom", "top")[way[1]],
                "xshift": float(way[0] * gap),
                "yshift": float(way[1] * gap),
            }
            | more
        )
        return True
