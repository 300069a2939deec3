import pytest

from tests.projects import cleared
from wsbmf_core import InputError, Project
from wsbmf_core.project.additions import recognise, with_additions
from wsbmf_core.reading.source import File
from wsbmf_core.writing.constraints import constraints_bytes, pins_bytes
from wsbmf_core.writing.export import export_bytes


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (b"A;B;Kind\r\nE1;E2;Apart", "constraints"),
        (("a\tb\tkind\n" + "E1\tE2\tabsence\n" * 3000).encode("utf-16"), "constraints"),
        (b"node,community,why\nE1,Spring,asked", "pins"),
        (b"a,b,kind\nAnn,Picnic,attends", None),
        (b"person,event\nAnn,Picnic", None),
        (b"PK\x03\x04" + bytes(range(256)), None),
        (b"", None),
    ],
    ids=range(7),
)
def test_recognising(data, kind):
    assert getattr(recognise(File("in.csv", data)), "kind", None) == kind


def test_the_apps_own_files_are_taken_for_what_they_are(odd_project, women):
    project = odd_project.with_pins({"=1+1": ["x", "y"]})
    pairs = recognise(File("c.csv", constraints_bytes(project.network, project.pairs)))
    pins = recognise(File("p.csv", pins_bytes(project.network, project.pins)))
    again, held = with_additions(cleared(project), [pairs, pins])
    assert (again.pairs, again.pins) == (project.pairs, project.pins)
    assert held == ["c.csv holds 3 constraints.", "p.csv holds 1 pin."]
    assert pins.may_be_a_network(women) and not pins.may_be_a_network(project.network)
    assert recognise(File("m.csv", export_bytes(odd_project, ".csv"))) is None
    with pytest.raises(InputError, match=r"p\.csv, line 2"):
        with_additions(Project.new(women), [pins])
