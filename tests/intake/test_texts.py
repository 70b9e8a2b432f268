import re

from hypothesis import given
from hypothesis import strategies as st

from ratexl.intake.texts import Texts, find_stems

TEXTS = st.lists(st.text("0123456789,.é t", max_size=12) | st.text("ab1", min_size=60, max_size=70))


@given(TEXTS, st.sampled_from([1, 45]))
def test_a_coded_column_gives_back_its_texts(texts, times):
    texts = texts * times
    coded = Texts.of(texts).coded()
    assert coded.texts().tolist() == texts
    assert sorted(coded.names) == sorted(set(texts))


@given(TEXTS, st.sampled_from([1, 45]))
def test_a_text_is_its_pattern_and_its_digits(texts, times):
    texts = texts * times
    patterns, wholes = Texts.of(texts).patterns()
    assert patterns.texts().tolist() == [re.sub("[0-9]", "1", text) for text in texts]
    for text, whole in zip(texts, wholes.tolist()):
        if len(text) <= 12:
            assert whole == int(re.sub("[^0-9]", "", text) or 0)


def test_stems_are_found_in_either_case_across_blocks():
    data = b"1" * (2**18 - 1) + b"ToTal,2,summe"
    assert find_stems(data, [b"tot", b"sum"]).tolist() == [2**18 - 1, 2**18 + 7]
