"""Every public name has a docstring that mentions its parameters and has an example."""

import doctest
import inspect
import re
from functools import cached_property

import pytest

import wsbmf_core
from wsbmf_core import BRIM, WSBMF, Network, Project, ProjectionSBMF, Result, generators
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.following import Compared, Tracked

ESTIMATORS = (WSBMF, BRIM, ProjectionSBMF)
# These classes also have members that only the library and the app use.
MEMBERS = {
    Network: "shape n_nodes n_links n_unknown links original steps position positions filtered "
    "merged with_labels with_threshold drop_unknown",
    Result: "k summary to_frame constraint_frame",
    Project: "network result method k seed weighted pairs pins significance kept series place "
    "predict back with_result",
    Significance: "p z summary",
    Compared: "nmi table moves came left matches to_frame summary plot",
    Tracked: "events to_frame path summary plot",
    generators: "barber non_overlapping overlapping power_law Planted",
    generators.Planted: "labels answer known_pairs",
}


def public_names():
    found = {name: getattr(wsbmf_core, name) for name in wsbmf_core.__all__}
    del found["__version__"]  # Text has no docstring, so the package's tells of it.
    found |= {value.__name__: value for value in (Significance, Compared, Tracked)}
    owners = {owner: names.split() for owner, names in MEMBERS.items()}
    owners |= {owner: [n for n in dir(owner) if not n.startswith("_")] for owner in ESTIMATORS}
    for owner, names in owners.items():
        found |= {f"{owner.__name__}.{name}": getattr(owner, name) for name in names}
    return found


PUBLIC = public_names()
PROPERTIES = [name for name in PUBLIC if isinstance(PUBLIC[name], property | cached_property)]
OTHERS = [name for name in PUBLIC if name not in PROPERTIES]


def parameters(value):
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    # A project is loaded, and never built from its fields.
    if is_error or inspect.ismodule(value) or value is Project:
        return []
    return [name for name in inspect.signature(value).parameters if name != "self"]


@pytest.mark.parametrize("name", OTHERS)
def test_has_an_example_and_mentions_its_parameters(name):
    pieces = doctest.DocTestParser().parse(PUBLIC[name].__doc__ or "")
    assert any(isinstance(piece, doctest.Example) for piece in pieces)
    prose = "".join(piece for piece in pieces if isinstance(piece, str))
    # In backticks or at the head of an entry, since "a" or "part" could be any word.
    mentioned = set(re.findall(r"`(\w+)`", prose))
    for entry in re.findall(r"^ +(\w+(?:, \w+)*): ", prose, re.MULTILINE):
        mentioned.update(entry.split(", "))
    assert [each for each in parameters(PUBLIC[name]) if each not in mentioned] == []


def test_every_property_has_a_docstring():
    assert [name for name in PROPERTIES if not PUBLIC[name].__doc__] == []


def test_the_package_tells_of_its_version():
    assert "__version__" in wsbmf_core.__doc__
