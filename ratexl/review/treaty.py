"""What quotes, burns and simulations assumed, and where they are rough."""

import math
from typing import TYPE_CHECKING

from ratexl.amounts import percent, short
from ratexl.analysis.study import Study
from ratexl.case.case import Case, Loadings
from ratexl.errors import CaseError
from ratexl.notes import Notes
from ratexl.rating.selection import BySize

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
    charged = [
        f"{name.replace('_', ' ')} {percent(share)}"
        for name, share in loadings._asdict().items()
        if share and name != "confidence"
    ]
    if charged:
        notes.assume("loadings", f"{', '.join(charged).capitalize()}.", given=True)
    else:
        notes.assume("loadings", "None: the premium is the pure premium.")


def _reinstatements(case: Case, notes: Notes) -> None:
    key = "layers.reinstatements"
    if any(any(layer.reinstatements) or layer.endless_rate for layer in case.layers):
        notes.assume(key, "Reinstatement premiums are pro rata to amount, not to time.")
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


def of_simulation(run: Study, simulation: "Simulation", notes: Notes) -> None:
    """The simulated years."""
    _claims(run, simulation.process, notes)
    notes.assume(
        "simulate",
        f"{simulation.claims:.4g} claims a year above {short(simulation.floor)}: "
        f"{percent(simulation.scale)} of the model's, so that the programme's mean before terms "
        "is the selected one.",
    )
