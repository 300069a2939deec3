"""A Python script that repeats a fit."""

from __future__ import annotations

import base64

from wsbmf_core.project.file import project_bytes
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result

_TEMPLATE = '''\
"""Repeat a wSBMF fit, and print its memberships as CSV."""

import base64
import io

from wsbmf_core import WSBMF, Constraint, load_project


def fit(network):
    constraints = [{constraints}]
    model = WSBMF(n_communities={k}, method={method!r}, random_state={seed}, n_init={n_init})
    return model.fit(network, constraints)


# The network exactly as it was read, packed so that this script needs no other file.
# To start from a file instead, use wsbmf_core.read_network.
PACKED = """
{packed}
"""

network = load_project(io.BytesIO(base64.b64decode(PACKED))).network
model = fit(network)
print(model.to_frame().to_csv(index=False), end="")
'''


def script_text(result: Result) -> str:
    """Names reach the script only through ``repr``, so none of them can become code."""
    network = result.network

    def node(position: int) -> str:
        name = network.node_names[position]
        plain = network.label(position) == name
        return repr(name if plain else (int(network.node_parts[position]), name))

    lines = [
        f"\n        Constraint({node(a)}, {node(b)}, {kind!r}"
        + (")," if gamma is None else f", gamma={gamma!r}),")
        for a, b, kind, gamma in result.pairs
    ]
    packed = base64.encodebytes(project_bytes(Project(network))).decode()
    return _TEMPLATE.format(
        constraints="".join(lines) + "\n    " * bool(lines),
        k=result.k,
        method=result.method,
        seed=result.seed,
        n_init=result.n_init,
        packed=packed.strip(),
    )
