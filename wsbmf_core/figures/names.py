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
# How far a name may be called out, in lines of text, and which ways.
_REACHES = np.array([0.8, 1.6, 2.5, 3.5, 5, 6.5, 8, 10, 13, 17, 22, 28])
_TURNS = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])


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
        self._lines = np.empty((0, 4))
        self._frame = np.full(2, -np.inf), np.full(2, np.inf)
        self.annotations: list[Spec] = []
        self.leaders: list[Spec] = []

    def keep_within(self, middle: np.ndarray, pixels: np.ndarray) -> None:
        self._frame = middle * self._scale - pixels / 2, middle * self._scale + pixels / 2

    def pixels(self, length: float) -> float:
        return float(length * self._scale[0])

    def boxes(self, xy: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Squares of `sizes` pixels round the points, for `add` to avoid."""
        return np.hstack([xy * self._scale + way * sizes[:, None] / 2 for way in (-1, 1)])

    def insist(self, text: str, xy: np.ndarray, side: str, gap: float, font: Spec) -> bool:
        """Like `add`, but a name whose place is taken stands aside, with a line to its node."""
        steps = np.array([0, 1, -1, 2, -2, 3, -3]) * 1.02 * self._font_size
        return any(self.add(text, xy, side, gap, font, aside=step) for step in steps)

    def call_out(
        self,
        text: str,
        xy: np.ndarray,
        gap: float,
        font: Spec,
        avoid: np.ndarray,
        reach: float = 8,
        **more: object,
    ) -> bool:
        """Set `text` at the nearest place that is clear of `avoid`, with a line back to `xy`.

        That place is at most `reach` lines of text away.
        """
        size = self._size(text, more)
        texts, taken = self._taken, np.vstack([self._taken, avoid])
        for distance in gap + self._font_size * _REACHES[reach >= _REACHES]:
            for way in _DIRECTIONS:
                # The line ends at the text's nearest edge.
                end = distance * way
                shift = end + np.sign(way.round(6)) * size / 2 * [1, way[0].round(6) == 0]
                # Its line crosses no text, and no later text is set on it.
                steps = np.arange(gap + 2, distance - 2, self._font_size / 3)
                line = np.tile(xy * self._scale + steps[:, None] * way, 2)
                if not _meet(line, texts) and self._claim(xy * self._scale + shift, size, taken):
                    self._lines = np.vstack([self._lines, line + np.array([-1, -1, 1, 1])])
                    self.annotations.append(self._text(text, xy, shift, font) | more)
                    colour = {"arrowcolor": more.get("bordercolor", GREY)}
                    self.leaders.append(_leader(xy, end, gap) | colour)
                    return True
        return False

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
        size = self._size(text, more)[:: -1 if turned else 1]
        shift = way * (gap + _LEADER * bool(aside)) + np.abs(way[::-1]) * aside
        taken = self._taken if avoid is None else np.vstack([self._taken, avoid])
        if not self._claim(xy * self._scale + shift + way * size / 2, size, taken):
            return False
        anchors = {
            "textangle": -90 * turned,
            "xanchor": ("center", "left", "right")[way[0]],
            "yanchor": ("middle", "bottom", "top")[way[1]],
        }
        self.annotations.append(self._text(text, xy, shift, font) | anchors | more)
        if aside:
            self.leaders.append(_leader(xy, shift, gap - 3))
        return True

    def _size(self, text: str, look: Spec) -> np.ndarray:
        """A title's frame takes a little more room."""
        frame = 4 * ("bordercolor" in look)
        return np.array([text_width(text, self._font_size), self._font_size]) + frame

    def _claim(self, middle: np.ndarray, size: np.ndarray, taken: np.ndarray) -> bool:
        """Take this box, if it is inside the frame and meets none of `taken`."""
        low, high = middle - size / 2, middle + size / 2
        if (low < self._frame[0]).any() or (high > self._frame[1]).any():
            return False
        box = np.array([[*low, *high]])
        if _meet(box, taken) or _meet(box, self._lines):
            return False
        self._taken = np.vstack([self._taken, box])
        return True

    def _text(self, text: str, xy: np.ndarray, shift: np.ndarray, font: Spec) -> Spec:
        return {
            "x": float(xy[0]),
            "y": float(xy[1]),
            "text": plotly_text(text),
            "font": {"size": self._font_size} | font,
            "showarrow": False,
            "borderpad": 0,
            "xanchor": "center",
            "yanchor": "middle",
            "xshift": float(shift[0]),
            "yshift": float(shift[1]),
        }


def _meet(some: np.ndarray, others: np.ndarray) -> bool:
    """Whether any box of the first meets any of the second. A box is its two corners."""
    some = some.T[:, :, None]
    across = (some[0] < others[:, 2]) & (others[:, 0] < some[2])
    return bool((across & (some[1] < others[:, 3]) & (others[:, 1] < some[3])).any())


def _leader(xy: np.ndarray, end: np.ndarray, gap: float) -> Spec:
    """A thin line from `gap` pixels off the point `xy` to `end` pixels from it."""
    point = {"x": float(xy[0]), "y": float(xy[1]), "text": "", "standoff": float(gap)}
    line = {"arrowhead": 0, "arrowwidth": 0.7, "arrowcolor": GREY, "borderpad": 0}
    return point | line | {"ax": float(end[0]), "ay": -float(end[1])}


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
