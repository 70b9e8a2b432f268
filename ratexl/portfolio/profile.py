"""One year's risks: bands, single risks or policies, a row each."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats, for_each_row, pick


class Labels(NamedTuple):
    """A column of text as small numbers, since a million rows have few distinct names."""

    codes: Array
    names: tuple[str, ...]

    def texts(self) -> Array:
        """Each row's text."""
        return np.array(self.names, dtype=object)[self.codes]

    def take(self, rows: Array | slice) -> "Labels":
        """The labels of those rows."""
        return Labels(self.codes[rows], self.names)


class Surplus(NamedTuple):
    """One year's surplus treaty."""

    retention: float
    """The line, in the money of the profile that it is applied to."""
    lines: float | None = None
    """The most that is ceded of a risk, in lines; None if there is no most."""
    inflation: float = 1.0
    """From the treaty's year to that money. Shares were fixed on the limits as they then stood."""

    def kept(self, liability: Array) -> Array:
        """The share of a risk of V that n lines of R leave: 1 - min(max(V - R, 0), n R) / V."""
        line = self.retention / np.maximum(liability, self.retention)
        if self.lines is None:
            return floats(line)
        above_the_treaty = np.maximum(1 - (self.lines + 1) * line, 0.0)
        return floats(line + above_the_treaty)


def _scaled(term: Values, follows_value: Array | None, factor: Values) -> Values:
    """A term once the insured value has moved by `factor`."""
    if follows_value is None:
        return term
    return term * np.where(follows_value, factor, 1.0)


def _in_money(term: Values, follows_value: Array | None, neutral: float) -> Values:
    """A term, with `neutral` where it is a share of the insured value."""
    if follows_value is None:
        return term
    return np.where(follows_value, neutral, term)


class Profile(NamedTuple):
    """One year's risks as columns. Amounts are in money, and shares are fractions of 1.

    A column is None if the cedent did not give it, and NaN in a row that does not have it.
    """

    premium: Array | None = None
    size: Array | None = None
    """The mean insured value or MPL of the row's risks."""
    lower: Array | None = None
    upper: Array | None = None
    risks: Array | None = None
    attachment: Values = 0.0
    limit: Values = np.inf
    share: Values = 1.0
    loss_ratio: Array | None = None
    claim_rate: Array | None = None
    segment: Labels | None = None
    curve: Labels | None = None
    origin: Array | None = None
    """For a sub-band, the row that it was split from."""
    attachment_follows_value: Array | None = None
    limit_follows_value: Array | None = None
    """The rows whose term is a share of the insured value. It is held in money, at `size`."""

    @property
    def rows(self) -> int:
        """The number of rows."""
        column = self.risks if self.premium is None else self.premium
        assert column is not None
        return len(column)

    @property
    def sum_insured(self) -> Array | None:
        """Each row's total insured value, in money; None without sizes and numbers of risks."""
        if self.size is None or self.risks is None:
            return None
        return self.size * self.risks

    @property
    def is_by_value(self) -> bool:
        """Whether it has insured values and no premiums, so that those are spread by value."""
        return self.premium is None and self.size is not None

    @property
    def weights(self) -> Array | None:
        """Each row's premium; failing that, roughly in proportion, the cedent's sum insured."""
        if self.is_by_value:
            return floats(self.sum_insured * self.share)
        return self.premium

    @property
    def money_attachment(self) -> Values:
        """Each row's attachment where that is a fixed amount, and else 0."""
        return _in_money(self.attachment, self.attachment_follows_value, 0.0)

    @property
    def has_shares_of_value(self) -> bool:
        """Whether its table has an attachment or a limit that is a share of the insured value."""
        return self.attachment_follows_value is not None or self.limit_follows_value is not None

    @property
    def has_money_terms(self) -> bool:
        """Whether it has limits or attachments that are fixed amounts."""
        if not self.has_shares_of_value:
            return bool(np.ndim(self.limit) or np.ndim(self.attachment))
        limit = _in_money(self.limit, self.limit_follows_value, np.inf)
        return bool(np.any(self.money_attachment) or np.isfinite(limit).any())

    def at_size(self, size: Array | None) -> "Profile":
        """The same policies on risks of those sizes; terms that are shares follow them."""
        if not self.has_shares_of_value:
            return self._replace(size=size)
        factor = floats(size) / floats(self.size)
        return self._replace(
            size=size,
            attachment=_scaled(self.attachment, self.attachment_follows_value, factor),
            limit=_scaled(self.limit, self.limit_follows_value, factor),
        )

    def take(self, rows: Array | slice) -> "Profile":
        """The profile of those rows."""
        columns: list[Values] = []
        for column in self:
            if isinstance(column, Labels):
                columns.append(column.take(rows))
            else:
                columns.append(pick(column, rows))
        return Profile(*columns)

    def indexed(self, factor: float) -> "Profile":
        """Values and premiums in later money. Terms in money are contract amounts, and stay."""
        if factor == 1:
            return self

        def later(amounts: Array | None) -> Array | None:
            return None if amounts is None else amounts * factor

        return self.at_size(later(self.size))._replace(
            premium=later(self.premium),
            lower=later(self.lower),
            upper=later(self.upper),
        )

    def liability(self) -> Array:
        """The most that the cedent can pay on each risk, before any surplus treaty."""
        above_attachment = np.inf
        if self.size is not None:
            above_attachment = np.maximum(self.size - self.attachment, 0.0)
        covered = np.fmin(self.limit, above_attachment)
        return for_each_row(self.share * covered, self.rows)

    def extent(self) -> Array:
        """The insured value, or for a policy that has none, its liability."""
        if self.size is None:
            return self.liability()
        unsized = np.isnan(self.size)
        if not unsized.any():
            return self.size
        return np.where(unsized, self.liability(), self.size)

    def retained(self, surplus: Surplus | None) -> Values:
        """The share of each risk that a surplus treaty leaves with the cedent."""
        if surplus is None:
            return 1.0
        limit = self.limit * surplus.inflation
        attachment = self.attachment * surplus.inflation
        then = self._replace(  # Shares of the value are in that money already.
            limit=_scaled(limit, self.limit_follows_value, 1 / surplus.inflation),
            attachment=_scaled(attachment, self.attachment_follows_value, 1 / surplus.inflation),
        )
        return surplus.kept(then.liability())
