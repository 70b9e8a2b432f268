"""From the rows of a claims list or an event curve to checked values."""

from collections import Counter

import numpy as np

from ratexl.arrays import Array
from ratexl.case.experience import Claims
from ratexl.case.missing import missing_column
from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake.frame import Frame, amounts_of
from ratexl.notes import Notes
from ratexl.portfolio.events import EventCurve


def read_claims(frame: Frame, notes: Notes) -> Claims:
    """The claims of a table. Raises CaseError for each row that cannot be priced."""
    added = frame.numbers("paid") + frame.numbers("outstanding")
    amount = amounts_of(frame)
    problems = _claim_faults(frame, amount)
    if problems:
        raise CaseError(*problems)
    _warn_of_doubts(frame, amount, added, notes)
    no_texts = np.full(frame.rows, "", object)
    ids = frame.columns.get("id", no_texts)
    repeated = [name for name, count in Counter(ids.tolist()).items() if name and count > 1]
    if repeated:
        notes.warn(
            f"Claim ids are repeated: {listed(repeated)}. Each row is priced as a claim of its "
            "own. If they are valuations or movements, write `combine: latest` or `combine: sum` "
            "beside `file:`."
        )
    limit = frame.numbers("limit")
    return Claims(
        year=frame.numbers("year").astype(int),
        amount=amount,
        limit=np.where(np.isnan(limit), np.inf, limit),
        alae=frame.numbers("alae"),
        id=ids,
        description=frame.columns.get("description", no_texts),
        day=frame.numbers("date"),
        attachment=frame.numbers("attachment"),
        segment=frame.columns.get("segment", no_texts),
        event=frame.columns.get("event", no_texts),
    )


def _claim_faults(frame: Frame, amount: Array) -> list[Problem]:
    stated = frame.given("amount")
    in_parts = frame.given("paid") & frame.given("outstanding")
    problems = [
        *frame.faults(
            frame.blank("year"),
            "year",
            "the claim has no year or date.",
            "Give one. If the row is a total, label it so.",
        ),
        *missing_column(frame, ~frame.given("year"), "year or date", "Give `year` or `date`."),
        *missing_column(
            frame, ~stated & ~in_parts, "amount", "Give `amount`, or both `paid` and `outstanding`."
        ),
        *frame.faults(
            amount < 0,
            "amount" if "amount" in frame.columns else "paid",
            "the claim is negative.",
            "If it is a recovery, `combine: sum` beside `file:` takes it off its claim.",
        ),
        *frame.faults(
            frame.numbers("limit") <= 0,
            "limit",
            "the limit is {}.",
            "Write the limit, or `unlimited`.",
        ),
        *frame.faults(frame.numbers("alae") < 0, "alae", "alae is {}.", "Write 0 or more."),
        *frame.faults(
            frame.numbers("attachment") < 0, "attachment", "attachment is {}.", "Write 0 or more."
        ),
    ]
    needed_in = {"amount": stated, "paid": ~stated, "outstanding": ~stated, "alae": True}
    for name, needed in needed_in.items():
        problems += frame.faults(
            frame.blank(name) & needed,
            name,
            f"{name} is blank or an Excel error.",
            "Write its figure, or 0 for nil.",
        )
    return problems


def _warn_of_doubts(frame: Frame, amount: Array, added: Array, notes: Notes) -> None:
    def warn(rows: Array, name: str, text: str) -> None:
        if rows.any():
            notes.warn(f"{frame.places(rows, name)}: {text}")

    rounding = 1.5 + 1e-6 * amount  # Each of the three figures may be rounded to a unit.
    differs = np.abs(added - amount) > rounding
    warn(differs, "amount", "paid plus outstanding is not the amount; the amount is used.")
    warn(frame.blank("limit"), "limit", "the limit is blank, so the claim is not capped.")
    warn(frame.blank("attachment"), "attachment", "the attachment is blank, so none is trended.")
    above_limit = amount > frame.numbers("limit")
    warn(above_limit, "limit", "the claim is above its policy limit, and is capped.")
    warn(amount == 0, "amount", "the claim is 0.")


def read_event_curve(frame: Frame, place: str) -> EventCurve:
    """The curve through a table's points, in the order of their losses."""
    if frame.rows < 2:
        raise refusal(
            place,
            "an event curve needs two points or more.",
            "Give `loss` with `frequency` or `return_period`.",
        )
    losses = frame.numbers("loss")
    period = frame.numbers("return_period")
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
