"""The rows of a profile table: their faults, their bounds and their mean sizes."""

import numpy as np

from ratexl.arrays import Array, blanks_as_zero, distinct
from ratexl.boundary import NEAR
from ratexl.case.missing import missing_column
from ratexl.errors import CaseError, Problem
from ratexl.intake.frame import Frame
from ratexl.notes import Notes
from ratexl.portfolio.profile import Labels

NEUTRAL_TERMS = {"attachment": 0.0, "limit": np.inf, "share": 1.0}
"""A policy's terms, each with the value at which it changes nothing."""
_HIGHEST_RATIOS = {"share": 1, "loss_ratio": 3, "claim_rate": 100}
_AMOUNTS = ("lower", "upper", "premium", "sum_insured", "mean", "attachment", "limit")
_FIGURES = {"year", "risks", *_AMOUNTS, *_HIGHEST_RATIOS}
"""The columns of numbers that a profile is made of. A table may have others."""
_BLANK_MENDS = {
    "attachment": "Write 0 if there is none.",
    "share": "Write 100% if the risk is not shared.",
}


def _labels(texts: Array) -> Labels:
    codes: dict[str, int] = {}
    raw = np.array([codes.setdefault(text, len(codes)) for text in texts.tolist()], dtype=int)
    names = sorted({text.strip() for text in codes})
    places = {name: place for place, name in enumerate(names)}
    # Each distinct text is trimmed once, however many rows have it.
    trimmed = np.array([places[text.strip()] for text in codes], dtype=int)
    return Labels(trimmed[raw], tuple(names))


class ProfileRows:
    """Every year's rows together, so that a fault can name its cell."""

    def __init__(self, frame: Frame, notes: Notes) -> None:
        self.frame = frame
        self.notes = notes
        self.problems: list[Problem] = []
        self.banded = frame.given("upper") | frame.given("lower")
        self.labels = {
            name: _labels(frame.columns[name])
            for name in ("segment", "curve")
            if name in frame.columns
        }

    def fault(self, rows: Array, name: str, found: str, mend: str) -> None:
        """Note a problem in the marked rows, and go on."""
        self.problems += self.frame.faults(rows, name, found, mend)

    def warn(self, rows: Array, name: str, text: str) -> None:
        """Warn of the marked rows, if there are any."""
        if rows.any():
            self.notes.warn(f"{self.frame.places(rows, name)}: {text}")

    def stop_at_faults(self) -> None:
        """Raise the problems noted so far, if there are any."""
        if self.problems:
            raise CaseError(*self.problems)

    def _columns(self, *names: str) -> dict[str, Array]:
        """Those of the named columns that the table has."""
        return {name: self.frame.columns[name] for name in names if name in self.frame.columns}

    def lack(self, rows: Array, used: Array, what: str, mend: str) -> None:
        """Note that the marked rows have no column for `what`, unless none of them is used."""
        self.problems += missing_column(self.frame, rows, what, mend, used)

    def _only_figure(self, years: Array) -> Array:
        """The rows of years without premiums that have just a count, or just a value."""
        given = self.frame.given
        has_premiums = np.isin(years, distinct(years[given("premium")]))
        counted = given("risks") & (given("limit") | given("sum_insured"))
        return np.asarray(~has_premiums & ~counted)

    def empty(self, years: Array) -> Array:
        """Rows with no risks and no premium. One blank alone does not show that."""
        figures = list(self._columns("premium", "risks", "sum_insured").values())
        if not figures:
            return np.zeros(self.frame.rows, dtype=bool)
        nothing = ~np.any([np.abs(column) > 0 for column in figures], axis=0)
        if nothing.any():
            zero = np.any([column == 0 for column in figures], axis=0)
            stated = np.any([self.frame.given(name) for name in ("risks", "sum_insured")], axis=0)
            stated &= ~self._only_figure(years)
            nothing &= zero | (stated & (self.banded | self.frame.given("limit")))
        return np.asarray(nothing)

    def check_cells(self, used: Array) -> None:
        """Note each figure that is negative, blank, too high or 0 where it cannot be."""
        for name, column in self.frame.columns.items():
            # The minimum is NaN if there is a blank.
            if name in _FIGURES and not column.min() >= 0:
                self._check_negative_or_blank(name, used)
        self._check_ratios()
        self._check_zeros(used)
        self._check_premiums_and_defaults(used)

    def _check_negative_or_blank(self, name: str, used: Array) -> None:
        negative = self.frame.columns[name] < 0
        self.fault(
            negative, name, f"{name} is {{}}.", "Write a figure of 0 or more, or net the row off."
        )
        if name in ("upper", "limit", "loss_ratio", "claim_rate"):
            return
        blank = self.frame.blank(name)
        if name not in ("year", "lower"):  # Even an empty band needs these.
            blank &= used
        mend = _BLANK_MENDS.get(name, "Write it; only an empty band needs none.")
        self.fault(blank, name, f"{name} is blank or an Excel error.", mend)

    def _check_ratios(self) -> None:
        for name, column in self._columns(*_HIGHEST_RATIOS).items():
            self.fault(
                column > _HIGHEST_RATIOS[name],
                name,
                f"{name} is {{}}, too high for a ratio.",
                f"Write 60% or 0.6 for 60%, or `scale: {{{name}: 0.01}}`.",
            )

    def _check_zeros(self, used: Array) -> None:
        for name, column in self._columns("share", "limit", "risks", "sum_insured", "mean").items():
            mend = "Write the limit, or `unlimited`." if name == "limit" else "Write its figure."
            self.fault(used & (column == 0), name, f"{name} is 0 in a row that is not empty.", mend)

    def _check_premiums_and_defaults(self, used: Array) -> None:
        frame = self.frame
        counted = frame.given("risks") & frame.given("limit")
        sized = frame.given("risks") & (frame.given("mean") | self.banded)
        self.lack(
            ~(frame.given("premium") | frame.given("sum_insured") | sized | counted),
            used,
            "premium, and nothing to spread one by",
            "Give `premium` or `sum_insured`; a limits profile may give `risks` and `limit`.",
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
        lower = frame.numbers("lower").copy()
        upper = frame.numbers("upper").copy()
        if "upper" not in frame.columns:
            self.fault(
                np.arange(frame.rows) == 0,
                "lower",
                "the bands have no upper bounds.",
                "Add `upper`, or name its column under `headers`.",
            )
        self.fault(
            used & self.banded & np.isnan(upper) & ~frame.given("lower"),
            "upper",
            "upper is blank or an Excel error.",
            "Write it, or `unlimited` for an open top band.",
        )
        self.stop_at_faults()
        upper[self.banded & np.isnan(upper)] = np.inf
        currencies = self._currencies()
        follows, previous_end = self._previous_bands([years, *currencies], lower, upper)
        unstated = self.banded & np.isnan(lower)
        lower[unstated] = previous_end[unstated]
        starts_early = lower < previous_end * (1 - NEAR)
        repeats_end = (upper == previous_end) & ~frame.given("lower")
        overlap = follows & (starts_early | repeats_end)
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
        # A part of the portfolio need not have risks of every size.
        if not self.labels and not currencies and not self._columns(*NEUTRAL_TERMS):
            gap = follows & (lower > previous_end * 1.02)
            self.warn(
                gap, "lower", "no band covers the sizes just below this one. Is a row missing?"
            )
        return lower, upper

    def _currencies(self) -> list[Array]:
        """The column of currencies, if there are several: their bands overlap once converted."""
        if "currency" not in self.frame.columns:
            return []
        currency = _labels(self.frame.columns["currency"])
        return [currency.codes] if len(currency.names) > 1 else []

    def _series_keys(self) -> list[Array]:
        """The columns in which bands agree if they belong to one series, from small to large."""
        if "lower" in self.frame.columns:
            labels = [each.codes for each in self.labels.values()]
            terms = [np.nan_to_num(each) for each in self._columns(*NEUTRAL_TERMS).values()]
            return [*labels, *terms]
        # With upper bounds alone, each band may have a curve or terms of its own.
        if "segment" in self.labels:
            return [self.labels["segment"].codes]
        return []

    def _previous_bands(
        self, parts: list[Array], lower: Array, upper: Array
    ) -> tuple[Array, Array]:
        """For each row, whether its series has a band below it, and where that ends, or 0.

        No series spans two values of any column in `parts`.
        """
        keys = [*parts, *self._series_keys()]
        bands = np.flatnonzero(self.banded)
        order = np.lexsort([each[bands] for each in (blanks_as_zero(lower), upper, *keys)])
        below = bands[order[:-1]]
        above = bands[order[1:]]
        same_series = np.all([key[below] == key[above] for key in keys], axis=0)
        follows = np.zeros(self.frame.rows, dtype=bool)
        follows[above] = same_series
        previous_end = np.zeros(self.frame.rows)
        previous_end[above] = np.where(same_series, upper[below], 0.0)
        return follows, previous_end

    def sizes(self, lower: Array | None, upper: Array | None, used: Array) -> tuple[Array, Array]:
        """The mean size and the count of each row."""
        frame = self.frame
        risks = frame.numbers("risks")
        value = frame.numbers("sum_insured")
        if lower is None and not {"risks", "mean"} & set(frame.columns):
            return value, np.where(np.isnan(value), np.nan, 1.0)
        with np.errstate(all="ignore"):
            grouped = self.banded | frame.given("risks") | frame.given("mean")
            implied = value / np.where(grouped, risks, 1.0)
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
        """Close open top bands, and give bands without a mean their midpoint, in place."""
        used = used & self.banded
        is_open = used & np.isinf(upper)
        unknown = used & np.isnan(size)
        without_mean = is_open & ~(size >= lower)
        if not self._columns("mean", "risks") or not self._columns("mean", "sum_insured"):
            without_mean &= np.cumsum(without_mean) == 1  # The fault is the whole table's.
        self.fault(
            without_mean,
            "upper",
            "an open top band needs a mean above its lower bound.",
            "Give its `mean`, or `sum_insured` and `risks`, or an upper bound.",
        )
        self.fault(unknown & (upper == 0), "upper", "the band ends at 0.", "Correct its bounds.")
        self.warn(is_open, "upper", "the open top band is taken to end at 2 x mean - lower.")
        upper[is_open] = (2 * size - lower)[is_open]
        self.warn(unknown, "", "no mean insured value is given, so the band's midpoint is used.")
        size[unknown] = ((lower + upper) / 2)[unknown]
        self._check_means(size, lower, upper, used)

    def _check_means(self, size: Array, lower: Array, upper: Array, used: Array) -> None:
        """A mean outside its band is doubtful; most of a year's being so is a slip of units."""
        outside = used & ((size < lower * (1 - NEAR)) | (size > upper * (1 + NEAR)))
        years = blanks_as_zero(self.frame.numbers("year"))
        for year in distinct(years[outside]):
            bands = used & (years == year)
            strays = bands & outside
            first = int(np.argmax(strays))
            far = not lower[first] / 10 < size[first] < upper[first] * 10
            if strays.sum() > bands.sum() / 2 and (bands.sum() > 1 or far):
                found = (
                    "most bands' mean insured values lie outside their bounds: "
                    f"{size[first]:,.12g} against {lower[first]:,.12g} to "
                    f"{upper[first]:,.12g} here."
                )
                mend = (
                    "The units differ. State them, like `scale: {lower: 1k, upper: "
                    "1k, sum_insured: 1m}`."
                )
                self.problems.append(Problem(self.frame.where(first, "sum_insured"), found, mend))
        self.warn(outside, "", "the band's mean is outside its bounds; it is priced at its mean.")
