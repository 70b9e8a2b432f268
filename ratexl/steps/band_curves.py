"""Step 4: a curve and a loss ratio for every band, which make each year's exposure model."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, Values, floats, pick
from ratexl.case.case import Case
from ratexl.curves.base import Curve, ExposureCurve
from ratexl.curves.choice import Dated, resolve
from ratexl.curves.tabulated import ILFTable
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.portfolio.exposure import ExposureModel, Rows, largest_claim, make_rows
from ratexl.portfolio.model import LossModel, WeightedSum, scaled
from ratexl.portfolio.profile import Profile
from ratexl.progress import tracked
from ratexl.steps.indexation import Indexation
from ratexl.steps.indices import Indices

CASUALTY_CAVEAT = "Exposure rating does not capture clash or ECO/XPL losses."
STILL_PRICES = "It can price a layer, but implies negative probabilities."


class Block(NamedTuple):
    """The rows of one year that share a curve; a blend has a block for each of its curves."""

    members: Array | slice
    weight: float
    rows: Rows
    claim_size: Values
    """The expected loss of one ground-up claim."""
    premium: Array
    """Indexed, after any surplus treaty, and times `weight`."""
    loss_ratio: Values
    """With any ALAE that is included; 100% if the case gives none."""


class YearExposure(NamedTuple):
    blocks: list[Block]
    premium: float
    model: LossModel
    """The profile as it stands, indexed, with loss ratio times premium as its expected loss."""


class Exposure(NamedTuple):
    years: dict[int, YearExposure]
    latest: int
    today: LossModel
    """The latest profile at the pricing year's premium (equation 10)."""

    @property
    def curves(self) -> list[Curve]:
        return [block.rows.curve for year in self.years.values() for block in year.blocks]


def model_of(blocks: list[Block], claims: Callable[[Block], Array]) -> LossModel:
    return WeightedSum(
        [(1.0, ExposureModel(block.rows._replace(claims=claims(block)))) for block in blocks]
    )


def claims_from_premium(block: Block) -> Array:
    """Equation 26, with the loss ratio in the place of 1 / (1 + gamma)."""
    size = (
        block.claim_size
        if np.all(block.claim_size)
        else np.where(block.claim_size > 0, block.claim_size, np.inf)
    )
    return floats(block.premium * block.loss_ratio / size)


def _spread(case: Case, part: Profile, curve: Curve) -> Array | None:
    if not (case.split and case.split.continuous) or part.origin is None or part.size is None:
        return None
    low, middle, high = (
        largest_claim(
            curve,
            size,
            part.attachment,
            part.limit,
            part.share * part.retained(case.retention, size),
        )
        for size in (part.lower, part.size, part.upper)
    )
    spread = np.minimum(middle - low, high - middle) * case.alae.included
    is_sub_band = np.abs(floats(part.lower) + floats(part.upper) - 2 * part.size) < 1e-9 * part.size
    return np.where(is_sub_band & (spread > 1e-9 * middle), spread, 0.0)


def _check_range(
    case: Case, rows: Rows, claim_size: Values, year: int, threshold: float, notes: Notes
) -> None:
    """Refuse what the curve cannot answer, and say where it is drawn beyond its source."""
    curve, (first, last) = rows.curve, rows.curve.covers
    if isinstance(curve, ExposureCurve):
        return
    notes.assume("caveat", CASUALTY_CAVEAT)
    if not np.isfinite(claim_size).all() or np.isnan(rows.at_top()).any():
        reach = float(np.max(rows.end))
        found = f"ends at {short(last)}" if last < np.inf else "has no finite mean"
        raise case.refusal(
            "curve",
            f"the {curve.name} {found}, and a policy of year {year} reaches {short(reach)}.\n"
            "Extend the curve, or give every row its `limit`; nothing is extrapolated.",
        )
    if np.isinf(rows.end).any():
        notes.assume("profiles", "Policies without a limit are unlimited.")
    asked = [case.lowest_priority, *([threshold] if case.claims is not None else [])]
    points = [(rows.start + amount / rows.scale, rows.top > amount) for amount in asked] + [
        (rows.start, rows.top > min(asked))
    ]
    if any(np.any(reaches & (x > 0) & (x < first * (1 - 1e-9))) for x, reaches in points):
        notes.warn(
            f"The {curve.name} starts at {short(first)}; "
            "below that it is drawn straight to 0, which affects the price."
        )
    tops = [
        bound for layer in case.layers for bound in (layer.priority, layer.top) if bound < np.inf
    ]
    if np.any(
        np.minimum(rows.start + max(tops) / rows.scale, rows.end) > last * (1 + 1e-9)
    ) or np.any(np.isfinite(rows.end) & (rows.end > last * (1 + 1e-9))):
        notes.warn(
            f"The {curve.name} end at {short(last)}; the loss above that is taken to decay "
            "exponentially, which affects the price."
        )
    if not curve.consistent:
        notes.warn(f"{inconsistency(curve)} {STILL_PRICES}")


def inconsistency(curve: Curve) -> str:
    table = getattr(curve, "curve", curve)
    assert isinstance(table, ILFTable)
    return (
        f"The {table.name} is not consistent between "
        f"{listed(f'{short(a)} and {short(b)}' for a, b in table.failures())}."
    )


def require_consistent(case: Case, exposure: Exposure | None, what: str) -> None:
    for curve in exposure.curves if exposure else ():
        if not curve.consistent:
            raise case.refusal(
                "curve",
                f"{inconsistency(curve)} That implies negative probabilities, so it cannot give "
                f"{what}.\n"
                "Smooth the table until it rises ever more slowly; "
                "`ratexl curve` shows its differences.",
            )


def _blocks(
    case: Case, indices: Indices, indexation: Indexation, year: int, c_shift: float, notes: Notes
) -> Iterator[Block]:
    def trend(dated: Dated) -> float:
        if dated.trend is None:
            return indices.claims_factor(dated.year)
        return float(np.exp(np.clip(np.log1p(dated.trend) * (case.year - dated.year), -30, 30)))

    profile = indexation.profiles[year]
    for group in case.groups(profile):
        assert group.curve is not None
        part = profile.take(group.rows)
        kept = part.retained(case.retention)
        ratio = np.where(np.isnan(group.loss_ratio), 1.0, group.loss_ratio)[()] * case.alae.included
        made = []
        for weight, curve in resolve(group.curve, part.size, trend, c_shift):
            share = part.share * kept * case.alae.included
            if np.any(share == 0):
                raise case.refusal(
                    "surplus",
                    "a surplus treaty cannot share an unlimited policy.\n"
                    "Give every row its `limit`.",
                )
            spread = _spread(case, part, curve) if isinstance(curve, ExposureCurve) else None
            rows, size = make_rows(
                curve, part.rows, part.size, part.attachment, part.limit, share, spread
            )
            _check_range(case, rows, size, year, indexation.threshold, notes)
            if not np.all(size):
                notes.warn(
                    f"Some policies of year {year} attach above every loss of the {curve.name}, "
                    "so they add no loss."
                )
            made.append((weight, rows, size))
        if part.premium is None:  # By count times limited expected value: Morrill (2011), slide 36.
            premium = floats(part.risks) * sum(weight * size for weight, _, size in made) / ratio
        else:
            premium = part.premium * kept
        yield from (
            Block(group.rows, weight, rows, size, premium * weight, ratio)
            for weight, rows, size in made
        )


def _year(
    case: Case, indices: Indices, indexation: Indexation, year: int, c_shift: float, notes: Notes
) -> YearExposure:
    blocks = list(_blocks(case, indices, indexation, year, c_shift, notes))
    premium = sum(float(block.premium.sum()) for block in blocks)
    if indexation.profiles[year].premium is None:
        curves = {
            block.rows.curve.name: getattr(block.rows.curve, "absolute", True) for block in blocks
        }
        if not premium or (len(blocks) > 1 and not all(curves.values())):
            raise case.refusal(
                "profiles",
                f"the policy counts of year {year} cannot be weighed with each other on curves "
                "that are not in money.\nGive `premium`, or curves in money such as `lev_table`.",
            )
        notes.assume(
            "profiles", "Premium is spread over the policies by count times limited expected value."
        )
        total = indexation.premiums.get(year, case.premium) * indices.claims_factor(year)
        blocks, premium = (
            [block._replace(premium=block.premium * total / premium) for block in blocks],
            total,
        )
    return YearExposure(blocks, premium, model_of(blocks, claims_from_premium))


def assign_curves(
    case: Case, indices: Indices, indexation: Indexation, notes: Notes, c_shift: float = 0.0
) -> Exposure:
    profiles: Iterable[int] = indexation.profiles
    if sum(profile.rows for profile in indexation.profiles.values()) > 200_000:
        profiles = tracked(profiles, len(indexation.profiles), "Rating each year's risks")
    years = {year: _year(case, indices, indexation, year, c_shift, notes) for year in profiles}
    latest = max(years)
    if latest < case.year:
        notes.assume(
            "profiles", f"The profile of year {latest} is carried forward to year {case.year}."
        )
    notes.assume(
        "curve",
        listed(dict.fromkeys(block.rows.curve.name for block in years[latest].blocks)) + ".",
        given=True,
    )
    if case.loss_ratio:
        notes.assume(
            "loss_ratio",
            f"{percent(case.loss_ratio)}, where a row or segment gives none.",
            given=True,
        )
    return Exposure(
        years, latest, scaled(years[latest].model, case.premium / years[latest].premium)
    )


def block_column(profile: Profile, name: str, block: Block) -> Array:
    return floats(pick(getattr(profile, name), block.members))
