"""Pricing a case from Python."""

from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from typing import Any, NamedTuple

from ratexl.amounts import parse_number
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.case.load import load_case
from ratexl.errors import listed, refusal
from ratexl.limits import HIGHEST_LEVEL, LOWEST_LEVEL
from ratexl.notes import Assumption
from ratexl.review.study import review
from ratexl.steps.price import LayerPrice
from ratexl.treaty.quote import Quote

_SHOWN = ("price", "quote", "offer")
"""The tables that a notebook displays."""


class _Fields(NamedTuple):
    layers: list[LayerPrice]
    """The rows of the `price` table."""
    quotes: list[Quote]
    """The rows of the `quote` table, if a layer has annual terms or the case has loadings."""
    warnings: list[str]
    assumptions: list[Assumption]


class Pricing(_Fields):
    """A case's prices, and what there is to say of them: a tuple of four, with `tables` too."""

    _run: Study | None = None
    """None in one that was made from its four fields, as `_replace` does."""

    @cached_property
    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """Every step's tables by name, as `ratexl price --steps --format json` gives them."""
        from ratexl.tables.price import all_steps
        from ratexl.tables.table import assumptions, records_by_name

        if self._run is None:
            raise AttributeError("only a result that `price` returned has `tables`")
        steps = sorted(all_steps(self._run), key=lambda table: table.name != "price")
        return records_by_name([*steps, assumptions(review(self._run))])

    def _repr_html_(self) -> str | None:
        from ratexl.output.notebook import as_html
        from ratexl.tables.price import answer

        if self._run is None:
            return None
        shown = [table for table in answer(self._run) if table.name in _SHOWN]
        return as_html(shown, self.warnings)

    def __repr__(self) -> str:
        from ratexl.tables.table import cell_text

        rates = listed(
            (f"{each.layer!r} {cell_text(each.selected, 'rate')}" for each in self.layers), 12
        )
        return f"<Pricing: {rates}; quotes: {len(self.quotes)}; warnings: {len(self.warnings)}>"

    def __getstate__(self) -> tuple[Case, float | None] | None:
        """The case is enough to work the tables out again, and far smaller than its run."""
        if self._run is None:
            return None
        return self._run.case, self._run.level

    def __setstate__(self, state: tuple[Case, float | None]) -> None:
        self._run = Study(*state)


def _level(interval: float | str | None) -> float | None:
    if interval is None:
        return None
    mend = 'Write a level from 0.1 to 0.999, like 0.9 or "90%".'
    try:
        level = parse_number(str(interval))
    except ValueError:
        raise refusal("interval", f'"{str(interval)[:40]}" is not a level.', mend) from None
    if not LOWEST_LEVEL <= level <= HIGHEST_LEVEL:
        raise refusal("interval", f"{interval} is out of range.", mend)
    return level


def price(
    case: Case | str | PathLike[str] | Mapping[str, Any], interval: float | str | None = None
) -> Pricing:
    """Run the nine steps on a case, or on what `load_case` takes.

    With an `interval` such as 0.9, the `price` table has `low` and `high`, which hold each
    expected rate with that probability. Raises CaseError if the case cannot be priced.
    """
    level = _level(interval)
    if not isinstance(case, Case):
        case = load_case(case)
    run = Study(case, level)
    layers = run.prices
    if level:
        _ = run.intervals  # Now, so that their warnings are among the others.
    quotes = run.programme.quotes if case.wants_quote else []
    notes = review(run)
    # The caller gets copies to sort or cut: `tables` is made later, from the run's own lists.
    result = Pricing(list(layers), list(quotes), notes.warnings, notes.assumptions)
    result._run = run
    return result
