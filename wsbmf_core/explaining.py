"""The tables that explain a fitted model's communities."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from wsbmf_core.analysis.description.label_tables import label_frame
from wsbmf_core.analysis.description.markers import marker_frame
from wsbmf_core.analysis.description.relations import bridge_frame, relation_frame
from wsbmf_core.analysis.description.sizes import community_frame, outlier_frame
from wsbmf_core.result import Result
from wsbmf_core.settings import require_count


class Explanations:
    """Methods of every estimator.

    In all of them a node counts in its main community, and "elsewhere" is every other node of its
    part, outliers included. A part is given by its name or its number from 0. An unknown part,
    label or community raises InputError.
    """

    def _result_with_links(self) -> Result:
        raise NotImplementedError

    def _of_part(self, part: int | str) -> tuple[Result, int]:
        result = self._result_with_links()
        return result, result.network.part_index(part)

    def community_frame(self, part: int | str = 0) -> pd.DataFrame:
        """How large each community is in `part`, and how far it keeps to itself.

        Returns:
            Indexed by community: `name`; `size`, its members in `part`; their `links`;
            `weight_share`, their share of all the part's weight; and `inside_share`, the share of
            their links that stay in the community.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> int(WSBMF(2).fit(load_sample("southern_women")).community_frame()["links"].sum())
        89
        """
        return community_frame(*self._of_part(part))

    def markers(self, n: int = 10, part: int | str = 0) -> pd.DataFrame:
        """The nodes of the other side that best tell a community's members in `part` from the rest.

        They are ranked by the G statistic of linked or not, here or elsewhere. In a full table of
        weights they are ranked by a t statistic of the weights. A node that is no commoner or
        heavier here than elsewhere is no marker, so a community can have fewer than `n`. Unknown
        cells are left out of every share and mean.

        Returns:
            `community`, `node`; `share` and `share_elsewhere`, of the members and of the others
            that link to it; their mean `weight` and `weight_elsewhere`; and the node's `part`.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> sorted(WSBMF(2).fit(load_sample("southern_women")).markers(1)["node"])
        ['E12', 'E5']
        """
        require_count("The number of markers", n, 0)
        result, index = self._of_part(part)
        return marker_frame(result, int(n), index)

    def label_frame(
        self, label: str, part: int | str | None = None, *, categories: bool = False
    ) -> pd.DataFrame:
        """A known label in each community. Only the nodes that have the label count.

        Args:
            label: A title in the network's `attributes`.
            part: Count only this part's nodes.
            categories: Take numbers for categories, as codes are.

        Returns:
            For categories: `community`, `value`, `count`, `share` and `share_elsewhere`, the most
            over-represented first. For numbers: `community`, `count`, `sum`, `mean`, `median`,
            and `sum_share`, its share of the sum over all nodes.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> import pandas as pd
        >>> ages = pd.Series({"Evelyn Jefferson": 41, "Nora Fayette": 29}, name="age")
        >>> model = WSBMF(2).fit(load_sample("southern_women").with_labels(ages))
        >>> sorted(model.label_frame("age")["mean"])
        [29.0, 41.0]
        """
        result = self._result_with_links()
        index = None if part is None else result.network.part_index(part)
        return label_frame(result, label, index, categories)

    def relations(self, part: int | str = 0) -> pd.DataFrame:
        """The links from each community of `part` to each community of the next part.

        Returns:
            `a` and `b`, also where they are the same; the `links` from a's nodes to b's; those
            `expected` from the degrees alone; and the nodes of any part that are `shared`, being
            in both. Above 300 communities, pairs with no link and no shared node are left out.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> int(WSBMF(2).fit(load_sample("southern_women")).relations()["links"].sum())
        89
        """
        return relation_frame(*self._of_part(part))

    def bridges(
        self, n: int = 20, part: int | str = 0, between: Sequence[int] | None = None
    ) -> pd.DataFrame:
        """The `n` nodes of `part` that most join their own community to another.

        Args:
            n: The most nodes to give.
            part: By its name or its number from 0.
            between: Only the bridges between the two communities with these numbers.

        Returns:
            `node`; `a`, its main community; `b`, the other; its `links` into whichever of the two
            gets fewer; and whether it is `in_both`. Those with most such links come first.
            In a full table of weights, only the cells that are heavier than expected count.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> list(WSBMF(2).fit(load_sample("southern_women")).bridges(3))
        ['node', 'a', 'b', 'links', 'in_both']
        """
        require_count("The number of bridges", n, 0)
        result, index = self._of_part(part)
        return bridge_frame(result, int(n), index, between)

    def outliers(self, part: int | str = 0) -> pd.DataFrame:
        """The nodes of `part` that are in no community, the best linked first.

        Returns:
            `node`, `links`, and `why`: "no links"; "too few links", below five; "generalist", with
            at least five links into communities and at most two thirds of them into one; or else
            "on its own". Then `share_0`, …: the share of its links that go into each community.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1], [0, 0, 1, 1], [0, 0, 0, 0]]
        >>> WSBMF(2).fit(B).outliers()[["node", "why"]]
          node       why
        0   R5  no links
        """
        return outlier_frame(*self._of_part(part))
