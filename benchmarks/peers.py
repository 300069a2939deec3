"""Other people's methods, each giving a label for every node. Louvain and Leiden ignore k."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from infomap import Options, run
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.decomposition import NMF, TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.metrics import silhouette_score
from sklearn.preprocessing import normalize
from sknetwork.clustering import Leiden, Louvain

from wsbmf_core import BRIM, Network


def louvain(network: Network, k: int | None = None, seed: int = 0) -> np.ndarray:
    return _by_modularity(Louvain, network.links[0], seed)


def leiden(
    network: Network, k: int | None = None, seed: int = 0, weighted: bool = False
) -> np.ndarray:
    return _by_modularity(Leiden, (network.link_weights if weighted else network.links)[0], seed)


def _by_modularity(method: type, B: sparse.csr_array, seed: int) -> np.ndarray:
    """With Barber's modularity, and without the extra outputs that would slow it down."""
    model = method(random_state=seed, return_probs=False, return_aggregate=False)
    model.fit(sparse.csr_matrix(B), force_bipartite=True)
    return np.r_[model.labels_row_, model.labels_col_]


def infomap(network: Network, k: int | None = None, seed: int = 0) -> np.ndarray:
    """Two levels and four trials, on the plain graph: its bipartite mode finds one module here."""
    options = Options(two_level=True, seed=seed + 1, num_trials=4, preferred_number_of_modules=k)
    rows, columns = network.links[0].nonzero()
    links = np.column_stack([rows, columns + network.shape[0]]).tolist()
    modules = run(links, options=options).modules()
    return np.array([modules.get(node, -1) for node in range(network.n_nodes)])


def brim(network: Network, k: int | None = None, seed: int = 0) -> np.ndarray:
    return BRIM(k, random_state=seed).fit(network).labels_


def spherical_kmeans(B: sparse.csr_array, k: int, seed: int = 0) -> np.ndarray:
    """Labels for the rows alone: scikit-learn's k-means on tf-idf rows of length 1."""
    return KMeans(k, n_init=10, random_state=seed).fit_predict(_tf_idf(B))


def svd_kmeans(B: sparse.csr_array, k: int, seed: int = 0) -> np.ndarray:
    """Labels for the rows alone: k-means on the directions of k factors of the tf-idf rows."""
    factors = TruncatedSVD(min(k, B.shape[1] - 1), random_state=seed).fit_transform(_tf_idf(B))
    return KMeans(k, n_init=10, random_state=seed).fit_predict(normalize(factors))


def seeded_kmeans(B: sparse.csr_array, groups: list[np.ndarray], k: int) -> np.ndarray:
    """Spherical k-means that starts from the means of `groups`, which are masks of rows.

    The other starts are the centres of plain k-means that are least like those means.
    """
    rows = _tf_idf(B)
    centres = KMeans(k, n_init=10, random_state=0).fit(rows).cluster_centers_
    free = np.ones(k, bool)
    for group in groups:
        mean = np.asarray(rows[group].mean(axis=0)).ravel()
        nearest = np.where(free, normalize(centres) @ mean, -np.inf).argmax()
        centres[nearest], free[nearest] = mean, False
    return KMeans(k, init=centres, n_init=1).fit_predict(rows)


def kmeans_on_shares(B: sparse.csr_array, k: int | None) -> np.ndarray:
    """On the roots of each row's shares. Without k, the best silhouette from 2 to 12 decides."""
    rows = normalize(sparse.csr_matrix(B, dtype=float), "l1").sqrt()
    rows.indices, rows.indptr = rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
    ks = [k] if k else range(2, min(13, B.shape[0] // 2))
    found = [KMeans(n, n_init=10, random_state=0).fit_predict(rows) for n in ks]
    return found[0] if k else max(found, key=lambda labels: silhouette_score(rows, labels))


def nmf_shares(B: sparse.csr_array, k: int) -> np.ndarray:
    """Rows × k, from scikit-learn's NMF on tf-idf rows."""
    model = NMF(k, init="nndsvda", max_iter=400, random_state=0)
    return normalize(model.fit_transform(_tf_idf(B)) * model.components_.sum(axis=1), "l1")


def _tf_idf(B: sparse.csr_array) -> sparse.csr_matrix:
    return TfidfTransformer(sublinear_tf=bool(B.data.min() >= 1)).fit_transform(B)


PEERS: dict[str, Callable[[Network, int | None, int], np.ndarray]] = {
    "BRIM": brim,
    "Louvain": louvain,
    "Leiden": leiden,
    "Infomap": infomap,
}
