import pytest

from wsbmf_core import InputError
from wsbmf_core.project.placing import put_in
from wsbmf_core.project.work import Project


@pytest.mark.parametrize("name", ["Evelyn Jefferson", "Ruth DeSand", "Nora Fayette", "E3"])
def test_it_is_the_node_that_moves_and_not_the_name(women, women_result, name):
    node = women.position(name)
    target = 1 - women_result.labels[node]
    result = put_in(Project.of(women_result, "Women"), [node], [target]).refit().result
    assert result.membership[node].tolist() == [target == 0, target == 1]
    assert (result.labels == women_result.labels).mean() > 0.75


def test_a_member_needs_no_anchors_and_a_lost_community_is_refused(women_result):
    project = Project.of(women_result, "Women")
    assert len(put_in(project, [0], [women_result.labels[0]]).pins) == 1
    with pytest.raises(InputError, match="gone"):
        put_in(project, [0], [7])


def test_more_names_than_a_given_k_set_it_free(women):
    assert Project.new(women, k=2).with_pins({0: "a", 1: "b"}).k == 2
    assert Project.new(women, k=2).with_pins({0: "a", 1: "b", 2: "c"}).k is None
    with pytest.raises(InputError, match="only 14"):
        Project.new(women).with_pins({node: str(node) for node in range(15)})
