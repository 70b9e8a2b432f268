"""What steps 2, 4 and 9 show of each band, risk or policy. A long list is shown in size classes."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats, pick
from ratexl.case.case import Case
from ratexl.curves.base import Choice, Curve
from ratexl.portfolio.profile import Profile
from ratexl.rating.exposure import ground_up_claims
from ratexl.steps.band_curves import Exposure
from ratexl.steps.pipeline import Pipeline

MOST_LISTED = 1_000
"""A longer list is shown in size classes. It is priced row by row all the same."""
_LOWEST_DECADE = -10
_CLASS_EDGES = np.outer(10.0 ** np.arange(_LOWEST_DECADE, 31), [1, 2, 5]).ravel()


class Listing(NamedTuple):
    """A profile as it is shown."""

    profile: Profile
    """In its own year's money."""
    row_of: Array
    """The shown row of each of the case's rows."""
    in_classes: bool


def _size_class(sizes: Array) -> Array:
    """The place in _CLASS_EDGES of the upper edge of each size's class."""
    logs = np.log10(sizes.clip(1e-9, 1e30)) - (_LOWEST_DECADE + 1e-9)
    decades = logs.astype(int)
    logs -= decades
    return np.asarray(3 * decades + 1 + (logs > np.log10(2)) + (logs > np.log10(5)))


def _listing(profile: Profile) -> Listing:
    if profile.rows <= MOST_LISTED:
        return Listing(profile, np.arange(profile.rows), in_classes=False)
    classes = _size_class(profile.extent())
    key = classes
    for labels in (profile.segment, profile.curve):
        if labels is not None:
            key = key + labels.codes * (key.max() + 1)
    row_of = (np.cumsum(np.bincount(key) > 0) - 1)[key]
    one_of_each = np.zeros(row_of.max() + 1, dtype=int)
    one_of_each[row_of] = np.arange(profile.rows)
    count = np.ones(profile.rows)
    if profile.risks is not None:
        count = np.where(np.isnan(profile.risks), 1, profile.risks)
    risks = np.bincount(row_of, count)
    examples = profile.take(one_of_each)
    grouped = Profile(
        premium=None if profile.premium is None else np.bincount(row_of, profile.premium),
        size=None if profile.size is None else np.bincount(row_of, count * profile.size) / risks,
        lower=_CLASS_EDGES[classes[one_of_each] - 1],
        upper=_CLASS_EDGES[classes[one_of_each]],
        risks=risks,
        segment=examples.segment,
        curve=examples.curve,
    )
    return Listing(grouped, row_of, in_classes=True)


@lru_cache(maxsize=1)
def listings(case: Case) -> dict[int, Listing]:
    """Each year's profile as it is shown."""
    return {year: _listing(profile) for year, profile in case.profiles.items()}


class RatedRows(NamedTuple):
    """Shown rows that share a curve, in the pricing year's money."""

    rows: Profile
    choice: Choice
    """As the case chose it."""
    weight: float
    curve: Curve
    """One curve of that choice, which has that weight in it."""
    loss_ratio: Values
    claim_rate: Array | None
    """Claims a year on each risk, the paper's q; None where the profile does not imply one."""


def _claim_rate(rows: Profile, curve: Curve, loss_ratio: Values) -> Array | None:
    mean_damage, _ = curve.damage()
    has_terms = np.ndim(rows.attachment) or np.ndim(rows.limit)
    if mean_damage is None or rows.sum_insured is None or rows.premium is None or has_terms:
        return None
    # A claim on each of the row's risks would cost this much.
    one_claim_each = rows.sum_insured * rows.share * mean_damage
    return ground_up_claims(rows.premium, loss_ratio, one_claim_each)


def rated_rows(run: Pipeline, year: int) -> Iterator[RatedRows]:
    """That year's shown rows, with their curves."""
    profile = listings(run.case)[year].profile.indexed(run.indices.claims_factor(year))
    for group in run.case.groups(profile):
        assert group.curve is not None
        rows = profile.take(group.rows)
        for weight, curve in group.curve.resolve(rows.size, lambda _: 1.0):
            yield RatedRows(
                rows=rows,
                choice=group.curve,
                weight=weight,
                curve=curve,
                loss_ratio=group.loss_ratio,
                claim_rate=_claim_rate(rows, curve, group.loss_ratio),
            )


class RowCosts(NamedTuple):
    """Each shown row of the latest profile, in its own year's money; NaN where not known.

    Figures that depend on the layer have a row for each layer.
    """

    listing: Listing
    net_mean: Array | None
    """The mean size after the pricing year's surplus treaty, if there is one."""
    net_premium: Array
    loss_ratio: Array
    exposure_factor: Array
    """The layer's share of the row's loss."""
    loss_cost: Array
    """The layer's expected loss a year."""
    burn: Array
    """That over the row's net premium."""


def cost_by_row(run: Pipeline, exposure: Exposure) -> RowCosts:
    """The terms of equation 10, as in Guggisberg (2004), table 1."""
    case = run.case
    year = exposure.latest
    listing = listings(case)[year]
    shown = listing.profile
    blocks = exposure.standing_for[case.year].blocks
    inflation = run.indices.claims_factor(year)
    origin = run.indexation.profiles[year].origin
    row_of = listing.row_of if origin is None else listing.row_of[origin]

    def by_shown_row(of_blocks: list[Array]) -> Array:
        total = np.zeros(shown.rows)
        for block, amounts in zip(blocks, of_blocks):
            total += np.bincount(pick(row_of, block.members), amounts, shown.rows)
        return total / inflation

    net_premium = by_shown_row([block.premium for block in blocks])
    ground_up = by_shown_row([block.premium * block.loss_ratio for block in blocks])
    in_layers = floats(
        [
            by_shown_row([block.rows.in_layer(*bounds) * block.claims() for block in blocks])
            for bounds in case.bounds.T
        ]
    )
    net_mean = None
    if case.retention is not None and shown.size is not None:
        net_mean = shown.size * shown.indexed(inflation).retained(case.surplus(case.year))
    if_known = 1.0 if case.has_loss_ratio else np.nan
    loss_cost = in_layers * case.alae.in_addition * if_known
    with np.errstate(invalid="ignore"):  # A row may have no premium.
        return RowCosts(
            listing=listing,
            net_mean=net_mean,
            net_premium=net_premium,
            loss_ratio=ground_up / net_premium * if_known,
            exposure_factor=in_layers / ground_up,
            loss_cost=loss_cost,
            burn=loss_cost / net_premium,
        )
