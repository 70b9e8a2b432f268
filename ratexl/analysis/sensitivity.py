"""Each layer's selected rate as one thing moves at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.case.case import Case
from ratexl.curves.choice import has_c
from ratexl.errors import CaseError
from ratexl.portfolio.split import Split
from ratexl.progress import tracked
from ratexl.steps.pipeline import Pipeline

PINNED = "pinned by the case"


class WhatIf(NamedTuple):
    factor: str
    change: str
    case: Case | None
    """None for a choice that the case pins."""
    c_shift: float = 0.0


class Effect(NamedTuple):
    layer: str
    factor: str
    change: str
    selected: float | None
    effect: float | None
    """Relative to the case's own selected rate."""
    note: str


def _with_loss_ratios(case: Case, factor: float) -> Case:
    return replace(
        case,
        loss_ratio=case.loss_ratio and case.loss_ratio * factor,
        segments={
            name: each._replace(loss_ratio=each.loss_ratio and each.loss_ratio * factor)
            for name, each in case.segments.items()
        },
        profiles={
            year: each
            if each.loss_ratio is None
            else each._replace(loss_ratio=each.loss_ratio * factor)
            for year, each in case.profiles.items()
        },
    )


def _of_the_model(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    if any(group.curve and has_c(group.curve) for group in case.all_groups()):
        yield from (WhatIf("c", f"{shift:+g}", case, shift) for shift in (-0.5, 0.5))
    if case.profiles and case.has_loss_ratio:
        yield from (
            WhatIf("loss ratio", f"x {factor:g}", _with_loss_ratios(case, factor))
            for factor in (0.9, 1.1)
        )
    if run.pareto and case.pareto and not case.profiles:
        model = run.pareto.model
        for factor in (0.9, 1.1):
            yield WhatIf(
                "alpha",
                f"{model.alpha * factor:.3g}",
                replace(case, pareto=case.pareto._replace(alpha=model.alpha * factor)),
            )
            if case.pareto.frequency:
                yield WhatIf(
                    "frequency",
                    f"x {factor:g}",
                    replace(case, pareto=case.pareto._replace(frequency=model.claims * factor)),
                )
    for points in (-1, 1) if len(run.indices.claims) > 1 else ():
        index = {
            year: level * (1 + points / 100) ** (year - case.year)
            for year, level in run.indices.claims.items()
        }
        yield WhatIf("inflation", f"{points:+d}% a year", replace(case, claims_index=index))
    if any(profile.lower is not None for profile in case.profiles.values()):
        for name, split in (("none", None), ("ever finer", Split())):
            if split != case.split:
                yield WhatIf("split", name, replace(case, split=split))


def _of_the_calibration(run: Pipeline) -> Iterator[WhatIf]:
    case, found, chosen = run.case, run.calibration, run.case.calibration
    if (
        found.threshold is None
        or found.level is None
        or found.credibility is None
        or run.indexation.claims is None
    ):
        return
    if case.experience.threshold is not None:
        yield WhatIf("threshold", short(found.threshold), None)
    for factor in (0.8, 1.25) if case.experience.threshold is None else ():
        threshold = max(found.threshold * factor, run.indexation.claims.floor)
        if threshold != found.threshold:
            yield WhatIf(
                "threshold",
                short(threshold),
                replace(case, experience=case.experience._replace(threshold=threshold)),
            )
    if chosen.level is not None:
        yield WhatIf("level", short(found.level), None)
    for factor in (0.8, 1.25) if chosen.level is None else ():
        # A level in a case also means full credibility; here the level alone moves.
        moved = chosen._replace(level=found.level * factor, credibility=found.credibility)
        yield WhatIf("level", short(found.level * factor), replace(case, calibration=moved))
    if (chosen.credibility, chosen.level, chosen.ratio) != (None, None, None):
        yield WhatIf("credibility", percent(found.credibility), None)
    elif case.has_loss_ratio or not case.profiles:
        for weight in {max(found.credibility - 0.2, 0.0), min(found.credibility + 0.2, 1.0)} - {
            found.credibility
        }:
            yield WhatIf(
                "credibility",
                percent(weight),
                replace(case, calibration=chosen._replace(credibility=weight)),
            )
    if chosen.ratio is not None:
        yield WhatIf("ratio", percent(chosen.ratio), None)


def _of_the_claims(run: Pipeline) -> Iterator[WhatIf]:
    case, indexed = run.case, run.indexation.claims
    if indexed is None:
        return
    claims, rows = indexed.claims, np.arange(len(indexed.amount))
    if len(rows):
        largest = np.argmax(indexed.amount)
        yield WhatIf(
            "largest claim", "left out", replace(case, claims=claims.take(np.delete(rows, largest)))
        )
        yield WhatIf(
            "largest claim", "repeated", replace(case, claims=claims.take(np.append(rows, largest)))
        )
    years = case.experience.years
    for year in years if len(years) > 1 else ():
        experience = case.experience._replace(
            years=tuple(other for other in years if other != year)
        )
        yield WhatIf(
            f"year {year}",
            "left out",
            replace(case, claims=claims.take(claims.year != year), experience=experience),
        )


def _effects(run: Pipeline, what_if: WhatIf) -> Iterator[Effect]:
    rates, note = [price.selected for price in run.prices], PINNED
    if what_if.case:
        try:
            rates, note = (
                [price.selected for price in Pipeline(what_if.case, what_if.c_shift).prices],
                "",
            )
        except CaseError as error:
            rates, note = [None] * len(rates), f"cannot be priced: {error.problems[0].found}"
    for layer, price, rate in zip(run.case.layers, run.prices, rates):
        effect = None if rate is None or not price.selected else rate / price.selected - 1
        said = note or ("rate pinned by the case" if layer.selected is not None else "")
        if (
            not said
            and run.case.calibration.ratio is not None
            and effect is not None
            and abs(effect) < 1e-9
        ):
            said = "none, as the calibration is pinned"
        yield Effect(layer.name, what_if.factor, what_if.change, rate, effect, said)


def sensitivities(run: Pipeline) -> list[Effect]:
    """By layer, and within it by the size of the effect."""
    what_ifs = [*_of_the_model(run), *_of_the_calibration(run), *_of_the_claims(run)]
    effects = [
        each
        for what_if in tracked(what_ifs, len(what_ifs), "Repricing")
        for each in _effects(run, what_if)
    ]
    order = {price.layer: i for i, price in enumerate(run.prices)}
    return sorted(
        effects,
        key=lambda each: (order[each.layer], -abs(each.effect or 0), each.factor, each.change),
    )
