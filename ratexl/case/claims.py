"""From the rows of a claims list or an event curve to checked values."""

from collections import Counter

import numpy as np

from ratexl.case.case import Claims
from ratexl.errors import CaseError, listed, refusal
from ratexl.intake.frame import Frame
from ratexl.notes import Notes
from ratexl.portfolio.events import EventCurve


def read_claims(frame: Frame, notes: Notes) -> Claims:
    stated, parts = frame.given("amount"), frame.given("paid") & frame.given("outstanding")
    added = frame.numbers("paid") + frame.numbers("outstanding")
    amount = np.where(stated, frame.numbers("amount"), added)
    problems = [
        *frame.faults(
            np.isnan(frame.numbers("year")),
            "year",
            "the claim has no year or date.",
            "Give one, or name the column in `headers:`. If the row is a total, label it so.",
        ),
        *frame.faults(
            ~stated & ~parts,
            "amount",
            "the claim has no amount.",
            "Give `amount`, or both `paid` and `outstanding`.",
        ),
        *frame.faults(
            amount < 0,
            "amount" if "amount" in frame.columns else "paid",
            "the claim is negative.",
            "Net it off against its claim, or remove it.",
        ),
        *frame.faults(
            frame.numbers("limit") <= 0,
            "limit",
            "the limit is {}.",
            "Write the limit, or `unlimited`.",
        ),
        *frame.faults(frame.numbers("alae") < 0, "alae", "alae is {}.", "Write 0 or more."),
    ]
    for name, needed in (
        ("amount", stated),
        ("paid", ~stated),
        ("outstanding", ~stated),
        ("alae", True),
    ):
        problems += frame.faults(
            frame.blank(name) & needed,
            name,
            f"{name} is blank or an Excel error.",
            "Write its figure, or 0 for nil.",
        )
    if problems:
        raise CaseError(*problems)
    doubts = (
        (
            np.abs(added - amount) > 1.5 + 1e-6 * amount,
            "amount",
            "paid plus outstanding is not the amount; the amount is used.",
        ),
        (frame.blank("limit"), "limit", "the limit is blank, so the claim is not capped."),
        (
            amount > frame.numbers("limit"),
            "limit",
            "the claim is above its policy limit, and is capped.",
        ),
        (amount == 0, "amount", "the claim is 0."),
    )
    for rows, name, text in doubts:
        if rows.any():
            notes.warn(f"{frame.places(rows, name)}: {text}")
    ids, descriptions = (
        frame.columns.get(name, np.full(frame.rows, "", object)) for name in ("id", "description")
    )
    if repeated := [name for name, count in Counter(ids.tolist()).items() if name and count > 1]:
        notes.warn(
            f"Claim ids are repeated: {listed(repeated)}. Each row is priced as a claim of its own."
        )
    limit = np.where(np.isnan(frame.numbers("limit")), np.inf, frame.numbers("limit"))
    return Claims(
        frame.numbers("year").astype(int), amount, limit, frame.numbers("alae"), ids, descriptions
    )


def read_event_curve(frame: Frame, place: str) -> EventCurve:
    if frame.rows < 2:
        raise refusal(
            place,
            "an event curve needs two points or more.",
            "Give `loss` with `frequency` or `return_period`.",
        )
    losses, period = frame.numbers("loss"), frame.numbers("return_period")
    with np.errstate(divide="ignore"):
        frequencies = np.where(frame.given("frequency"), frame.numbers("frequency"), 1 / period)
    order = np.argsort(losses)
    rising = np.zeros(frame.rows, dtype=bool)
    rising[order[1:]] = (np.diff(frequencies[order]) > 0) | (np.diff(losses[order]) == 0)
    problems = [
        *frame.faults(~(losses > 0), "loss", "the loss is blank or not above 0.", "Write it."),
        *frame.faults(
            ~((frequencies > 0) & (frequencies < 1e6)),
            "",
            "the point has no frequency above 0.",
            "Give `frequency` or `return_period`.",
        ),
        *frame.faults(
            np.abs(frequencies * period - 1) > 0.02,
            "frequency",
            "this is not 1 over the return period.",
            "Keep one of them.",
        ),
        *frame.faults(
            rising,
            "loss",
            "this loss is repeated, or exceeded more often than a smaller one.",
            "Give for each loss how often it is exceeded.",
        ),
    ]
    if problems:
        raise CaseError(*problems)
    return EventCurve(losses[order], frequencies[order])
