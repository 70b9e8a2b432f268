"""`development: estimate`: each year's factors from the list's own valuations."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.rating.development import Step, estimate_step, growth_at, reported_at, to_ultimate
from ratexl.steps.diagonals import month_name
from ratexl.steps.jumps import Jump, find_jumps
from ratexl.steps.triangle import Triangle, build_triangle

KEY = "experience.development"


class Estimate(NamedTuple):
    """What the valuations show, and the factors that are used: the actuary's where given."""

    triangle: Triangle
    jumps: list[Jump]
    """No factor rests on these."""
    steps: list[Step]
    """From the first year of development on."""
    growth: list[float]
    number: list[float]
    ages: Array
    """In years, at the start of each step and at the end of the last."""
    growth_to_come: Array
    reported: Array
    """With `growth_to_come`, at each of those ages."""

    def at(self, age: float) -> tuple[float, float]:
        """The growth to come, and the share reported, of a year of that age."""
        growth = growth_at(age, self.ages, self.growth_to_come)
        return growth, reported_at(age, self.ages, self.reported)

    def error(self, weights: Mapping[int, float]) -> float:
        """The standard deviation that estimating the factors adds to the log of a burning cost.

        `weights` are what each year counts for. A factor's error moves the years that still have
        its step to go, by their share of those weights.
        """
        total = sum(weights.values())
        ages = floats([self.triangle.age(year) for year in weights])
        to_go = np.clip(self.ages[1:, None] - ages, 0.0, 1.0)
        shares = to_go @ floats(list(weights.values())) / total
        return math.sqrt(float(shares**2 @ floats([step.variance for step in self.steps])))


def _triangle(case: Case) -> Triangle:
    history = case.history
    if history is None or not np.isin(history.year, case.experience.years).any():
        raise case.refusal(
            KEY,
            "there are no claims to estimate from.\nGive `experience.reported` by year instead.",
        )
    triangle = build_triangle(case, history)
    if not triangle.pairs():
        raise case.refusal(
            KEY,
            "the claims have no two valuations a year apart.\n"
            "List each claim at every year's valuation, or give the factors by year.",
        )
    unseen = [year for year in triangle.starts if triangle.age(year) <= 0]
    if unseen:
        raise case.refusal(
            KEY,
            f"the latest valuation is before year {unseen[0]} began.\n"
            "Leave that year out of `experience.years`, or add its valuations.",
        )
    return triangle


def _jumps(case: Case, triangle: Triangle) -> list[Jump]:
    """Those that bear on the price. Raises CaseError where most ids change."""
    jumps = list(find_jumps(triangle))
    for jump in jumps:
        if jump.has_new_ids and jump.gone > jump.before / 2:
            raise case.refusal(
                "claims",
                f"at {month_name(jump.month)}, {jump.gone:,} of {jump.before:,} large claims leave "
                f"the list and {jump.is_new.sum():,} join it: {triangle.named(jump.is_new)}.\n"
                "If the ids changed then, each claim would count twice. Give it one id throughout.",
            )
    dates = triangle.dates
    ends_of_steps = dates.valued[1:][np.diff(dates.diagonals) == 12]
    return [jump for jump in jumps if jump.has_new_ids or jump.month in ends_of_steps]


def _check_own_ages(case: Case, oldest: int) -> None:
    """The actuary's factors may carry on from the triangle's oldest age, a year at a time."""
    ages = sorted({age for each in case.experience.age_factors for age in each.by_age})
    beyond = [age for age in ages if age >= oldest]
    carry_on = beyond == list(range(oldest, oldest + len(beyond)))
    look_like_months = all(age % 12 == 0 for age in ages)
    if beyond and (look_like_months or not carry_on):
        raise case.refusal(
            "experience.age_factors",
            f"the triangle ends at age {oldest}, and there are factors from {listed(beyond)}.\n"
            "Count ages in years: 1 is from 12 to 24 months. Put what follows the end in `tail`.",
        )


def estimate_development(case: Case) -> Estimate:
    """Raises CaseError if the valuations do not allow it."""
    triangle = _triangle(case)
    jumps = _jumps(case, triangle)
    pairs = triangle.pairs(left_out={(year, jump.month) for jump in jumps for year in jump.years})
    chosen = case.experience.age_factors
    oldest = int(triangle.years_of_development(min(triangle.starts))[-1])
    _check_own_ages(case, oldest)
    last_step = max(oldest - 1, *chosen.growth.by_age, *chosen.number.by_age, 1)
    steps = [
        estimate_step(pairs[age]) if age in pairs else Step() for age in range(1, last_step + 1)
    ]
    growth = chosen.growth.among([step.growth for step in steps])
    number = chosen.number.among([step.number for step in steps])
    return Estimate(
        triangle=triangle,
        jumps=jumps,
        steps=steps,
        growth=growth,
        number=number,
        ages=triangle.first_age + np.arange(last_step + 1),
        growth_to_come=to_ultimate(growth, chosen.growth.tail),
        reported=1 / to_ultimate(number, chosen.number.tail),
    )
