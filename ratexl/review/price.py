"""What there is to say of each layer's selected rate."""

import math

from ratexl.amounts import percent, short
from ratexl.boundary import falls_short
from ratexl.case.case import Case
from ratexl.case.layer import Layer
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.rating.methods import Method
from ratexl.rating.parts import name_of_rest
from ratexl.review.tower import of_own_rates
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import has_no_exposure


def _years_to_leave_out(run: Pipeline, layer: Layer) -> str:
    assert run.indexation.claims is not None
    reporting = run.indexation.claims.reporting
    whole = [year for year in reporting if not falls_short(layer.priority, reporting[year])]
    if not whole:
        return " No year's list is whole that far down."
    others = listed((year for year in reporting if year not in whole), most=len(reporting))
    return f" To use the claims, leave out {others}: write `experience.years: {whole}`."


def _beyond_the_claims(run: Pipeline, layer: Layer, notes: Notes) -> None:
    selection = run.selection
    claims = run.methods.costs.get(Method.TRM)
    if claims is None:
        return
    if falls_short(layer.priority, claims.lowest):
        then = "it has no price"
        if not falls_short(layer.priority, selection.lowest):
            then = f"that part is priced by {name_of_rest(selection.parts())}"
        notes.warn(
            f"{layer.label} starts below {short(claims.lowest)}, the highest indexed reporting "
            f"threshold, so it has no TRM or HPE; {then}.{_years_to_leave_out(run, layer)}"
        )
    elif not selection.is_modelled and claims.largest < layer.top:
        unused = "no claim reaches it"
        if claims.largest > layer.priority:
            unused = f"no claim goes above {short(claims.largest)}"
        notes.warn(
            f"{layer.label}: {unused}, so burning cost gives that cover away free. "
            "Add `pareto` or `profiles` to price it."
        )


def _odd_rate(run: Pipeline, layer: Layer, rate: float, notes: Notes) -> None:
    selection = run.selection
    if has_no_exposure(selection, layer):
        largest = short(selection.model.largest)
        notes.warn(f"{layer.label} is above every risk (the largest is {largest}): no exposure.")
    elif selection.is_modelled and rate == 0:
        notes.warn(
            f"{layer.label} has exposure but is priced at 0, since experience has full "
            "credibility and no claim reaches it."
        )
    if rate > 1 and Method.PER in run.methods.costs:
        notes.warn(f"{layer.label} is priced at {percent(rate)} of the premium. Check the units.")


def _index_clauses(case: Case, notes: Notes) -> None:
    if not case.has_index_clause or case.payments is None:
        return
    key = "layers.index_clause"
    notes.assume(
        key,
        f"The clause's index rises by {percent(case.payments.inflation or 0)} a year from "
        "inception, and every claim is paid by `payments.pattern`.",
        given=True,
    )
    text = "Claims and curves are in the money in which they are paid. Annual terms move too."
    notes.assume(key, text)
    if any(layer.index_clause and layer.selected is not None for layer in case.layers):
        notes.assume(key, "The actuary's own rate is taken to allow for the clause already.")


def of_prices(run: Pipeline, notes: Notes) -> None:
    """Step 9."""
    if run.case.event_curve:
        notes.assume("event_curve", "The curve runs straight between its points on log-log axes.")
    _index_clauses(run.case, notes)
    of_own_rates(run, notes)
    for layer, rate in zip(run.case.layers, run.rates.tolist()):
        if layer.selected is None:
            _beyond_the_claims(run, layer, notes)
            _odd_rate(run, layer, rate, notes)
            continue
        text = f"{layer.label}: the actuary's own rate"
        if math.isfinite(rate):
            text += f", in place of {percent(rate)}"
        notes.assume("layers.selected", f"{text}.", given=True)
