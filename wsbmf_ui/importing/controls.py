"""One control for each option, showing the value in force and recording a change to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from wsbmf_core.building.record import Reading
from wsbmf_ui.importing.draft import Attempt, Draft
from wsbmf_ui.importing.wording import LABELS, MENUS

_WORD_OPTIONS = ("link", "no_link", "unknown")
_MOST_CHOICES = 2000


@dataclass(frozen=True)
class Controls:
    """The controls for the file at `index` in the draft."""

    draft: Draft
    index: int
    attempt: Attempt

    @property
    def reading(self) -> Reading:
        return self.attempt.reading

    @property
    def chosen(self) -> dict[str, Any]:
        return self.draft.chosen(self.index)

    def draw(self, option: str) -> None:
        # The reading has columns by their titles, even those that were chosen by number.
        value = self.reading.settled.get(option, self.chosen.get(option))
        columns = list(self.reading.choices.get("columns", ()))[:_MOST_CHOICES]
        offered = list(self.reading.choices.get(option, ()))[:_MOST_CHOICES]
        if option == "cells":
            key = self._bind(option, value or "", lambda text: text.strip() or None)
            st.text_input(LABELS[option], placeholder="All, or such as B2:F40", **key)
        elif option == "nodes":
            self._node_columns(value or (None, None), columns)
        elif option in _WORD_OPTIONS:
            self._several(option, value, self.reading.choices.get("words", ()), may_type=True)
        elif option == "missing":
            self._several(option, value, offered, may_type=True)
        elif option == "kind":
            # In a list of links it takes a column.
            self._one(option, value, offered, [False] if offered else None)
        elif option in ("labels", "spread"):
            self._several(option, value, columns)
        elif option == "first_side":
            self._first_side(value, offered)
        else:
            self._one(option, value, offered or columns * (option in ("weight", "row_names")))

    def _bind(
        self, option: str, shown: Any, convert: Callable[[Any], Any] | None = None, part: str = ""
    ) -> dict[str, Any]:
        """Put `shown` in a widget, and give the arguments that send its changes to the draft."""
        key = f"import_{self.index}_{option}{part}"
        st.session_state[key] = shown

        def record() -> None:
            value = convert(st.session_state[key]) if convert else st.session_state[key]
            chosen = {
                name: v for name, v in (self.chosen | {option: value}).items() if v is not None
            }
            if option == "period" and not value:
                chosen.pop("every", None)
                self.draft.arrangement = "pooled"
            self.draft.overrides = self.draft.overrides | {self.index: chosen}

        return {"key": key, "on_change": record}

    def _one(
        self, option: str, value: Any, offered: Sequence[str], fixed: list[Any] | None = None
    ) -> None:
        menu = MENUS.get(option, {})
        values = list(
            dict.fromkeys([*(fixed or menu), *offered, *([] if value is None else [value])])
        )
        st.selectbox(
            LABELS[option],
            values,
            # Only a menu with nothing in force by default can be cleared again.
            index=None if value is None or option in ("side_by", "names") else 0,
            format_func=lambda each: menu.get(each, str(each)),
            placeholder="As the file has it",
            accept_new_options=option == "split",
            **self._bind(option, value),
        )

    def _several(
        self, option: str, value: Any, offered: Sequence[str], *, may_type: bool = False
    ) -> None:
        shown = [str(each) for each in value or ()]
        # No label columns is a choice; no words is the same as not having chosen.
        convert = list if option in ("labels", "missing") else lambda values: values or None
        st.multiselect(
            LABELS[option],
            list(dict.fromkeys([*offered, *shown])),
            accept_new_options=may_type,
            placeholder="Choose or type" if may_type else "Choose",
            **self._bind(option, shown, convert),
        )

    def _node_columns(self, pair: Sequence[str | None], columns: list[str]) -> None:
        def with_side(side: int) -> Callable[[str], list[str | None]]:
            def convert(column: str) -> list[str | None]:
                # Choosing the other side's column swaps the two.
                other = pair[side] if column == pair[1 - side] else pair[1 - side]
                return [other, column] if side else [column, other]

            return convert

        values = list(dict.fromkeys([*columns, *MENUS["nodes"], *filter(None, pair)]))
        for side, place in enumerate(st.columns(2, vertical_alignment="bottom")):
            place.selectbox(
                ("Node columns", "Second node column")[side],
                values,
                format_func=lambda each: MENUS["nodes"].get(each, each),
                label_visibility="hidden" if side else "visible",
                **self._bind("nodes", pair[side], with_side(side), part=str(side)),
            )

    def _first_side(self, value: Any, kinds: list[str]) -> None:
        if isinstance(value, list | tuple) or (len(kinds) > 2 and value is None):
            self._several("first_side", value, kinds)
            return
        st.number_input(
            f"{LABELS['first_side']}: how many nodes, from the first",
            min_value=1,
            value=None,
            **self._bind("first_side", value, part="_count"),
        )
