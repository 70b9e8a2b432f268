"""From the rows of a profile table to a checked profile for each year."""

import numpy as np

from ratexl.arrays import Array, Values, distinct
from ratexl.errors import CaseError, Problem
from ratexl.intake.frame import PROFILES, Frame
from ratexl.notes import Notes
from ratexl.portfolio.profile import Labels, Profile

_NEUTRAL = {"attachment": 0.0, "limit": np.inf, "share": 1.0}
_BLANK_MENDS = {
    "attachment": "Write 0 if there is none.",
    "share": "Write 100% if the risk is not shared.",
}


def _labels(texts: Array) -> Labels:
    codes: dict[str, int] = {}
    raw = np.array([codes.setdefault(text, len(codes)) for text in texts.tolist()], dtype=int)
    names = sorted({text.strip() for text in codes})
    places = {name: place for place, name in enumerate(names)}
    return Labels(np.array([places[text.strip()] for text in codes], dtype=int)[raw], tuple(names))


class _Rows:
    """Every year's rows together, so that a fault can name its cell."""

    def __init__(self, frame: Frame, notes: Notes) -> None:
        self.frame, self.notes = frame, notes
        self.problems: list[Problem] = []
        self.banded = frame.given("upper") | frame.given("lower")
        self.labels = {
            name: _labels(frame.columns[name])
            for name in ("segment", "curve")
            if name in frame.columns
        }

    def fault(self, rows: Array, name: str, found: str, mend: str) -> None:
        self.problems += self.frame.faults(rows, name, found, mend)

    def warn(self, rows: Array, name: str, text: str) -> None:
        if rows.any():
            self.notes.warn(f"{self.frame.places(rows, name)}: {text}")

    def stop_at_faults(self) -> None:
        if self.problems:
            raise CaseError(*self.problems)

    def empty(self) -> Array:
        """Rows with no risks and no premium. One blank alone does not show that."""
        figures = [
            self.frame.columns[n]
            for n in ("premium", "risks", "sum_insured")
            if n in self.frame.columns
        ]
        if not figures:
            return np.zeros(self.frame.rows, dtype=bool)
        nothing = ~np.any([np.abs(column) > 0 for column in figures], axis=0)
        if nothing.any():
            zero = np.any([column == 0 for column in figures], axis=0)
            stated = np.any([self.frame.given(name) for name in ("risks", "sum_insured")], axis=0)
            nothing &= zero | (stated & (self.banded | self.frame.given("limit")))
        return np.asarray(nothing)

    def check_cells(self, used: Array) -> None:
        frame = self.frame
        for name, column in frame.columns.items():
            if PROFILES.kinds[name] != "text" and not column.min() >= 0:
                self.fault(
                    column < 0,
                    name,
                    f"{name} is {{}}.",
                    "Write a figure of 0 or more, or net the row off.",
                )
                if name not in ("upper", "limit", "loss_ratio", "claim_rate"):
                    needed = True if name in ("year", "lower") else used
                    mend = _BLANK_MENDS.get(name, "Write it; only an empty band needs none.")
                    self.fault(
                        frame.blank(name) & needed,
                        name,
                        f"{name} is blank or an Excel error.",
                        mend,
                    )
        for name, most in (("share", 1), ("loss_ratio", 3), ("claim_rate", 100)):
            if name in frame.columns:
                self.fault(
                    frame.columns[name] > most,
                    name,
                    f"{name} is {{}}, too high for a ratio.",
                    f"Write 60% or 0.6 for 60%, or `scale: {{{name}: 0.01}}`.",
                )
        for name in ("share", "limit", "risks", "sum_insured", "mean"):
            if name in frame.columns:
                self.fault(
                    used & (frame.columns[name] == 0),
                    name,
                    f"{name} is 0 in a row that is not empty.",
                    "Write its figure." if name != "limit" else "Write the limit, or `unlimited`.",
                )
        counted = frame.given("risks") & frame.given("limit")
        self.fault(
            used & ~frame.given("premium") & ~counted,
            "premium",
            "this row has no premium.",
            "Give `premium`; a limits profile may give `risks` and `limit` instead.",
        )
        self.warn(
            used & (frame.numbers("premium") == 0), "premium", "risks without premium add no loss."
        )
        self.warn(
            used & frame.blank("limit"), "limit", "the limit is blank, and is read as no limit."
        )
        self.warn(
            used & frame.blank("loss_ratio"),
            "loss_ratio",
            "the loss ratio is blank, so the segment's or the case's is used.",
        )

    def bounds(self, years: Array, used: Array) -> tuple[Array, Array]:
        """Lower and upper bounds, where bands that differ in nothing else may not overlap."""
        frame = self.frame
        lower, upper = frame.numbers("lower").copy(), frame.numbers("upper").copy()
        if "upper" not in frame.columns:
            self.fault(
                np.arange(frame.rows) == 0,
                "lower",
                "the bands have no upper bounds.",
                "Add `upper`, or name its column in `headers:`.",
            )
        self.fault(
            used & self.banded & np.isnan(upper) & ~frame.given("lower"),
            "upper",
            "upper is blank or an Excel error.",
            "Write it, or `unlimited` for an open top band.",
        )
        self.stop_at_faults()
        upper[self.banded & np.isnan(upper)] = np.inf
        keys = [
            years,
            *(
                each.codes
                for each in self.labels.values()
                if "lower" in frame.columns or each is self.labels.get("segment")
            ),
        ]
        terms = [np.nan_to_num(frame.columns[name]) for name in _NEUTRAL if name in frame.columns]
        rows = np.flatnonzero(self.banded)
        if "lower" in frame.columns:
            keys += terms
        rows = rows[np.lexsort([each[rows] for each in (np.nan_to_num(lower), upper, *keys)])]
        same = np.append(
            False, np.all([each[rows][1:] == each[rows][:-1] for each in keys], axis=0)
        )
        before = np.where(same, np.roll(upper[rows], 1), 0.0)
        lower[rows] = np.where(np.isnan(lower[rows]), before, lower[rows])
        overlap, gap = np.zeros((2, frame.rows), dtype=bool)
        overlap[rows] = same & (
            (lower[rows] < before * (1 - 1e-9))
            | ((upper[rows] == before) & ~frame.given("lower")[rows])
        )
        gap[rows] = same & (lower[rows] > before * 1.02) & (not terms and not self.labels)
        self.fault(
            lower > upper,
            "lower",
            "the lower bound {} is above the upper.",
            "Check both, and their units.",
        )
        self.fault(
            overlap & used & (lower <= upper),
            "lower",
            "this band overlaps another of the same year.",
            "Correct the bounds. Remove a total row; give each part of the portfolio its own "
            "`segment`.",
        )
        self.warn(gap, "lower", "no band covers the sizes just below this one. Is a row missing?")
        return lower, upper

    def sizes(self, lower: Array | None, upper: Array | None, used: Array) -> tuple[Array, Array]:
        """The mean size and the count of each row."""
        frame = self.frame
        risks, value = frame.numbers("risks"), frame.numbers("sum_insured")
        if lower is None and not {"risks", "mean"} & set(frame.columns):
            return value, np.where(np.isnan(value), np.nan, 1.0)
        with np.errstate(all="ignore"):
            implied = value / np.where(
                self.banded | frame.given("risks") | frame.given("mean"), risks, 1.0
            )
            size = np.where(frame.given("mean"), frame.numbers("mean"), implied)
            self.warn(
                used & (np.abs(implied / size - 1) > 0.05),
                "mean",
                "the mean is not the sum insured over the risks; the mean is used.",
            )
            if lower is not None and upper is not None:
                self._fit_bands(size, lower, upper, used)
            return size, np.where(np.isnan(risks), value / size, risks)

    def _fit_bands(self, size: Array, lower: Array, upper: Array, used: Array) -> None:
        used = used & self.banded
        is_open, unknown = used & np.isinf(upper), used & np.isnan(size)
        self.fault(
            is_open & ~(size >= lower),
            "upper",
            "an open top band needs a mean above its lower bound.",
            "Give its `mean`, or `sum_insured` and `risks`, or an upper bound.",
        )
        self.fault(unknown & (upper == 0), "upper", "the band ends at 0.", "Correct its bounds.")
        self.warn(is_open, "upper", "the open top band is taken to end at 2 x mean - lower.")
        upper[is_open] = (2 * size - lower)[is_open]
        self.warn(unknown, "", "no mean insured value is given, so the band's midpoint is used.")
        size[unknown] = ((lower + upper) / 2)[unknown]
        outside = used & ((size < lower * (1 - 1e-9)) | (size > upper * (1 + 1e-9)))
        years = np.nan_to_num(self.frame.numbers("year"))
        for rows in (used & (years == year) for year in distinct(years[outside])):
            first = int(np.argmax(outside & rows))
            far = not lower[first] / 10 < size[first] < upper[first] * 10
            if (outside & rows).sum() > rows.sum() / 2 and (rows.sum() > 1 or far):
                self.problems.append(
                    Problem(
                        self.frame.where(first, "sum_insured"),
                        "most bands' mean insured values lie outside their bounds: "
                        f"{size[first]:,.12g} against {lower[first]:,.12g} to "
                        f"{upper[first]:,.12g} here.",
                        "The units differ. State them, like `scale: {lower: 1k, upper: "
                        "1k, sum_insured: 1m}`.",
                    )
                )
        self.warn(outside, "", "the band's mean is outside its bounds; it is priced at its mean.")


def _present(column: Array | None) -> Values:
    return None if column is None or (np.isnan(column[0]) and np.isnan(column).all()) else column


def read_profiles(frame: Frame, years: Array, notes: Notes) -> dict[int, Profile]:
    rows = _Rows(frame, notes)
    used = ~rows.empty()
    rows.check_cells(used)
    lower, upper = rows.bounds(years, used) if rows.banded.any() else (None, None)
    rows.stop_at_faults()
    size, risks = rows.sizes(lower, upper, used)
    terms: dict[str, Values] = {
        name: np.where(np.isnan(frame.columns[name]), neutral, frame.columns[name])
        for name, neutral in _NEUTRAL.items()
        if name in frame.columns
    }
    if "attachment" in terms:
        rows.fault(
            used & (terms["attachment"] >= size),
            "attachment",
            "the attachment {} is not below the insured value.",
            "Give the value from the ground up.",
        )
    everything = Profile(
        frame.columns.get("premium"),
        size,
        lower,
        upper,
        risks,
        loss_ratio=frame.columns.get("loss_ratio"),
        claim_rate=frame.columns.get("claim_rate"),
        segment=rows.labels.get("segment"),
        curve=rows.labels.get("curve"),
    )._replace(**terms)
    profiles = {}
    for year in years_of(years):
        kept = used & (years == year)
        if not kept.any():
            notes.warn(f"The profile of year {year} is empty, and is left out.")
            continue
        profile = everything.take(np.flatnonzero(kept))
        optional = ("premium", "size", "lower", "upper", "risks", "loss_ratio", "claim_rate")
        profiles[year] = profile = profile._replace(
            **{n: _present(getattr(profile, n)) for n in optional}
        )
        if profile.premium is not None:
            rows.fault(
                kept & ~frame.given("premium"),
                "premium",
                "this row has no premium, and others of its year do.",
                "Give all of them one, or none.",
            )
            rows.fault(
                kept & (profile.premium.sum() == 0),
                "premium",
                "the year has no premium at all.",
                "Give it. A workbook's formulas may need recalculating.",
            )
        if "share" in terms and kept.sum() > 3 and abs(terms["share"][kept].sum() - 1) < 0.005:
            notes.warn(
                f"The shares of year {year} add up to 100%. `share` is applied as the cedent's "
                "part of each risk; if it is a share of the portfolio, leave it out."
            )
    rows.stop_at_faults()
    return profiles


def years_of(column: Array) -> list[int]:
    known = column[(column >= 0) & (column <= 9999)]
    return np.flatnonzero(np.bincount(known.astype(int))).tolist()
