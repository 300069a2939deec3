"""One control for each option, showing the value in force and recording a change to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from wsbmf_core.building.from_links import MEANINGS
from wsbmf_core.building.options import ABOUT
from wsbmf_core.building.record import Reading
from wsbmf_ui.importing.draft import Attempt, Draft
from wsbmf_ui.importing.marking import Choices, with_option
from wsbmf_ui.importing.wording import menu_of

_MOST_CHOICES = 2000


@dataclass(frozen=True)
class Controls:
    """The controls for one file of the draft."""

    draft: Draft
    attempt: Attempt

    @property
    def reading(self) -> Reading:
        return self.attempt.reading

    @property
    def choices(self) -> Choices:
        return self.attempt.choices

    def keep(self, choices: Choices) -> None:
        self.draft.choose(self.attempt.key, choices)

    def change(self, edit: Callable[..., Choices], *arguments: Any) -> None:
        """Apply a function of `marking` to the file as it is now, after any earlier change."""
        now = next((a for a in self.draft.attempts() if a.key == self.attempt.key), None)
        if now:
            self.keep(edit(now.choices, now.reading, *arguments))

    def key(self, name: str) -> str:
        return f"import_{self.attempt.key}_{name}"

    def bind(self, name: str, shown: Any, record: Callable[[Any], object]) -> dict[str, Any]:
        """Put `shown` in a widget, and give the arguments that send its changes to `record`."""
        key = self.key(name)
        st.session_state[key] = shown
        return {"key": key, "on_change": lambda: record(st.session_state[key])}

    def draw(self, option: str) -> None:
        value = self.reading.settled.get(option, self.choices.options.get(option))
        offered = list(self.reading.choices.get(option, ()))[:_MOST_CHOICES]
        if option in (*MEANINGS, "missing"):
            self._several(option, value, offered, may_type=True)
        elif option == "first_side":
            self._first_side(value, offered)
        else:
            self._one(option, value, offered)

    def _set(self, option: str) -> Callable[[Any], None]:
        return lambda value: self.keep(with_option(self.choices, option, value))

    def _one(self, option: str, value: Any, offered: Sequence[str]) -> None:
        menu = menu_of(option)
        # Of these menus, only the first entry applies to every file.
        fixed = [*menu][:1] if option in ("kind", "side_by") and offered else [*menu]
        st.selectbox(
            ABOUT[option].label,
            list(dict.fromkeys([*fixed, *offered, *([] if value is None else [value])])),
            # Only a menu with nothing in force by default can be cleared again.
            index=None if value is None or option in ("side_by", "names") else 0,
            format_func=lambda each: menu.get(each, str(each)),
            placeholder="As the file has it",
            accept_new_options=option == "split",
            **self.bind(option, value, self._set(option)),
        )

    def _several(
        self, option: str, value: Any, offered: Sequence[str], *, may_type: bool = False
    ) -> None:
        def record(values: list[str]) -> None:
            # That no name is missing is a choice; no words is the same as not having chosen.
            self._set(option)(values if values or option == "missing" else None)

        shown = [str(each) for each in value or ()]
        st.multiselect(
            ABOUT[option].label,
            list(dict.fromkeys([*offered, *shown])),
            accept_new_options=may_type,
            placeholder="Choose or type" if may_type else "Choose",
            **self.bind(option, shown, record),
        )

    def _first_side(self, value: Any, kinds: list[str]) -> None:
        is_table = self.reading.table.grid is not None
        if isinstance(value, list | tuple) or (value is None and (len(kinds) > 2 or is_table)):
            self._several("first_side", value, kinds, may_type=is_table)
            return
        st.number_input(
            f"{ABOUT['first_side'].label}: how many nodes, from the first",
            min_value=1,
            value=None,
            **self.bind("first_side_count", value, self._set("first_side")),
        )
