"""How far, and in what ways, a case's model may be wrong: what `rating.beliefs` needs to know."""

from typing import TYPE_CHECKING

import numpy as np

from ratexl.arrays import Array
from ratexl.case.case import Case
from ratexl.rating import beliefs
from ratexl.rating.beliefs import Directions, Doubt, log_ratio
from ratexl.rating.size_ranges import Ladder, pareto_shares
from ratexl.steps.band_curves import assign_curves
from ratexl.steps.pareto import USUAL_ALPHA

if TYPE_CHECKING:
    from ratexl.steps.pipeline import Pipeline

C_STEP = 0.4
"""The change of c by which its effect on each range is measured."""
PINNED_BELOW = 4.0
"""A profile's loss ratio pins the number of its claims at about the threshold over this."""


def doubt_of(case: Case) -> Doubt:
    """The case's `uncertainty`, with the defaults for what it leaves out."""
    given = case.uncertainty
    level: float | None = beliefs.USUAL_LEVEL_SD if given.loss_ratio is None else given.loss_ratio
    if case.fits_frequency:
        level = None
    curves = [group.curve for group in case.all_groups()]
    by_c = bool(curves) and all(curve and curve.has_c for curve in curves)
    usual = beliefs.USUAL_TAIL_SD
    if by_c:
        usual = beliefs.USUAL_C_SD
    elif case.fits_alpha:
        usual = beliefs.UNKNOWN_ALPHA_SD
    shape = given.c if by_c else given.tail
    if shape is None:
        shape = usual
    return Doubt(level=level, shape=shape, by_c=by_c, shape_scale=shape / usual)


def _by_c(run: "Pipeline", ladder: Ladder, scale: float, today: Array) -> Array:
    """The errors from adding 1 to every c."""
    assert run.exposure is not None
    latest = run.exposure.latest
    indexation = run.indexation._replace(profiles={latest: run.indexation.profiles[latest]})
    moved = assign_curves(run.case, run.indices, indexation, run.c_shift + C_STEP).today
    return log_ratio(scale * ladder.shares(moved), today) / C_STEP


def find_directions(
    run: "Pipeline", doubt: Doubt, ladder: Ladder, end: float, past: Array
) -> Directions:
    """The ways in which the model may be wrong. `past` is the claims that it expects by range."""
    case = run.case
    assert run.basis is not None
    model = run.basis.claims.interpolated()
    today = ladder.shares(model)
    size = np.log(np.minimum(ladder.middles, end) / ladder.threshold)
    none = np.zeros(ladder.ranges)
    directions = Directions(
        size=size, tilt=none, parameter=none, centre=none, to_pareto=lambda _: none, no_drift=none
    )
    if not today.any():
        return directions

    tilt = np.average(size, weights=today) - size
    if doubt.by_c:
        parameter = _by_c(run, ladder, run.basis.scale, today)
    else:
        pinned_at = ladder.threshold / PINNED_BELOW if case.profiles else model.lowest
        parameter = tilt - np.log(ladder.threshold / pinned_at)
    directions = directions._replace(tilt=tilt, parameter=parameter)

    truncation = run.pareto.model.truncation if run.pareto else np.inf
    is_plain_pareto = case.fits_alpha and model.largest >= truncation
    if run.pareto and is_plain_pareto and case.uncertainty.tail is None:
        # The claims have set alpha once already, and must not count twice. Under policy limits
        # they have set the mix of those too, and the ranges could not find alpha again.
        return directions._replace(centre=(USUAL_ALPHA - run.pareto.model.alpha) * tilt)
    if run.exposure is None or any(curve.in_money for curve in run.exposure.curves):
        # Policy limits hold whatever the curve, and so does their drift.
        return directions

    def to_pareto(alpha: float) -> Array:
        return log_ratio(today.sum() * pareto_shares(ladder, alpha, model.largest), today)

    no_drift = log_ratio(today * past.sum() / today.sum(), past) if past.any() else none
    return directions._replace(to_pareto=to_pareto, no_drift=no_drift)
