"""One year's risks: bands, single risks or policies, a row each."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats, pick


class Labels(NamedTuple):
    """A column of text as small numbers, since a million rows have few distinct names."""

    codes: Array
    names: tuple[str, ...]

    def texts(self) -> Array:
        return np.array(self.names, dtype=object)[self.codes]


class Profile(NamedTuple):
    """A column is None if the cedent did not give it, and NaN in a row that does not have it."""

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

    @property
    def rows(self) -> int:
        return next(len(each) for each in (self.premium, self.risks) if each is not None)

    @property
    def sum_insured(self) -> Array | None:
        return None if self.size is None or self.risks is None else self.size * self.risks

    def take(self, rows: Array | slice) -> "Profile":
        columns: list[Values] = [
            Labels(each.codes[rows], each.names) if isinstance(each, Labels) else pick(each, rows)
            for each in self
        ]
        return Profile(*columns)

    def indexed(self, factor: float) -> "Profile":
        """Values and premiums in later money. Limits and attachments are contract amounts."""
        if factor == 1:
            return self
        money = {name: getattr(self, name) for name in ("premium", "size", "lower", "upper")}
        return self._replace(**{k: v * factor for k, v in money.items() if v is not None})

    def liability(self, size: Values = None) -> Array:
        """The most that the cedent can pay on each risk, before any surplus treaty."""
        size = self.size if size is None else size
        value = np.inf if size is None else np.maximum(size - self.attachment, 0.0)
        return np.broadcast_to(self.share * np.fmin(self.limit, value), self.rows)

    def extent(self) -> Array:
        """The insured value, or for a policy that has none, its liability."""
        if self.size is None:
            return self.liability()
        unsized = np.isnan(self.size)
        return np.where(unsized, self.liability(), self.size) if unsized.any() else self.size

    def retained(self, retention: float | None, size: Values = None) -> Values:
        """The share of each risk that a surplus treaty leaves with the cedent."""
        if retention is None:
            return 1.0
        return floats(retention / np.maximum(self.liability(size), retention))
