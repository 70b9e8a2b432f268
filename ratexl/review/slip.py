"""How a slip's loss-sensitive terms were understood, where slips differ."""

import math

import numpy as np

from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.case.layer import Layer
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.text import counted

LONGEST_EVENT = 31
"""In days; the longest usual hours clause is 504 hours."""


def _swing(layer: Layer, notes: Notes) -> None:
    key = "layers.swing"
    notes.assume(key, "The premium is the loaded recovery, held between the minimum and maximum.")
    if layer.offered:
        notes.assume(key, "Beside a swing, `offered` is provisional and changes no ratio.")
    if layer.has_paid_reinstatements:
        notes.assume(key, "Reinstatement premiums are charged on the premium after the swing.")


def _returns(layer: Layer, notes: Notes) -> None:
    if layer.profit_commission:
        key = "layers.profit_commission"
        text = "It is on each year alone, with no deficit carried forward"
        if layer.has_paid_reinstatements:
            text += ", and counts the reinstatement premiums"
        notes.assume(key, f"{text}.")
        if not layer.profit_commission.expenses:
            notes.assume(key, "Without `expenses`, the profit is the premium less the loss.")
    if layer.no_claims_bonus:
        text = "It is paid for any year in which the layer pays nothing"
        if layer.profit_commission:
            text += ", and comes off the premium before the profit commission"
        notes.assume("layers.no_claims_bonus", f"{text}.")


def _beside_the_case(case: Case, notes: Notes) -> None:
    """What the case's other keys do to a premium that moves with the loss."""
    key = "layers"
    if case.alae.in_addition > 1:
        notes.assume(key, "ALAE counts as loss in a swing and in a profit commission.")
    if case.is_discounted:
        notes.assume(key, "A swing, a profit commission and a bonus are not discounted.")
    if case.loadings and (case.loadings.sd or case.loadings.cost_of_capital):
        notes.assume(key, "The risk load is on the loss, whatever the premium then does.")


def of_terms(case: Case, notes: Notes) -> None:
    """For a quote, a burn or a simulation."""
    for layer in case.layers:
        if layer.corridor and (layer.aad or layer.aal < math.inf or layer.endless_rate):
            text = "It comes after the AAD. What the cedent keeps in it uses up no cover."
            notes.assume("layers.corridor", text)
        if layer.swing:
            _swing(layer, notes)
        _returns(layer, notes)
        if layer.swing or layer.returns_premium:
            _beside_the_case(case, notes)
    if case.has_offer and not (case.loadings and case.loadings.cost_share):
        notes.assume("loadings", "The combined ratio has no brokerage: the case gives none.")


def of_event_limits_in_a_model(case: Case, notes: Notes) -> None:
    """A quote or a simulation has claims one by one."""
    names = [layer.name for layer in case.layers if layer.event_limit < math.inf]
    if names:
        notes.assume(
            "caveat",
            f"No credit is taken for the event limit of {listed(names)}, since the model knows no "
            "events. `ratexl burn` applies it to the past claims.",
        )


def of_parameter_risk(run: Study, notes: Notes) -> None:
    """How unsure each layer's expected loss was taken to be."""
    by_layer = zip(run.case.layers, run.parameter_risk)
    doubts = [f"{variance**0.5:.0%} in {layer.name}" for layer, variance in by_layer if variance]
    if doubts:
        notes.assume(
            "loadings.parameter_risk",
            "The expected loss is itself unsure, as its 90% interval shows. Its standard "
            f"deviation is {listed(doubts)}.",
        )


def _dates(layer: Layer, indexed: IndexedClaims, notes: Notes) -> None:
    undated = int(np.isnan(indexed.claims.day).sum())
    if undated:
        notes.warn(
            f"{layer.label} has reinstatements pro rata to time, and "
            f"{counted(undated, 'claim has', 'claims have')} no `date`: mid-year is taken."
        )


def _long_events(indexed: IndexedClaims, events: list[str], notes: Notes) -> None:
    """A cause such as "Fire" is no event, and its claims are far apart."""
    days: dict[tuple[int, str], list[float]] = {}
    for year, event, day in zip(indexed.claims.year.tolist(), events, indexed.claims.day.tolist()):
        if event and not math.isnan(day):
            days.setdefault((year, event), []).append(day)
    long = [
        f'"{event}" in {year}'
        for (year, event), each in days.items()
        if max(each) - min(each) > LONGEST_EVENT
    ]
    if long:
        notes.warn(
            f"Claims more than {LONGEST_EVENT} days apart share an event limit: {listed(long)}. "
            "If that is a cause and not one event, leave those cells blank."
        )


def of_past_claims(case: Case, indexed: IndexedClaims, notes: Notes) -> None:
    """Whether the claims have the events and the dates that the terms need."""
    from ratexl.treaty.burn import event_names  # Only `burn` needs it.

    for layer in case.layers:
        if layer.pro_rata_time and layer.has_paid_reinstatements:
            _dates(layer, indexed, notes)
        if math.isinf(layer.event_limit):
            continue
        events = event_names(indexed.claims.event)
        if any(events):
            _long_events(indexed, events, notes)
            text = (
                "Claims of one year with the same `event` share it; any other claim stands alone."
            )
            notes.assume("layers.event_limit", text)
        else:
            notes.warn(
                f"{layer.label}: `event_limit` is not applied, since no claim names its event. "
                "Give the claims a column `event`."
            )
