"""Names beside the nodes of a still figure: as many as fit, the most important first."""

from __future__ import annotations

import numpy as np

from wsbmf_core.figures.placement import Placement
from wsbmf_core.figures.style import GREY, Spec, plotly_text

# Plotly measures text only in a browser, so widths are reckoned from Arial's, rounded up.
_LETTER = 0.57
_WIDTHS = dict.fromkeys("fijlrtI .,:;!'()-·", 0.32) | dict.fromkeys("mwMW@%…", 0.92)
_LEADER = 7
_WAYS = {"right": (1, 0), "left": (-1, 0), "up": (0, 1), "down": (0, -1)}
_WAYS |= {"above": (0, 1), "below": (0, -1)}  # these two are not turned


def text_width(text: str, font_size: float) -> float:
    def width(letter: str) -> float:
        wide = 1.0 if ord(letter) > 0x2E80 else 0.74 if letter.isupper() else _LETTER
        return _WIDTHS.get(letter, wide)

    return font_size * sum(map(width, text))


def sides(placement: Placement) -> np.ndarray:
    """Which way each name runs: out of the picture, for an outer layer."""
    if placement.style == "rows":
        return np.where(placement.y == 0, "down", "up")
    return np.where(placement.x == 0, "left", "right")


class NameSetter:
    """Places text in a plot of which one unit is `scale` pixels, and never on earlier text."""

    def __init__(self, scale: np.ndarray, font_size: float) -> None:
        self._scale, self._font_size = scale, font_size
        self._taken = np.empty((0, 4))
        self._frame = np.full(2, -np.inf), np.full(2, np.inf)
        self.annotations: list[Spec] = []
        self.leaders: list[Spec] = []

    def keep_within(self, middle: np.ndarray, pixels: np.ndarray) -> None:
        self._frame = middle * self._scale - pixels / 2, middle * self._scale + pixels / 2

    def boxes(self, xy: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Squares of `sizes` pixels round the points, for `add` to avoid."""
        return np.hstack([xy * self._scale + way * sizes[:, None] / 2 for way in (-1, 1)])

    def insist(self, text: str, xy: np.ndarray, side: str, gap: float, font: Spec) -> bool:
        """Like `add`, but a name whose place is taken stands aside, with a line to its node."""
        steps = np.array([0, 1, -1, 2, -2, 3, -3]) * 1.02 * self._font_size
        return any(self.add(text, xy, side, gap, font, aside=step) for step in steps)

    def add(
        self,
        text: str,
        xy: np.ndarray,
        side: str,
        gap: float,
        font: Spec,
        *,
        aside: float = 0,
        avoid: np.ndarray | None = None,
        **more: object,
    ) -> bool:
        """`side` is a key of _WAYS. False if there is no room."""
        way = np.array(_WAYS[side])
        turned = side in ("up", "down")
        size = np.array([text_width(text, self._font_size), self._font_size])[
            :: -1 if turned else 1
        ]
        shift = way * (gap + _LEADER * bool(aside)) + np.abs(way[::-1]) * aside
        middle = xy * self._scale + shift + way * size / 2
        low, high = middle - size / 2, middle + size / 2
        taken = self._taken if avoid is None else np.vstack([self._taken, avoid])
        outside = (low < self._frame[0]).any() or (high > self._frame[1]).any()
        if outside or ((low < taken[:, 2:]) & (taken[:, :2] < high)).all(axis=1).any():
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
                "xshift": float(shift[0]),
                "yshift": float(shift[1]),
            }
            | more
        )
        if aside:
            point = {"x": float(xy[0]), "y": float(xy[1]), "text": "", "standoff": gap - 3}
            line = {"arrowhead": 0, "arrowwidth": 0.7, "arrowcolor": GREY, "borderpad": 0}
            self.leaders.append(point | line | {"ax": float(shift[0]), "ay": -float(shift[1])})
        return True


def spaced(order: np.ndarray, least: float) -> list[int]:
    """Of these places along an axis, first come first served, those that are `least` apart.

    >>> spaced(np.array([3, 0, 1, 2, 4, 5]), 1.5)
    [0, 3, 5]
    """
    free, reach = np.ones(order.max() + 1, bool), int(np.ceil(least)) - 1
    kept = []
    for place in order.tolist():
        if free[place]:
            kept.append(place)
            free[max(place - reach, 0) : place + reach + 1] = False
    return sorted(kept)
