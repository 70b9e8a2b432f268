"""The changes that `sensitivity` tries on a case's development and on its index clause."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ratexl.analysis.what_if import A_QUARTER_EITHER_WAY, WhatIf
from ratexl.case.case import Case
from ratexl.steps.pipeline import Pipeline

_KINDS = {"growth": "development", "late claims": "reported", "layer factors": "layer_development"}
"""What each is called, and its key."""


def with_factors_by_year(run: Pipeline) -> Case:
    """The case, with whatever it estimates written out, so that other changes leave it."""
    if run.development.estimate is None:
        return run.case
    years = run.development.years
    experience = run.case.experience._replace(
        is_estimated=False,
        observed={year: each.observed for year, each in years.items()},
        development={year: each.growth for year, each in years.items()},
        reported={year: each.reported for year, each in years.items()},
    )
    return replace(run.case, experience=experience)


def _raised(factors: Mapping[int, float], power: float) -> dict[int, float]:
    return {year: factor**power for year, factor in factors.items()}


def development(run: Pipeline) -> Iterator[WhatIf]:
    """A quarter more of each kind, or a fifth less: a factor of 1.2 becomes 1.256 or 1.157."""
    if run.case.claims is None:
        return
    case = with_factors_by_year(run)
    for what, key in _KINDS.items():
        own = {name: getattr(each, key, {}) for name, each in case.segments.items()}
        common = getattr(case.experience, key)
        if all(factor == 1 for each in (common, *own.values()) for factor in each.values()):
            continue
        for power in A_QUARTER_EITHER_WAY:
            experience = case.experience._replace(**{key: _raised(common, power)})  # type: ignore[arg-type]
            segments = {
                name: each._replace(**{key: _raised(own[name], power)}) if own[name] else each  # type: ignore[arg-type]
                for name, each in case.segments.items()
            }
            yield WhatIf(
                what, f"x {power:g}", replace(case, experience=experience, segments=segments)
            )


def index_clause(run: Pipeline) -> Iterator[WhatIf]:
    """Its index, and how long the claims take to be paid."""
    case = run.case
    payments = case.payments
    if payments is None or not case.has_index_clause:
        return
    inflation = payments.inflation or 0.0
    changes = {
        ("clause's index", "-1% a year"): payments._replace(inflation=inflation - 0.01),
        ("clause's index", "+1% a year"): payments._replace(inflation=inflation + 0.01),
    }
    for factor in A_QUARTER_EITHER_WAY:
        years = tuple(factor * each for each in payments.years)
        changes["time to payment", f"x {factor:g}"] = payments._replace(years=years)
    for (what, change), moved in changes.items():
        layers = tuple(layer.moved_by_its_clause(moved) for layer in case.layers)
        yield WhatIf(what, change, replace(case, payments=moved, layers=layers))
