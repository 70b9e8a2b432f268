"""Cases that are too deep, or have very many faults."""

import pytest

import ratexl
from ratexl import errors
from ratexl.case.document import parse_yaml
from tests.helpers import simple


def chain(link, length):
    lines = [f"a{i + 1}: &a{i + 1} {link.replace('*', f'*a{i}')}" for i in range(length)]
    return "\n".join(["a0: &a0 {x: 1}", *lines])


@pytest.mark.parametrize("link", ["[[[[[[[[*]]]]]]]]", "{x: {y: {z: {<<: *}}}}"])
def test_depth_through_aliases_counts(link):
    with pytest.raises(ratexl.CaseError, match="nesting is over 30 deep"):
        parse_yaml(chain(link, 15), "case")


def test_a_chain_of_merges_is_flat():
    assert parse_yaml(chain("{<<: *}", 50), "case").data["a50"] == {"x": "1"}


def test_only_the_faults_shown_get_a_suggestion(write, monkeypatch):
    asked = []
    find = errors.get_close_matches

    def counted(word, *others, **options):
        asked.append(word)
        return find(word, *others, **options)

    monkeypatch.setattr(errors, "get_close_matches", counted)
    layer = {"priority": 1e6, "cover": 1e6} | {f"other{i}": 1 for i in range(500)}
    with pytest.raises(ratexl.CaseError) as error:
        ratexl.load_case(write({"curency": "EUR"} | simple(layers=[layer])))
    assert len(error.value.problems) == 501
    assert len(asked) == errors.MOST_SHOWN
    assert "Did you mean `currency`?" in str(error.value)


def test_a_message_does_not_list_every_curve(write):
    curves = {f"curve{i}": "nothing" for i in range(500)}
    with pytest.raises(ratexl.CaseError) as error:
        ratexl.load_case(write(simple(curves=curves)))
    assert len(error.value.problems[0].mend) < 500


def test_keys_without_spaces_are_not_joined_without_end():
    keys = ",".join(f"key{i}" for i in range(5000))
    assert max(map(len, parse_yaml(f"{{{keys}}}", "case").data)) < 11_000
