"""Every field of a case has its stage in the walk, and each stage does what it declares."""

from dataclasses import fields, replace

import pytest

from ratexl.analysis.stages import STAGES, WITHOUT_BEARING
from ratexl.case.case import Case
from ratexl.case.experience import Experience, Segment
from ratexl.case.layer import Layer
from ratexl.case.load import load_case
from ratexl.steps.pipeline import Pipeline
from tests.helpers import CASES, PAPER

CASE_FIELDS = [field.name for field in fields(Case)]


def marked(side, names, **values):
    """A value for every field, which is "old year" or the like unless it is given."""
    return {name: f"{side} {name}" for name in names} | values


def marked_case(side, year, layers):
    """Differs in every field from a case of another side and year."""
    experience = marked(side, Experience._fields, years=(year,), premiums={year - 5: 1.0})
    values = marked(
        side,
        CASE_FIELDS,
        layers=tuple(Layer(**marked(side, Layer._fields, **layer)) for layer in layers),
        experience=Experience(**experience),
        claims_index={2000: 100.0, year: 110.0},
        profiles={year: f"{side} profile"},
        curves={side: f"{side} curve"},
        segments={"both": Segment(f"{side} curve", year / 4000), side: Segment()},
    )
    return Case(**values)


# One layer is renewed under its name, and one by its bounds.
OLD = marked_case(
    "old", 2024, [{"name": "A", "written": None}, {"name": "B", "written": Layer("B", 1, 2)}]
)
NEW = marked_case(
    "new", 2025, [{"name": "A", "written": None}, {"name": "C", "written": Layer("C", 1, 2)}]
)


def flattened(case):
    values = {name: getattr(case, name) for name in CASE_FIELDS}
    experience = values.pop("experience")
    layers = values.pop("layers")
    for name in Experience._fields:
        values[f"experience.{name}"] = getattr(experience, name)
    for name in Layer._fields:
        values[f"layers.{name}"] = [getattr(layer, name) for layer in layers]
    return values


def differing(one, other):
    others = flattened(other)
    return {name for name, value in flattened(one).items() if value != others[name]}


def case_before(stage):
    case = OLD
    for name in list(STAGES)[: list(STAGES).index(stage)]:
        case = STAGES[name].change(case, NEW)
    return case


def test_every_field_is_brought_by_one_stage_or_bears_on_no_rate():
    brought = [name for stage in STAGES.values() for name in stage.brings]
    assert sorted([*brought, *WITHOUT_BEARING]) == sorted(flattened(OLD))


@pytest.mark.parametrize("name", STAGES)
def test_a_stage_changes_what_it_declares_and_nothing_else(name):
    stage = STAGES[name]
    before = case_before(name)
    after = stage.change(before, NEW)
    assert differing(before, NEW) - differing(after, NEW) == set(stage.brings)
    assert differing(before, after) <= {*stage.brings, *stage.blends}


def test_the_stages_end_at_the_new_case():
    *_, last = STAGES
    end = STAGES[last].change(case_before(last), NEW)
    assert differing(end, NEW) == set(WITHOUT_BEARING)


@pytest.mark.parametrize("path", [PAPER, CASES / "casualty.yaml", CASES / "reinstatements.yaml"])
def test_the_fields_without_bearing_move_no_rate(path):
    case = load_case(path)
    settings = [
        "name=Other",
        "currency=XYZ",
        "claim_count.variance_to_mean=3",
        "loadings.expenses=7%",
        "uncertainty.loss_ratio=40%",
    ]
    other = load_case(PAPER, settings)
    changes = {name: getattr(other, name) for name in WITHOUT_BEARING}
    assert all(value != getattr(case, name) for name, value in changes.items())
    mixed = replace(case, **changes)
    assert selected(mixed) == selected(case)


def selected(case):
    return [price.selected for price in Pipeline(case).prices]
