"""What quotes, burns and simulations assumed, and where they are rough."""

import math
from typing import TYPE_CHECKING

from ratexl.amounts import percent, short
from ratexl.analysis.study import Study
from ratexl.case.case import Case, Loadings
from ratexl.errors import CaseError
from ratexl.notes import Notes
from ratexl.rating.selection import BySize
from ratexl.review import slip, tower

if TYPE_CHECKING:
    from ratexl.treaty.claims import ClaimProcess
    from ratexl.treaty.simulate import Simulation

MOST_ADDED_VARIANCE = 0.01


def _claims(run: Study, process: "ClaimProcess", notes: Notes) -> None:
    case = run.case
    model = run.selection.label
    if case.profiles:
        model = "exposure"
    elif not run.selection.is_modelled:
        model = "indexed claims"
    text = f"Claim sizes follow the {model} model"
    if isinstance(run.selection, BySize):
        text += ", as calibrated by size"
    notes.assume("severity", f"{text}.")
    if process.is_interpolated:
        notes.assume("severity", "Claims are spread smoothly between the points of a table.")
    elif process.has_false_steps:
        notes.assume("severity", "Claims fall on the points of a table, to keep its rates.")
    if not process.contagion:
        text = "The number of claims is Poisson."
        notes.assume("claim_count", text, given=case.gives("claim_count"))
        return
    notes.assume(
        "claim_count",
        f"Claims above {short(process.threshold)} are negative binomial, with a variance of "
        f"{case.claim_count.variance_to_mean:g} times their mean.",
        given=True,
    )


def _loadings(loadings: Loadings, notes: Notes) -> None:
    ratios = {**loadings.shares, "sd": loadings.sd, "cost of capital": loadings.cost_of_capital}
    charged = [f"{name} {percent(ratio)}" for name, ratio in ratios.items() if ratio]
    if loadings.fixed_expense:
        charged.append(f"a fixed expense of {short(loadings.fixed_expense)} for each layer")
    if charged:
        notes.assume("loadings", f"{', '.join(charged).capitalize()}.", given=True)
    else:
        notes.assume("loadings", "None: the premium is the pure premium.")


def _reinstatements(case: Case, notes: Notes) -> None:
    key = "layers.reinstatements"
    by_time = {layer.pro_rata_time for layer in case.layers if layer.has_paid_reinstatements}
    if False in by_time:
        unless = ", unless a layer has `pro_rata_time`" if True in by_time else ""
        notes.assume(key, f"Reinstatement premiums are pro rata to amount, not to time{unless}.")
    if True in by_time:
        notes.assume(key, "Pro rata to time, claims fall evenly over a year of twelve months.")
    if any(math.isinf(layer.aal) and not layer.endless_rate for layer in case.layers):
        notes.assume(key, "A layer that states none has unlimited free reinstatements.")


def _discount(case: Case, notes: Notes) -> None:
    if case.payments and case.payments.discount is not None:
        notes.assume(
            "payments.discount",
            f"Each layer's payments, and the reinstatement premiums that fall due with them, are "
            f"discounted to inception at {percent(case.payments.discount)}. A risk load is not.",
            given=True,
        )


def of_programme(run: Study, notes: Notes) -> None:
    """The quotes."""
    case = run.case
    programme = run.programme
    _claims(run, programme.process, notes)
    _loadings(case.loadings or Loadings(), notes)
    _reinstatements(case, notes)
    _discount(case, notes)
    slip.of_terms(case, notes)
    slip.of_event_limits_in_a_model(case, notes)
    slip.of_parameter_risk(run, notes)
    for layer, quote in zip(case.layers, programme.quotes):
        if layer.name in programme.on_past_claims:
            notes.warn(
                f"{layer.label}: the model does not cover it, so its claim sizes are those of the "
                "past claims."
            )
        if math.isinf(quote.sd):
            notes.warn(f"{layer.label} has an infinite standard deviation.")
        if quote.distribution and quote.distribution.added_variance > MOST_ADDED_VARIANCE:
            notes.warn(
                f"{layer.label} has so many small claims that the grid overstates its variance by "
                f"up to {quote.distribution.added_variance:.0%}."
            )


def of_missing_quote(error: CaseError, notes: Notes) -> None:
    """Why a report has no quote."""
    notes.warn(f"The report has no quote: {error.problems[0].found}")


def of_burns(run: Study, notes: Notes) -> None:
    """The past years through the layers."""
    assert run.indexation.claims is not None
    floor = short(run.indexation.claims.floor)
    for layer in run.burns.left_out:
        notes.warn(f"{layer.label} is left out: claims are known only above {floor}.")
    slip.of_terms(run.case, notes)
    slip.of_past_claims(run.case, run.indexation.claims, notes)


def of_simulation(run: Study, simulation: "Simulation", notes: Notes) -> None:
    """The simulated years."""
    _claims(run, simulation.process, notes)
    slip.of_terms(run.case, notes)
    slip.of_event_limits_in_a_model(run.case, notes)
    if simulation.doubt:
        notes.assume(
            "loadings.parameter_risk",
            "All layers share their claims, so each simulated year has one error of the expected "
            f"loss, with a standard deviation of {percent(simulation.doubt**0.5)}.",
        )
    claims = f"{simulation.claims:.4g} claims a year above {short(simulation.floor)}"
    if simulation.matched:
        notes.assume(
            "simulate",
            f"{claims}. The model's number of each size is changed, as little as can be, so that "
            "every layer's mean before terms is its selected one.",
        )
        if simulation.matched.model is not simulation.process.model:
            largest = simulation.process.model.largest
            limit = f" (its largest is {short(largest)})" if largest < math.inf else ""
            notes.warn(
                f"The model lacks claims of the sizes that the selected rates need{limit}, so "
                "Pareto claims are added to it. Gross amounts above the tower then mean little."
            )
        return
    notes.assume(
        "simulate",
        f"{claims}: {percent(simulation.scale)} of the model's, so that the programme's mean "
        "before terms is the selected one.",
    )
    if simulation.is_unmatched:
        notes.warn(tower.why_unmatched(simulation.tower))
        notes.warn(
            "The simulated layers therefore miss their selected rates. Change a rate, or simulate "
            "those layers apart."
        )
