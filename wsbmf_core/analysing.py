"""What a paper needs of a fitted model: tests, roles, missing links, figures and the methods."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wsbmf_core.analysis.description.roles import node_roles
from wsbmf_core.analysis.prediction import links
from wsbmf_core.analysis.trust.significance import Significance, significance
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.errors import InputError
from wsbmf_core.explaining import Explanations
from wsbmf_core.parallel import Progress
from wsbmf_core.project.measuring import with_known_stability
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.settings import require_count, require_whole
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_core.writing.notebook import progress_shown

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Analyses(Explanations):
    """Methods of every estimator. A measurement is kept for as long as its result stands."""

    n_jobs: int | None
    _tested: dict[Result, Significance]

    @property
    def result_(self) -> Result:
        raise NotImplementedError

    @property
    def selection_(self) -> pd.DataFrame:
        raise NotImplementedError

    def significance(
        self, n_shuffles: int = 99, *, progress: Progress | bool = False
    ) -> Significance:
        """Test the fit against chance: the same fit of shuffles that keep every degree.

        If k was chosen, it is chosen anew for each shuffle. The model keeps the test as
        ``significance_``.

        Args:
            n_shuffles: How many. Each costs about one fit, and p is at least 1 / (1 + this).
            progress: As in ``WSBMF.fit``.

        Returns:
            A ``Significance``, with `p`, `z`, `statistic`, `observed`, `null` and ``summary()``;
            the tests `modularity` and `binary_modularity`, with the same members; and
            `own_modularity` and `null_model`.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> WSBMF(2).fit(load_sample("southern_women")).significance(n_shuffles=1).p
        0.5
        """
        require_count("The number of shuffles", n_shuffles, 1)
        result = self._result_with_links()
        searched = result.settings.k is None
        with progress_shown(progress) as report:
            found = significance(result, searched, int(n_shuffles), self.n_jobs, report)
        self._tested = {result: found}
        return found

    @property
    def significance_(self) -> Significance | None:
        """The last ``significance`` of this fit, or None. The report and the methods quote it."""
        return self._tested.get(self.result_)

    @property
    def stability_(self) -> Stability | None:
        """The last ``stability`` of this fit, or None: `.kept`, `.otherwise` and `.by_k`.

        The files that are written and the methods paragraph quote it.
        """
        # A model that an earlier release pickled has no such table.
        return getattr(self, "_resampled", {}).get(self.result_)

    def node_roles(self) -> pd.DataFrame:
        """What each node does within its community, and between communities. Weights do not count.

        Returns:
            `node`, `part`, `community`; `c`, the among-module connectivity; `z`, the within-module
            degree; and `role`: "connector" if c > 0.62, "module hub" if z > 2.5, "network hub" if
            both, "peripheral" if neither, or "outlier".

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> list(WSBMF(2).fit(B).node_roles())
        ['node', 'part', 'community', 'c', 'z', 'role']
        """
        return node_roles(self._result_with_links())

    def link_scores(self, a: ArrayLike, b: ArrayLike) -> np.ndarray:
        """Score pairs of nodes: higher where a link is likelier.

        Args:
            a, b: Two arrays of positions. The two nodes of a pair are in neighbouring parts.

        Returns:
            An array with a score for each pair. It ranks them, and is not a probability.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> net = load_sample("southern_women")
        >>> woman, events = net.position("Eleanor Nye"), [net.position("E3"), net.position("E13")]
        >>> near, far = WSBMF(2).fit(net).link_scores([woman, woman], events)
        >>> bool(near > far)
        True
        """
        return links.link_scores(self._result_with_links(), a, b)

    def missing_links(self, n: int = 20, *, progress: Progress | bool = False) -> pd.DataFrame:
        """The likeliest links among the absent and the unknown cells.

        Args:
            n: The most links to give.
            progress: As in ``WSBMF.fit``.

        Returns:
            The likeliest first: the names `a` and `b`; `score`, as in ``link_scores``; `cell`,
            "absent" or "unknown"; `a_part` and `b_part`. ``attrs["complete"]`` is false if the
            network is so large that only its best-linked nodes were scored.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> WSBMF(2).fit(load_sample("southern_women")).missing_links(1)[["a", "b", "cell"]]
                      a   b    cell
        0  Nora Fayette  E8  absent
        """
        require_count("The number of links", n, 0)
        with progress_shown(progress) as report:
            return links.missing_links(self._result_with_links(), int(n), report)

    def plot(
        self,
        kind: str = "network",
        *,
        part: int | str = 0,
        width: int = 900,
        height: int | None = None,
        font_size: float = 13,
        italic: bool = False,
    ) -> go.Figure:
        """Draw the fit.

        Args:
            kind: "network", which is "layers" while the names fit and else "map"; "matrix";
                "overview"; "markers"; "weights" (L); "density" or "selection", against k and not
                for BRIM; "entropy"; "roles"; after ``significance``, "significance" or
                "modularity".
            part: The one that the overview, the markers or the entropy bars are about, that a map
                names first, or in a chain that of the matrix's rows.
            width, height: In pixels, at least 100. Without a height, the figure takes its own.
            font_size: In pixels.
            italic: Whether the nodes' names are in italics, as those of species are.

        Returns:
            A Plotly figure.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> WSBMF(2).fit(B).plot("matrix", width=600).layout.width
        600
        """
        from wsbmf_core.figures.gallery import named_figure  # loads Plotly

        result = self._result_with_links()
        require_count("The width", width, 100)
        require_whole("The height", height, 100)
        if kind in ("selection", "density") and "modularity" in result.selection:
            raise InputError("BRIM has no density curve. Its modularity by k is in selection_.")
        return named_figure(
            result,
            kind,
            part=result.network.part_index(part),
            width=width,
            height=height,
            font_size=font_size,
            italic=italic,
            selection=lambda: self.selection_,
            significance=self.significance_,
        )

    def methods_paragraph(self) -> str:
        """Text for a paper: what was done, with the settings, the version and the references.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> WSBMF(2).fit(B).methods_paragraph().split(". ")[0]
        'The network was rows (3) × columns (3), 5 links'
        """
        project = with_known_stability(Project.of(self._result_with_links(), ""), self.stability_)
        return methods_paragraph(project, self.significance_)
