"""Make one row of those with the same id: the latest valuation, or the sum of the movements."""

import re

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import NEAR
from ratexl.errors import CaseError, listed, refusal
from ratexl.intake.frame import ADDITIVE, Frame, Shape, amounts_of
from ratexl.intake.grouping import Groups
from ratexl.intake.headers import plain
from ratexl.intake.meaning import NIL_MEND
from ratexl.intake.premium_per import POLICY
from ratexl.intake.source import Source
from ratexl.intake.texts import Coded
from ratexl.notes import Notes

SMALL_CHANGE = 0.4
"""Most totals move by less than this share from one valuation to the next."""
USUAL_NILS = 0.1
"""Up to this share of a list's claims may well be settled for nothing."""
_MAY_DIFFER = ("description", "event", "valuation", "currency", POLICY)
_NO_ID = re.compile(r"[-?0 ]*|n/?a|#(?:n/a|error|ref!)|tb[acd]|none|null|nan|unknown|various")


def key_names(shape: Shape) -> tuple[str, ...]:
    """The columns in which rows agree if they are to be combined."""
    if "id" not in shape.kinds:
        return ("year",)
    return ("id", "year") if "sum_insured" in shape.kinds else ("id",)


def _in_one_form(reference: str) -> str:
    """A spreadsheet drops the zeros of 00123, and people their capitals."""
    text = plain(reference)
    if text != "0" and _NO_ID.fullmatch(text):
        return ""
    return (text.lstrip("0") or "0") if text.isdigit() else text


def groups_of(frame: Frame, shape: Shape, used: Array) -> Groups:
    """By their key. Raises CaseError for a used row that has none."""
    first, *others = key_names(shape)
    key = frame.columns[first]
    if key.dtype == object:
        key = Coded.of(key.tolist()).renamed(_in_one_form).texts()
    blank = key == "" if key.dtype == object else np.isnan(key)
    mend = "Write it: `combine` joins the rows that have the same one."
    if problems := frame.faults(
        blank & used, first, f"{first} is blank, or stands for a blank.", mend
    ):
        raise CaseError(*problems)
    return Groups.by([key, *(frame.columns[name] for name in others if name in frame.columns)])


def latest_rows(frame: Frame, groups: Groups, eligible: Array, used: Array, notes: Notes) -> Array:
    """For each `eligible` row, that of its group's latest valuation; for any other, itself."""
    times = np.where(eligible, frame.numbers("valuation"), np.nan)
    has_company = eligible & groups.spread(groups.total(eligible) > 1)
    is_latest = eligible & (~has_company | (times == groups.spread(groups.largest(times))))
    latest = groups.spread(groups.first(is_latest))
    rows = np.arange(frame.rows)
    matters = groups.spread(groups.total(used) > 0)
    problems = [
        *frame.faults(
            np.isnan(times) & has_company & matters,
            "valuation",
            "valuation is blank, or no date.",
            "Write it.",
        ),
        *frame.faults(
            is_latest & (latest != rows) & matters,
            "id" if "id" in frame.columns else "",
            "an earlier row has the same id and the same valuation.",
            "If they are different claims, give `id` under `headers` a list of the columns that "
            "tell them apart. If one is to be left out, use `where`.",
        ),
    ]
    if problems:
        raise CaseError(*problems)
    latest = np.where(eligible & is_latest[latest], latest, rows)
    _remark_on_latest(frame, times, latest, used[latest], notes)
    _remark_on_nils(frame, groups, eligible, used & (latest == rows), notes)
    return latest


def _remark_on_latest(frame: Frame, times: Array, latest: Array, used: Array, notes: Notes) -> None:
    notes.assume("combine", "Of the rows with one id, the latest valuation is used.", given=True)
    years = frame.numbers("year")
    moved = used & (np.abs(years - years[latest]) > 0)
    if moved.any():
        notes.warn(
            f"{frame.places(moved, 'year')}: the year is not that of the same id's latest "
            "valuation, which is used. If ids start again each year, these are different claims."
        )
    chosen = used & (latest == np.arange(frame.rows))
    last = np.fmax.reduce(times, initial=0.0)
    stale = chosen & (times < last)
    are_dates = last > 1900
    has_company = latest != np.arange(frame.rows)
    if are_dates and stale.any() and not has_company.any() and (chosen & ~stale).any():
        notes.warn(
            f"{frame.places(stale, 'id')}: this is of an earlier valuation, and no id is in two. "
            "Check that the ids are written alike, or a claim counts twice."
        )
    elif are_dates and stale.any():
        ids = frame.columns["id"][stale] if "id" in frame.columns else []
        which = listed(ids) or frame.places(stale, "")
        text = f"Not in the latest valuation, and taken at their own last: {which}."
        notes.assume("combine", text)


def _remark_on_nils(
    frame: Frame, groups: Groups, eligible: Array, chosen: Array, notes: Notes
) -> None:
    """A triangle's empty cells are often filled with zeros or dashes."""
    amounts = amounts_of(frame)
    had_amount = groups.spread(groups.total(eligible & (amounts > 0)) > 0)
    fell_to_nil = chosen & had_amount & (amounts == 0)
    if fell_to_nil.sum() > max(USUAL_NILS * chosen.sum(), 1):
        notes.warn(
            f"{frame.places(fell_to_nil, 'amount')}: {fell_to_nil.sum():,} of {chosen.sum():,} "
            "claims fall to 0 at their latest valuation, and are priced as nil. If a 0 or a dash "
            "stands for a valuation still to come, or for a claim that was closed, the price is "
            "too low: leave those cells blank."
        )


def summed(frame: Frame, groups: Groups, source: Source, notes: Notes) -> tuple[Frame, Array]:
    """Each group's first row with the sums of its rows, and for each row that first one.

    Raises CaseError if a group's rows differ in a column that does not add up.
    """
    first = groups.spread(groups.first(np.ones(frame.rows, dtype=bool)))
    has_company = groups.spread(groups.total(np.ones(frame.rows)) > 1)
    columns = {}
    problems = []
    for name, column in frame.columns.items():
        blank = column == "" if column.dtype == object else np.isnan(column)
        if name in ADDITIVE:
            columns[name] = groups.spread(_sums(groups, column, blank))
            unexplained = frame.blank(name) & has_company & (not source.blank_is_nil)
            problems += frame.faults(unexplained, name, f"{name} is blank.", NIL_MEND)
            continue
        columns[name] = column[groups.spread(groups.first(~blank))]
        if name not in _MAY_DIFFER:
            found = f"an earlier row with the same id has another {name}."
            problems += frame.faults(~blank & (column != columns[name]), name, found, _mend(name))
    if problems:
        raise CaseError(*problems)
    _remark_on_sums(frame, columns, source, notes)
    if "valuation" in columns and "valuation" not in source.headers:
        _remark_on_revalued(frame, groups, source, notes)
    return frame._replace(columns=columns), first


def so_far(frame: Frame, groups: Groups) -> Frame:
    """With the sum of its group's movements up to its valuation in place of each row's own."""
    times = frame.numbers("valuation")
    order = np.lexsort((times, groups.codes))
    starts = groups.codes[order].searchsorted(groups.codes[order])
    # The rows of one valuation all have the sum after the last of them.
    moments = Groups.by([groups.codes[order], times[order]]).codes
    ends = moments.searchsorted(moments, side="right")
    columns = dict(frame.columns)
    for name in columns.keys() & set(ADDITIVE):
        running = np.append(0.0, np.cumsum(np.nan_to_num(columns[name][order])))
        columns[name] = np.empty(frame.rows)
        columns[name][order] = running[ends] - running[starts]
    return frame._replace(columns=columns)


def _sums(groups: Groups, column: Array, blank: Array) -> Array:
    """Blank if every row is. Movements that cancel leave 0, not a rounding error."""
    figures = np.where(blank, 0.0, column)
    sums = groups.total(figures)
    sums[np.abs(sums) < NEAR * groups.total(np.abs(figures))] = 0.0
    return np.where(groups.total(~blank) > 0, sums, np.nan)


def _mend(name: str) -> str:
    mend = (
        "If they are different, give `id` under `headers` a list of columns that tells them apart."
    )
    if name == "year":
        return f"If this is the date of a movement, name the date of loss as `date`. {mend}"
    return mend


def _remark_on_sums(frame: Frame, columns: dict[str, Array], source: Source, notes: Notes) -> None:
    notes.assume("combine", "The rows with one id are added up.", given=True)
    if source.blank_is_nil:
        notes.assume("combine", "A blank among them is nil, as `blank_is_nil` says.", given=True)
    reserves = frame.numbers("outstanding")
    if (columns.get("outstanding", reserves) > reserves).any() and not (reserves < 0).any():
        notes.warn(
            f"{frame.where(0, 'outstanding')}: the reserves of each id are added up, and none is "
            "ever negative. If they are balances, not movements, the claims are too high."
        )


def _look_like_totals(frame: Frame, groups: Groups) -> bool:
    """Whether most rows are near their claim's row before, as movements seldom are."""
    order = np.lexsort((frame.numbers("valuation"), groups.codes))
    amounts = amounts_of(frame)[order]
    follows = np.diff(groups.codes[order]) == 0
    is_near = np.abs(np.diff(amounts)) < SMALL_CHANGE * amounts[:-1]
    return bool((follows & is_near).sum() > follows.sum() / 2)


def _remark_on_revalued(frame: Frame, groups: Groups, source: Source, notes: Notes) -> None:
    times = frame.columns["valuation"]
    first_times = times[groups.spread(groups.first(~np.isnan(times)))]
    revalued = np.abs(times - first_times) > 0
    if not revalued.any() or (source.keeps_history and not _look_like_totals(frame, groups)):
        return
    mend = "name their `valuation`" if source.keeps_history else "set `valuation` to null"
    notes.warn(
        f"{frame.places(revalued, 'valuation')}: one id has several valuations, and "
        "`combine: sum` adds them up. If each is the total so far, write `combine: "
        f"latest`; if they are movements, {mend} under `headers`."
    )


def check_can_combine(shape: Shape, source: Source) -> None:
    """Raises CaseError for a table whose rows have no key, or nothing to add up."""
    can_add = any(name in ADDITIVE for name in shape.kinds)
    if source.combine and (
        "valuation" not in shape.kinds or (source.combine == "sum" and not can_add)
    ):
        found = f"`combine: {source.combine}` does not apply to a {shape.name}."
        raise refusal(source.place, found, "Remove it, and choose the rows with `where`.")
    if source.premium_per and "premium" not in shape.kinds:
        found = f"`premium_per` does not apply to a {shape.name}."
        raise refusal(source.place, found, "Remove it.")
