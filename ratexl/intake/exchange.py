"""Bring amounts to the case's currency, or refuse them."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.errors import CaseError, listed, refusal
from ratexl.intake.currency_names import currency_in, currency_of, may_be
from ratexl.intake.texts import Coded
from ratexl.notes import Notes

Rates = Mapping[str, float | Mapping[int, float]]
"""Units of the case's currency for one of each other: one rate, or one for each year."""


def code_of(text: str) -> str:
    """The currency that a text such as "eur", "€" or "EUR '000" names; else ""."""
    known = currency_of(text) or currency_in(text)
    return known or (text.upper() if re.fullmatch("[A-Za-z]{3}", text) else "")


class Exchange:
    """One case's currency and rates. Amounts of no year take the rates of `year`.

    Where the case names no currency, it is the first that a table states and that has no rate.
    """

    def __init__(self, currency: str = "", rates: Rates | None = None, year: int | None = None):
        self.home = code_of(currency)
        self.is_named = bool(self.home)
        self.rates = rates or {}
        self.year = year
        self.used: set[str] = set()
        self.only_ratios = False
        """Whether only the ratio of a row's amounts matters, as in a fit."""
        self.trusts_named_columns = False
        """Whether naming the amounts in `headers` says that they are in one currency."""

    def resolved(self, stated: str) -> str:
        """Among the case's currencies, the one that is meant; else `stated` itself."""
        if stated in self.rates:
            return stated
        if not stated or may_be(stated, self.home):
            return self.home
        if may_be(self.home, stated):  # The case says $, and the file says which.
            self.home = stated
        rated = [currency for currency in self.rates if may_be(stated, currency)]
        return rated[0] if len(rated) == 1 else stated

    def is_foreign(self, stated: str) -> bool:
        """Whether it is surely not the case's own."""
        meant = self.resolved(stated)
        return meant != self.home and (bool(self.home) or meant in self.rates)

    def factors(
        self,
        stated: Coded,
        years: Array,
        used: Array,
        place: Callable[[int], str],
        way_out: str,
        notes: Notes,
    ) -> Values:
        """What each row's amount is multiplied by. Raises CaseError for a used row with no rate."""
        present = np.zeros(len(stated.names), dtype=bool)
        present[stated.codes[used]] = True
        self._adopt([name for name, is_there in zip(stated.names, present) if is_there], notes)
        meant = stated.renamed(self.resolved)
        foreign = [name for name in meant.take(used).names if name != self.home]
        unrated = [name for name in foreign if name not in self.rates]
        if unrated:
            row = int(np.argmax(meant.test(unrated.__contains__) & used))
            raise self._no_rate(unrated, meant.take(used), place(row), way_out)
        factors: Values = 1.0
        for currency in (self.rates.keys() & meant.names) - {self.home}:
            # A row that is not used may yet be an earlier valuation of one that is.
            rows = meant.test(currency.__eq__)
            factors = np.where(rows, self._rate(currency, years, rows & used, place), factors)
        for currency in foreign:
            self.used.add(currency)
            rate = self.rates[currency]
            how = "the rate of their row's year" if isinstance(rate, Mapping) else f"{rate:g}"
            text = f"Amounts in {currency} are converted at {how}."
            notes.assume("exchange_rates", text, given=True)
        return factors

    def _adopt(self, stated: list[str], notes: Notes) -> None:
        unrated = [name for name in stated if name and self.resolved(name) not in self.rates]
        if unrated and not self.home:
            self.home = max(unrated, key=len)
            if self.rates:
                notes.assume("currency", f"It is taken to be {self.home}, which has no rate.")

    def _no_rate(self, unrated: list[str], meant: Coded, place: str, way_out: str) -> CaseError:
        names = sorted(name for name in meant.names if name)
        if len(names) > 1:
            found = f"the table mixes currencies: {listed(names)}."
        else:
            whose = "the case is" if self.is_named else "other amounts are"
            found = f"this is in {names[0]}, and {whose} in {self.home}."
        codes = [name for name in unrated if re.fullmatch("[A-Z]{3}", name)]
        lacking = listed(codes) if codes else "that currency's three-letter code"
        key = "`exchange_rates`" if self.year is not None else "--exchange-rates"
        mend = f"Give {key} for {lacking}, in {self.home} for one unit."
        return refusal(place, found, f"{mend} {way_out}".strip())

    def _rate(
        self, currency: str, years: Array, used: Array, place: Callable[[int], str]
    ) -> Values:
        rate = self.rates[currency]
        if not isinstance(rate, Mapping):
            return rate
        years = np.where(np.isnan(years), self.year or 0, years)
        rates = np.full(len(years), np.nan)
        for year, of_year in rate.items():
            rates[years == year] = of_year
        for row in np.flatnonzero(used & np.isnan(rates))[:1].tolist():
            which = f"{years[row]:g}" if years[row] else "this row"
            raise refusal(
                place(row),
                f"this is in {currency}, which has no exchange rate for {which}.",
                "Add that year's, or give one rate for all years.",
            )
        return rates
