"""Real networks: labelled ones beside the peers, and ecological webs beside their shuffles."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks.common import data_set, header, indexed, labelled, parser_with_data, row, timed
from benchmarks.peers import leiden, nmf_shares, spherical_kmeans, svd_kmeans
from wsbmf_core import WSBMF, Network, as_network, load_sample, nmi, overlapping_nmi
from wsbmf_core.method.structure.shuffle import shuffled
from wsbmf_core.parallel import run_tasks

COLUMNS = (
    *("k given", "Transposed", "k-means", "k chosen", "Its k", "Leiden"),
    *("No weights: k chosen", "No weights: Leiden"),
)
MODULAR_Z = 3
REMOVED = 0.02


def labelled_scores(path: Path, seed: int) -> list[float]:
    B, classes = labelled(path)
    n, k = len(classes), classes.shape[1] if classes.ndim == 2 else len(set(classes))

    def score(labels: np.ndarray, membership: np.ndarray | None = None) -> float:
        if classes.ndim == 1:
            return nmi(classes, labels)
        found = labels[:, None] == np.unique(labels) if membership is None else membership
        return overlapping_nmi(classes.astype(bool), found, variant="mcdaid")

    given, turned, chosen = (
        WSBMF(each, random_state=seed, weighted=True).fit(matrix)
        for each, matrix in ((k, B), (k, B.T), (None, B))
    )
    network = as_network(B)
    bare = WSBMF(random_state=seed).fit(network) if network.has_weights else chosen
    return [
        score(given.labels_[:n], given.membership_[:n]),
        score(turned.labels_[-n:], turned.membership_[-n:]),
        score(spherical_kmeans(B, k, seed)),
        score(chosen.labels_[:n], chosen.membership_[:n]),
        chosen.n_communities_,
        score(leiden(network, None, seed, weighted=True)[:n]),
        score(bare.labels_[:n], bare.membership_[:n]),
        score(leiden(network, None, seed)[:n]),
    ]


def labelled_table(data: Path | None, seed: int) -> None:
    header("NMI of the rows", *COLUMNS)
    sets, single = list(indexed(data, "labelled")), []
    tasks = [partial(labelled_scores, path, seed) for _, path in sets]
    for (entry, path), scores in zip(sets, run_tasks(tasks, -1, "processes"), strict=True):
        row(entry.name, *(f"{s:.2f}" if isinstance(s, float) else s for s in scores))
        single += [scores] * (labelled(path)[1].ndim == 1)
    if single:
        means = np.mean(single, axis=0).tolist()
        row(f"Mean of the {len(single)} with one class a row", *means[:4], "", *means[5:])


def varied_scores(path: Path, seed: int) -> list[float]:
    """The AMI of the rows by each method, and the share of the side that overlaps more."""
    B, classes = labelled(path)
    n, k = len(classes), len(set(classes))
    given, chosen = (WSBMF(each, weighted=True).fit(B) for each in (k, None))
    found = [
        *(given.row_labels_, svd_kmeans(B, k, seed), nmf_shares(B, k).argmax(axis=1)),
        *(chosen.row_labels_, leiden(as_network(B), None, seed, weighted=True)[:n]),
    ]
    overlapping = [model.membership_.sum(axis=1) > 1 for model in (given, chosen)]
    most = max(side.mean() for own in overlapping for side in (own[:n], own[n:]))
    return [*(adjusted_mutual_info_score(classes, labels) for labels in found), most]


def varied_table(data: Path | None, seed: int) -> None:
    titles = "k given", "SVD and k-means", "NMF", "k chosen", "Leiden", "Most overlap on a side"
    header("AMI of the rows", *titles)
    if paths := [path for _, path in indexed(data, "varied")]:
        table = [*run_tasks([partial(varied_scores, p, seed) for p in paths], -1, "processes")]
        for path, scores in zip(paths, table, strict=True):
            row(path.stem, *(f"{score:.2f}" for score in scores))
        row("Mean", *np.mean(table, axis=0).tolist())


def kept_without_a_few(path: Path, seed: int, draws: int = 3) -> list[float]:
    """The NMI to the full result: of the rows and of all nodes, with k chosen and then kept."""
    B, rng = labelled(path)[0], np.random.default_rng(seed)
    full, scores = WSBMF(weighted=True).fit(B), []
    for _ in range(draws):
        fewer = B.copy()
        fewer.data[rng.random(B.nnz) < REMOVED] = 0
        fits = (WSBMF(k, weighted=True).fit(fewer).labels_ for k in (None, full.n_communities_))
        scores.append([nmi(full.labels_[:n], f[:n]) for f in fits for n in (B.shape[0], None)])
    return np.mean(scores, axis=0).tolist()


def stability_table(data: Path | None, seed: int) -> None:
    header(f"NMI with {REMOVED:.0%} of the links removed", "Rows", "All", "k kept: rows", "All")
    for kind in ("labelled", "small"):
        if tasks := [partial(kept_without_a_few, path, seed) for _, path in indexed(data, kind)]:
            row(kind, *np.mean([*run_tasks(tasks, -1, "processes")], axis=0).tolist())


def splits_shuffle(network: Network, weighted: bool, seed: list[int]) -> bool:
    shuffle = shuffled(network, np.random.default_rng(seed))
    return WSBMF(weighted=weighted).fit(shuffle).n_communities_ > 1


def web_scores(path: Path, weighted: bool, seed: int, shuffles: int) -> dict[str, float]:
    B = sparse.csr_array(sparse.load_npz(path))
    network, rng = as_network(B), np.random.default_rng(seed)
    seconds, first = timed(lambda: WSBMF(random_state=seed, weighted=weighted).fit(network))

    rows, columns = (rng.permutation(n) for n in B.shape)
    names = [
        np.array(part)[order] for part, order in zip(network.names, (rows, columns), strict=True)
    ]
    mixed = WSBMF(weighted=weighted).fit(pd.DataFrame(B.toarray()[rows][:, columns], *names))
    seeds = ([seed, B.nnz, number] for number in range(shuffles))
    return {
        "split": first.n_communities_ > 1,
        "shuffles": float(np.mean([splits_shuffle(network, weighted, each) for each in seeds])),
        "order": nmi(first.labels_[np.r_[rows, columns + len(rows)]], mixed.labels_) > 1 - 1e-9,
        "seconds": seconds if B.nnz < 500 else np.nan,
    }


def webs_table(data: Path | None, seed: int, shuffles: int) -> None:
    header("Webs", "Without weights", "With weights")
    if not (webs := list(indexed(data, "webs"))):
        return
    modular, columns = np.array([entry.modularity_z >= MODULAR_Z for entry, _ in webs]), []
    for weighted in (False, True):
        tasks = [partial(web_scores, path, weighted, seed, shuffles) for _, path in webs]
        found, n = pd.DataFrame(run_tasks(tasks, -1, "processes")), len(webs)
        split = found["split"][modular].sum()
        columns.append(
            {
                f"k > 1 on {n * shuffles} shuffles": f"{found['shuffles'].mean():.1%}",
                f"k > 1 where modularity has z ≥ {MODULAR_Z}": f"{split} of {modular.sum()}",
                "k > 1 on the others": f"{found['split'][~modular].sum()} of {(~modular).sum()}",
                "The same answer with the nodes in another order": f"{found['order'].sum()} of {n}",
                "Median time under 500 links": f"{found['seconds'].median():.2f} s",
                "Longest": f"{found['seconds'].max():.2f} s",
            }
        )
    for title in columns[0]:
        row(title, *(column[title] for column in columns))


def others_table(data: Path | None, seed: int, shuffles: int = 20) -> None:
    header("Network", "k", "Verdict", f"k > 1 on {shuffles} shuffles")
    for name in ("Southern Women", "Senate", "Paul Revere", "Divorce"):
        if network := load_sample() if name == "Southern Women" else data_set(data, name):
            model = WSBMF(random_state=seed).fit(network)
            tasks = [partial(splits_shuffle, network, False, [seed, n]) for n in range(shuffles)]
            row(name, model.n_communities_, model.verdict_, sum(run_tasks(tasks, -1, "processes")))


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--only", choices=("labelled", "varied", "stability", "webs", "others"))
    parser.add_argument("--seed", type=int, default=5000)
    parser.add_argument("--shuffles", type=int, default=5, help="of each web")
    args = parser.parse_args()
    if args.only in (None, "labelled"):
        labelled_table(args.data, args.seed)
    if args.only in (None, "varied"):
        varied_table(args.data, args.seed)
    if args.only in (None, "stability"):
        stability_table(args.data, args.seed)
    if args.only in (None, "webs"):
        webs_table(args.data, args.seed, args.shuffles)
    if args.only in (None, "others"):
        others_table(args.data, args.seed)


if __name__ == "__main__":
    main()
