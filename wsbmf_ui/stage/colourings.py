"""What the drawing can be coloured by, beside the communities: known labels, and stability."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wsbmf_core.analysis.description.label_tables import are_codes, are_numbers, banded
from wsbmf_core.analysis.description.labels import (
    coded,
)
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.analysis.trust.unsure import UNSURE_BELOW, in_words
from wsbmf_core.figures import style
from wsbmf_ui.stage.packing import Data, packed
from wsbmf_ui.state.view import View


def by_label(title: str, labels: tuple[str, ...], positions: np.ndarray) -> Data:
    """Categories have a colour each. Numbers are coloured on a scale, and sent as they are too."""
    drawn = [labels[position] for position in positions]
    if are_numbers(drawn) and not are_codes(labels):
        ranges, codes = banded(drawn, len(style.SCALE))
        return _scale(title, ranges, codes) | {"values": drawn}
    values, codes = coded(drawn)
    groups = [{"title": value, "colour": style.label_colour(n)} for n, value in enumerate(values)]
    return {"title": title, "groups": groups, "codes": packed(codes + 1)}


def _scale(title: str, ranges: Sequence[str], codes: np.ndarray) -> Data:
    slots = np.linspace(0, len(style.SCALE) - 1, len(ranges)).round().astype(int)
    groups = [
        {"title": text, "colour": style.SCALE[n]} for text, n in zip(ranges, slots, strict=True)
    ]
    return {"title": title, "groups": groups, "codes": packed(codes + 1)}


def by_stability(view: View, measured: Stability) -> Data:
    """Stability as one more label to colour by, under a title that no known label has."""
    positions, title = view.placement.positions, "stability"
    while title in view.result.network.attributes:
        title += " (measured)"
    kept, otherwise = measured.kept[positions], measured.otherwise[positions].tolist()
    titles = dict(zip(view.result.numbers.tolist(), view.titles, strict=True))
    words = {
        numbers: f", otherwise mostly in {in_words(numbers, titles)}" for numbers in {*otherwise}
    }
    words[""] = ""
    bands = np.searchsorted([UNSURE_BELOW, 0.8], kept, side="right")
    ranges = f"unsure, below {UNSURE_BELOW:.0%}", f"from {UNSURE_BELOW:.0%}", "from 80%"
    values = [
        f"{share:.0%}{words[numbers]}" for share, numbers in zip(kept, otherwise, strict=True)
    ]
    return _scale(title, ranges, bands) | {"values": values}
