"""Each layer's selected rate as one thing moves at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.analysis import long_tail
from ratexl.analysis.what_if import A_QUARTER_EITHER_WAY, A_TENTH_EITHER_WAY, WhatIf
from ratexl.case.case import Case
from ratexl.case.layer import Layer
from ratexl.errors import CaseError
from ratexl.portfolio.split import Split
from ratexl.progress import tracked
from ratexl.rating.selection import BySize
from ratexl.steps.pipeline import Pipeline

PINNED = "pinned by the case"


class Effect(NamedTuple):
    """What one change makes of one layer's selected rate, a share of the premium."""

    layer: str
    factor: str
    change: str
    selected: float | None
    effect: float | None
    """Relative to the case's own selected rate."""
    note: str


def _curves(run: Pipeline) -> Iterator[WhatIf]:
    if any(group.curve and group.curve.has_c for group in run.case.all_groups()):
        for shift in (-0.5, 0.5):
            yield WhatIf("c", f"{shift:+g}", run.case, c_shift=shift)


def _with_loss_ratios(case: Case, factor: float) -> Case:
    segments = dict(case.segments)
    for name, segment in segments.items():
        if segment.loss_ratio is not None:
            segments[name] = segment._replace(loss_ratio=segment.loss_ratio * factor)
    profiles = dict(case.profiles)
    for year, profile in profiles.items():
        if profile.loss_ratio is not None:
            profiles[year] = profile._replace(loss_ratio=profile.loss_ratio * factor)
    loss_ratio = None if case.loss_ratio is None else case.loss_ratio * factor
    return replace(case, loss_ratio=loss_ratio, segments=segments, profiles=profiles)


def _loss_ratio(run: Pipeline) -> Iterator[WhatIf]:
    if run.case.profiles and run.case.has_loss_ratio:
        for factor in A_TENTH_EITHER_WAY:
            yield WhatIf("loss ratio", f"x {factor:g}", _with_loss_ratios(run.case, factor))


def _pareto(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    if not run.pareto or not case.pareto or case.profiles:
        return
    for factor in A_TENTH_EITHER_WAY:
        alpha = run.pareto.model.alpha * factor
        moved = case.pareto._replace(alpha=alpha)
        yield WhatIf("alpha", f"{alpha:.3g}", replace(case, pareto=moved))
        if case.pareto.frequency:
            moved = case.pareto._replace(frequency=case.pareto.frequency * factor)
            yield WhatIf("frequency", f"x {factor:g}", replace(case, pareto=moved))


def _steeper(trend: float | None, factor: float) -> float | None:
    return None if trend is None else (1 + trend) * factor - 1


def _inflation(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    if len(run.indices.claims) < 2:
        return
    for points in (-1, 1):
        index = {
            year: level * (1 + points / 100) ** (year - case.year)
            for year, level in run.indices.claims.items()
        }
        factor = 1 + points / 100
        segments = {
            name: each._replace(trend=_steeper(each.trend, factor))
            for name, each in case.segments.items()
        }
        trend = _steeper(case.trend, factor)
        moved = replace(case, claims_index=index, trend=trend, segments=segments)
        yield WhatIf("inflation", f"{points:+d}% a year", moved)


def _split(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    if any(profile.lower is not None for profile in case.profiles.values()):
        for name, split in (("none", None), ("ever finer", Split())):
            if split != case.split:
                yield WhatIf("split", name, replace(case, split=split))


def _threshold(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    indexed = run.indexation.claims
    threshold = run.selection.figures().get("threshold")
    if threshold is None or indexed is None or not run.selection.is_modelled:
        return
    if case.experience.threshold is not None:
        yield WhatIf("threshold", short(threshold), None)
        return
    for factor in A_QUARTER_EITHER_WAY:
        moved = max(threshold * factor, indexed.floor)
        if moved != threshold:
            experience = case.experience._replace(threshold=moved)
            yield WhatIf("threshold", short(moved), replace(case, experience=experience))


def _level(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    figures = run.selection.figures()
    if "level" not in figures:
        return
    if case.calibration.level is not None:
        yield WhatIf("level", short(figures["level"]), None)
        return
    for factor in A_QUARTER_EITHER_WAY:
        level = figures["level"] * factor
        # A level in a case also means full credibility; here the level alone moves.
        moved = case.calibration._replace(level=level, credibility=figures["credibility"])
        yield WhatIf("level", short(level), replace(case, calibration=moved))


def _credibility_and_ratio(run: Pipeline) -> Iterator[WhatIf]:
    case = run.case
    chosen = case.calibration
    figures = run.selection.figures()
    if "level" not in figures:
        return
    credibility = figures["credibility"]
    if chosen.fixes_credibility:
        yield WhatIf("credibility", percent(credibility), None)
    elif case.has_loss_ratio or not case.profiles:
        others = {max(credibility - 0.2, 0.0), min(credibility + 0.2, 1.0)} - {credibility}
        for other in sorted(others):
            moved = chosen._replace(credibility=other)
            yield WhatIf("credibility", percent(other), replace(case, calibration=moved))
    if chosen.ratio is not None:
        yield WhatIf("ratio", percent(chosen.ratio), None)


def _method(run: Pipeline) -> Iterator[WhatIf]:
    if isinstance(run.selection, BySize):
        by_ratio = run.case.calibration._replace(method="ratio")
        yield WhatIf("method", "ratio", replace(run.case, calibration=by_ratio))


def _largest_claim(run: Pipeline) -> Iterator[WhatIf]:
    indexed = run.indexation.claims
    if indexed is None or not len(indexed.amount):
        return
    rows = np.arange(len(indexed.amount))
    largest = np.argmax(indexed.amount)
    changes = {"left out": np.delete(rows, largest), "repeated": np.append(rows, largest)}
    for change, kept in changes.items():
        yield WhatIf("largest claim", change, replace(run.case, claims=indexed.claims.take(kept)))


def _years(run: Pipeline) -> Iterator[WhatIf]:
    case = long_tail.with_factors_by_year(run)
    years = case.experience.years
    if case.claims is None or len(years) < 2:
        return
    for year in years:
        others = tuple(other for other in years if other != year)
        without = replace(
            case,
            claims=case.claims.take(case.claims.year != year),
            experience=case.experience._replace(years=others),
        )
        yield WhatIf(f"year {year}", "left out", without)


WHAT_MOVES = (
    _curves,
    _loss_ratio,
    _pareto,
    _inflation,
    long_tail.development,
    long_tail.index_clause,
    _split,
    _threshold,
    _level,
    _credibility_and_ratio,
    _method,
    _largest_claim,
    _years,
)


def _repriced(run: Pipeline, what_if: WhatIf) -> tuple[list[float | None], str]:
    """Each layer's rate after the change, and what there is to say of all of them."""
    if what_if.case is None:
        return [price.selected for price in run.prices], PINNED
    try:
        prices = Pipeline(what_if.case, what_if.c_shift).prices
    except CaseError as error:
        return [None for _ in run.prices], f"cannot be priced: {error.problems[0].found}"
    return [price.selected for price in prices], ""


def _why_unmoved(case: Case, layer: Layer, effect: float | None) -> str:
    if layer.selected is not None:
        return "rate pinned by the case"
    if case.calibration.ratio is not None and effect is not None and abs(effect) < 1e-9:
        return "none, as the calibration is pinned"
    return ""


def _effects(run: Pipeline, what_if: WhatIf) -> Iterator[Effect]:
    rates, note = _repriced(run, what_if)
    for layer, price, rate in zip(run.case.layers, run.prices, rates):
        effect = None
        if rate is not None and price.selected:
            effect = rate / price.selected - 1
        yield Effect(
            layer=layer.name,
            factor=what_if.factor,
            change=what_if.change,
            selected=rate,
            effect=effect,
            note=note or _why_unmoved(run.case, layer, effect),
        )


def sensitivities(run: Pipeline) -> list[Effect]:
    """Every change's effect: by layer, and within it the largest first."""
    what_ifs = [what_if for moves in WHAT_MOVES for what_if in moves(run)]
    effects: list[Effect] = []
    for what_if in tracked(what_ifs, len(what_ifs), "Repricing"):
        effects += _effects(run, what_if)
    place = {price.layer: i for i, price in enumerate(run.prices)}

    def order(each: Effect) -> tuple[int, float, str, str]:
        return place[each.layer], -abs(each.effect or 0), each.factor, each.change

    return sorted(effects, key=order)
