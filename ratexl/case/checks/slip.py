"""A layer's offered price and its terms make sense together."""

from ratexl.amounts import percent, short
from ratexl.boundary import NEAR
from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.case.layer import Layer
from ratexl.notes import Notes


def _fault_of_the_offer(layer: Layer, subject_premium: float) -> str | None:
    if layer.offered is None:
        return None
    premium = layer.offered.premium(subject_premium, layer.as_written.cover)
    rate = premium / subject_premium
    if rate > 1 + NEAR:
        return (
            f"the offered premium, {short(premium)}, is more than the whole subject premium, "
            f"{short(subject_premium)}.\nWrite both in the same unit."
        )
    swing = layer.swing
    if swing and not swing.minimum * (1 - NEAR) <= rate <= swing.maximum * (1 + NEAR):
        return (
            f"beside a swing this is the provisional rate, and {percent(rate)} is outside the "
            f"swing's {percent(swing.minimum)} to {percent(swing.maximum)}.\n"
            "Correct it. To judge a flat rate as well, give it a layer of its own."
        )
    return None


@needs("layers", "premium")
def slips_hold_together(case: Case, notes: Notes) -> Faults:
    """An offer is in the case's units and within its swing, and each term has work to do."""
    for i, layer in enumerate(case.layers):
        fault = _fault_of_the_offer(layer, case.premium)
        if fault:
            yield ["layers", i, "offered"], fault
        if layer.swing and layer.swing.load < 1:
            load = layer.swing.load
            notes.warn(
                f"{layer.label}: the swing's `load` of {percent(load)} charges less than the "
                f"losses. For losses plus {percent(load)}, write {percent(1 + load)}."
            )
        if layer.pro_rata_time and not layer.has_paid_reinstatements:
            notes.warn(f"{layer.label}: `pro_rata_time` is not used: no reinstatement is paid for.")
