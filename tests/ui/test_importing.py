"""The import form, and the flags that make the same choices on the command line."""

import argparse
import inspect
import json
import sys

import pytest
from streamlit.testing.v1 import AppTest

from tests.core.reading.cases import CASES
from tests.core.reading.test_contents import tagged
from tests.core.reading.test_formats import xlsx
from wsbmf_core.building.options import OPTION_NAMES
from wsbmf_core.errors import InputError
from wsbmf_core.reading.networks import read_network
from wsbmf_ui.commands import inspect as inspect_command
from wsbmf_ui.importing import Draft
from wsbmf_ui.importing.marking import Choices
from wsbmf_ui.text import markdown_text

VOTES = ",v1,v2,v3\nAnn,p,n,z\nBob,n,p,p\nCy,p,p,n\n"
MIXED = ",v1,v2,v3\nAnn,p,n,z\nBob,n,1,1\nCy,1,1,n\n"
BLANKS = ",a,b\nr,1,\ns,0,3\nt,2,1\n"
THREE_COLUMNS = "person,event,town\nAnn,Fair,Ely\nBob,Fair,Rye\nAnn,Dance,Rye\n"
OPEN_SIDES = "*Vertices 5\n*Edges\n1 4\n2 4\n2 5\n"


@pytest.fixture(autouse=True)
def main_module_restored(monkeypatch):
    """AppTest leaves its script as __main__, which a later test's new processes would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


def page():
    import streamlit as st

    from wsbmf_ui.importing import paste_source, preview, upload_source

    upload_source(st.session_state.draft)
    paste_source(st.session_state.draft)
    st.session_state.network = preview(st.session_state.draft)


def opened(draft):
    app = AppTest.from_function(page, default_timeout=30)
    app.session_state.draft = draft
    app.run()
    assert not app.exception
    return app


def control(app, label):
    kinds = (
        "selectbox",
        "multiselect",
        "text_input",
        "number_input",
        "checkbox",
        "button",
        "radio",
    )
    return next(c for kind in kinds for c in app.get(kind) if c.label.startswith(label))


def choose(app, label, value):
    control(app, label).set_value(value).run()
    assert not app.exception
    return app.session_state.network


def test_pasted_cells_are_read():
    app = opened(Draft())
    assert app.session_state.network is None
    app.text_area[0].set_value("**who**\twhere\nAnn\t7\nBob\t7").run()
    assert app.session_state.network.shape == (2, 1)
    assert app.metric[0].label == markdown_text("**who**")


def test_a_guess_is_shown_switched_and_restored():
    app = opened(Draft(text=BLANKS))
    assert control(app, "Blank (1 cell)").value == "unknown"
    assert any("use the menu “Blank”" in note for note in app.session_state.network.notes)
    assert choose(app, "Blank", "no_link").n_unknown == 0
    assert choose(app, "Back to the guesses", True).n_unknown == 1


def test_only_controls_that_apply_are_shown():
    labels = {box.label for box in opened(Draft(text=BLANKS)).selectbox}
    assert "Layout" in labels
    assert not labels & {"Sheet or matrix", "Names in a list are separated by", "Sides from"}


def test_an_error_leaves_the_way_out():
    app = opened(Draft(text=MIXED))
    assert "the meaning “A link”" in app.error[0].value
    assert choose(app, "“p”", "link") is None
    assert choose(app, "“z”", "unknown").n_links == 5


def test_open_sides_are_settled_by_a_count():
    assert choose(opened(Draft(text=OPEN_SIDES)), "First side", 3).shape == (3, 2)


def test_filters():
    app = opened(Draft(text=BLANKS))
    assert choose(app, "Drop nodes", True).shape == (2, 2)
    assert choose(app, "Least weight", 2.0).n_links == 2
    assert choose(app, "Least weight", 9.0) is None
    assert choose(app, "Least weight", None).n_links == 3


def test_the_draft_outlives_the_widgets_and_is_not_read_again():
    draft = Draft(files=(("blanks.csv", BLANKS.encode()),))
    choose(opened(draft), "Blank", "no_link")
    before = draft.attempts()[0].network
    app = opened(draft)
    assert control(app, "Blank").value == "no_link"
    assert draft.attempts()[0].network is before
    assert choose(app, "Remove", True) is None


def test_each_file_of_a_chain_has_its_own_choices():
    files = (("a.csv", BLANKS.encode()), ("b.csv", b",x,y\na,1,\nb,0,1\n"))
    app = opened(Draft(files=files))
    assert app.session_state.network.shape == (3, 2, 2)
    assert choose(app, "Blank", "no_link").n_unknown == 1


def case(*names):
    return Draft(files=tuple((name, (CASES / name).read_bytes()) for name in names))


def test_a_question_comes_with_its_likeliest_answer_and_controls_build_on_it():
    app = opened(case("multi-value.csv"))
    assert app.session_state.network.shape == (12, 6)
    assert not app.error and not app.warning
    app.radio[0].set_value(app.radio[0].options[1]).run()
    assert app.session_state.network.shape == (12, 10)
    assert "more than one link" in app.warning[0].value
    assert choose(app, "Data ends in", 7).shape[0] == 6


def test_a_first_sheet_that_fails_keeps_its_way_out_beside_the_other_sheets():
    votes, blanks = ([line.split(",") for line in t.splitlines()] for t in (MIXED, BLANKS))
    app = opened(Draft(files=(("book.xlsx", xlsx(votes=votes, other=blanks)),)))
    assert app.session_state.network is None and app.radio[0].value is None
    assert control(app, "“p”").value is None
    app.radio[0].set_value(app.radio[0].options[0]).run()
    assert app.session_state.network.shape == (3, 2)


def test_a_table_of_nodes_can_be_unchosen():
    app = opened(case("gephi-nodes.csv", "gephi-edges.csv"))
    assert app.session_state.network.part_names == ("person", "club")
    choose(app, "Table of nodes", False)
    assert len(choose(app, "**These files", "chain").shape) == 3


def test_help_lists_every_option():
    assert tuple(inspect.signature(read_network).parameters)[1:] == OPTION_NAMES
    assert all(f"  {name}: " in read_network.__doc__ for name in OPTION_NAMES)


@pytest.fixture
def run_inspect(tmp_path, capsys):
    def run(text, *flags):
        path = tmp_path / "data.txt"
        path.write_text(text, encoding="utf-8")
        parser = argparse.ArgumentParser()
        inspect_command.add_arguments(parser)
        inspect_command.run(parser.parse_args([*flags, str(path)]))
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        (VOTES, "--link p --no-link n --unknown z", [[3, 3], 5, 1]),
        (VOTES, "--scale p=2 --scale z=0.5 --threshold 1", [[3, 3], 5, 0]),
        (THREE_COLUMNS, "--unlisted unknown", [[2, 2], 3, 1]),
        (BLANKS, "--blank zero --threshold 2", [[3, 2], 2, 0]),
        (THREE_COLUMNS, "--nodes 3 event --no-weight", [[2, 2], 3, 0]),
        (THREE_COLUMNS, "--no-header --no-labels", [[3, 3], 4, 0]),
        (OPEN_SIDES, "--first-side 3", [[3, 2], 3, 0]),
    ],
)
def test_flags(run_inspect, text, flags, expected):
    found = json.loads(run_inspect(text, "--json", *flags.split()))
    assert [found[key] for key in ("shape", "links", "unknown")] == expected


def test_messages_on_the_command_line_name_flags(run_inspect):
    assert "use --blank zero." in run_inspect(BLANKS)
    with pytest.raises(InputError, match="--link p --unknown z for"):
        run_inspect(VOTES)


def test_two_files_with_the_same_sides_are_pooled_or_periods():
    draft = case("slice-spring.csv", "slice-autumn.csv")
    app = opened(draft)
    assert app.session_state.network.n_links == 30 and draft.periods() is None
    choose(app, "Another name", "people")
    assert choose(app, "**These files", "periods").n_links == 30
    assert list(draft.periods()) == ["slice-spring", "slice-autumn"]
    assert draft.periods()["slice-spring"].part_names == ("people", "item")


def test_signs_directions_and_unlisted_pairs_are_chosen_in_the_form():
    assert choose(opened(Draft(text=THREE_COLUMNS)), "A pair that", "unknown").n_unknown == 1
    app = opened(Draft(text="from,to\nAnn,shop\nshop,Bob\n"))
    assert choose(app, "Links that run back", True).shape == (2, 2)
    app = opened(case("signed-weights.csv"))
    assert app.session_state.network.n_links == 30
    app.radio[0].set_value(app.radio[0].options[1]).run()
    assert app.session_state.network.shape == (12, 12)


def test_the_form_asks_where_the_library_only_warns():
    app = opened(Draft(text=tagged(25).to_csv(index=False)))
    assert len(app.radio[0].options) == 3


def test_a_warning_of_lost_links_comes_before_the_counts():
    app = opened(Draft(text="who,club,count\nAnn,go,0\nAnn,art,2\nBob,go,1\nCy,judo,3\n"))
    shown = [element.type for element in app.main if element.type in ("warning", "metric")]
    assert shown[:2] == ["warning", "metric"] and "take away" in app.warning[0].value


def votes_of(members):
    words = ["For", "Against", "For", "Abstain", "Against"]
    rows = (
        f"{m},Bill {b},{words[(i + b) % 5]}" for i, m in enumerate(members) for b in range(i, 6)
    )
    return "\n".join(["member,motion,vote", *rows]).encode()


def pick_kinds(app):
    question = app.radio[0]
    question.set_value(next(text for text in question.options if "kinds" in text)).run()
    return app.session_state.network


def test_a_file_with_the_same_titles_is_read_as_the_first_is():
    first = "a.csv", votes_of(["Ann", "Bob", "Cy"])
    draft = Draft(files=(first,))
    alone = pick_kinds(opened(draft))
    draft.set_files([first, ("b.csv", votes_of(["Di", "Ed", "Flo", "Gus"]))])
    app = opened(draft)
    assert all(": " in name for name in app.session_state.network.names[1])
    assert app.session_state.network.n_links == alone.n_links + 18
    assert any("since their titles are the same" in text.value for text in app.markdown)


def test_a_longer_file_with_the_same_titles_keeps_its_last_rows():
    rows = [f"{name},{club},2,{i + 1}0" for i, name in enumerate("ABCD") for club in ("x1", "y1")]
    texts = ("\n".join(["person,club,count,fee", *own]) for own in (rows[:4], rows[2:]))
    draft = Draft(files=tuple((f"{i}.csv", text.encode()) for i, text in enumerate(texts)))
    options = {"cells": "A1:5", "header_rows": 1, "weight": 4}
    draft.choose(draft.attempts()[0].key, Choices(options))
    assert draft.attempts()[1].network.link_weights[0].sum() == 180


def test_an_offered_reading_leaves_unlisted_pairs_unknown():
    app = opened(Draft(files=(("a.csv", votes_of(["Ann", "Bob", "Cy"])),)))
    choose(app, "A pair that is not listed", "unknown")
    network = pick_kinds(app)
    assert network.n_unknown and "Bill 0: For" in network.names[1]
