"""Overlapping communities in bipartite networks, steered by what you know.

The names exported here are the public interface, and keep working in later releases. The modules
beneath them may change. Bad input raises ``InputError``. ``__version__`` is the release, as text.

>>> from wsbmf_core import WSBMF, load_sample
>>> WSBMF(2).fit(load_sample("southern_women")).n_communities_
2
"""

from wsbmf_core.analysis.agreement.scores import modularity, nmi, overlapping_nmi
from wsbmf_core.constraints import Constraint
from wsbmf_core.errors import (
    AmbiguousInputWarning,
    BrokenConstraintsWarning,
    DoubtfulNetworkWarning,
    InputError,
)
from wsbmf_core.estimator import WSBMF
from wsbmf_core.experiments import generators
from wsbmf_core.experiments.brim import BRIM
from wsbmf_core.experiments.projection import ProjectionSBMF
from wsbmf_core.following import compare, track
from wsbmf_core.learning import learning_curve
from wsbmf_core.network import Network
from wsbmf_core.project.release import __version__
from wsbmf_core.project.storage.file import load_project
from wsbmf_core.project.work import Project
from wsbmf_core.reading.constraints import read_constraints
from wsbmf_core.reading.inputs import as_network
from wsbmf_core.reading.networks import read_network
from wsbmf_core.reading.periods import read_periods
from wsbmf_core.reading.pins import read_pins
from wsbmf_core.result import Result
from wsbmf_core.samples import load_periods, load_sample
from wsbmf_core.writing.export import write_result

__all__ = [
    "BRIM",
    "WSBMF",
    "AmbiguousInputWarning",
    "BrokenConstraintsWarning",
    "Constraint",
    "DoubtfulNetworkWarning",
    "InputError",
    "Network",
    "Project",
    "ProjectionSBMF",
    "Result",
    "__version__",
    "as_network",
    "compare",
    "generators",
    "learning_curve",
    "load_periods",
    "load_project",
    "load_sample",
    "modularity",
    "nmi",
    "overlapping_nmi",
    "read_constraints",
    "read_network",
    "read_periods",
    "read_pins",
    "track",
    "write_result",
]
