from collections import Counter

import numpy as np
from scipy import sparse

from wsbmf_core import as_network
from wsbmf_core.method.structure.shuffle import shuffled, shuffled_copies


def test_degrees_weights_and_unknown_cells_are_kept():
    rng = np.random.default_rng(0)
    network = as_network([rng.choice([0, 0, 1, 5, np.nan], shape) for shape in ((9, 14), (14, 7))])
    other = shuffled(network, rng)
    np.testing.assert_array_equal(other.degrees, network.degrees)
    for old, new, unknown in zip(network.weights, other.weights, network.unknown, strict=True):
        assert sorted(old.data) == sorted(new.data)
        assert (old != new).nnz and not new.multiply(unknown).nnz


def test_every_arrangement_is_as_likely():
    links = sparse.csr_array([[1, 1, 0], [1, 0, 0], [0, 0, 1]])
    copies = shuffled_copies(links, sparse.csr_array((3, 3)), 5000, np.random.default_rng(0))
    counts = Counter(map(tuple, (copies.indices % 3).reshape(5000, 4)))
    assert len(counts) == 5 and max(abs(n - 1000) for n in counts.values()) < 100
