import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratexl import CaseError
from ratexl.amounts import parse_number, short
from ratexl.case.document import parse_yaml


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[1,050,000]", ["1,050,000"]),
        ("[2021, 1,500,000, 20]", ["2021", "1,500,000", "20"]),
        ("[2021,1,100,4297]", ["2021", "1", "100", "4297"]),
        ("[1,500,000 xs 500,000]", ["1,500,000 xs 500,000"]),
        ("[50%,100%]", ["50%", "100%"]),
        ("{amount: 500,000, year: 010}", {"amount": "500,000", "year": "010"}),
        ("{1,000,000: 1.0, 2,000,000: 1,200}", {"1,000,000": "1.0", "2,000,000": "1,200"}),
        ("{2021: 100,2022: 101}", {"2021": "100", "2022": "101"}),
        ("{name: no, a: [x, {b: ~}]}", {"name": "no", "a": ["x", {"b": None}]}),
        (
            "a: &t {x: 1, y: 2}\nb: {<<: *t, y: 3}",
            {"a": {"x": "1", "y": "2"}, "b": {"x": "1", "y": "3"}},
        ),
    ],
)
def test_what_people_type_is_read_as_they_meant(text, expected):
    assert parse_yaml(text, "case").data == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[500,600,700]", "could mark thousands"),
        ("[500,000,600,000]", "could mark thousands"),
        ("a: 1\nb: 2\na: 3", 'case:3: the key "a" is repeated from line 1'),
        ("a: 1\n---\nb: 2", "second YAML document"),
        ("a:\n\tb: 1", "not tabs"),
        ("a: !!python/name:os.getcwd ''", "tag"),
        ("a: &a [*a]", "refers to no finished"),
        pytest.param("[" * 100_000, "nesting", id="deep"),
        pytest.param(
            "a0: &a0 [x, x]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]\n" for i in range(40)),
            "aliases expand",
            id="aliases",
        ),
    ],
)
def test_what_is_unclear_or_too_large_is_refused(text, said):
    with pytest.raises(CaseError, match=said):
        parse_yaml(text, "case")


@pytest.mark.parametrize(
    "text",
    [
        "1500000",
        "1_500_000",
        "1,500,000",
        "1.5e6",
        "1.5m",
        "1.5 M",
        "1500k",
        "0.0015bn",
        "01500000",
        "1'500'000",
    ],
)
def test_spellings_of_an_amount(text):
    assert parse_number(text) == 1_500_000


@pytest.mark.parametrize(
    "text", ["1,5m", "1.500.000", "1,50,0", "0x10", "nan", "1e999", "", "m", "1:30", "١٢"]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match=r"not a number|out of range"):
        parse_number(text)


@given(st.integers(0, 10**9), st.sampled_from([1, 100, 10_000]))
def test_a_shown_amount_reads_back(number, unit):
    assert parse_number(short(float(number * unit))) == pytest.approx(number * unit, rel=1e-9)
