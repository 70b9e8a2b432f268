"""Every way that a layer's year may go, with its probability."""

import math
from collections.abc import Callable

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.treaty.account import Years
from ratexl.treaty.aggregate import AnnualLoss

DATED_CLAIMS = 400_000
FEWEST_DATED_YEARS = 100
"""These two size the sample of years that shows what the claims' dates do."""
_BETWEEN = np.linspace(0, 1, 129)
"""The places between two losses at which a turning point is looked for."""


def _counts(claims: float, contagion: float) -> tuple[Array, float]:
    """An even sample of the numbers of claims in years that have any; and P(any claim)."""
    spread = math.sqrt(claims * (1 + contagion * claims))
    counts = np.arange(1, int(claims + 12 * spread + 20 * contagion * claims) + 20)
    steps = claims * (1 + contagion * (counts - 1)) / (counts * (1 + contagion * claims))
    log_of_none = -math.log1p(contagion * claims) / contagion if contagion else -claims
    below = np.cumsum(np.exp(log_of_none + np.cumsum(np.log(steps))))
    years = max(int(DATED_CLAIMS * below[-1] / claims / 2), FEWEST_DATED_YEARS)
    ranks = (np.arange(years) + 0.5) / years
    return counts[np.searchsorted(below, ranks * below[-1])], float(below[-1])


def _dated_sample(annual: AnnualLoss) -> tuple[Array, Array, float]:
    """Some years' annual losses and their reinstatements pro rata to time, and each one's weight.

    The seed is fixed, so the same case gives the same figures.
    """
    generator = np.random.default_rng(0)
    up_to = np.cumsum(np.maximum(annual.claims_at, 0.0))
    counts, chance = _counts(float(up_to[-1]), annual.contagion)
    year = np.repeat(np.arange(len(counts)), counts)
    losses = annual.step * np.searchsorted(up_to, up_to[-1] * generator.random(len(year)))
    dates = np.sort(year + generator.random(len(year))) - year
    by_claim = annual.terms.reinstatements_by_claim(losses, year, 1 - dates)
    return np.bincount(year, losses), np.bincount(year, by_claim), chance / len(counts)


class Outlook:
    """Years with weights, so that the mean of any line of the account is a weighted sum.

    Most are the nodes of the annual loss's grid. The rest come in pairs with opposite weights, and
    each pair moves probability from a year as the grid has it to the year as it really is:

    - the grid's first node mixes clean years with those of a very small loss;
    - pro rata to time, the grid charges every year the mean share of its reinstatement premiums.

    `annual` is None for a layer that is never reached.
    """

    def __init__(self, annual: AnnualLoss | None) -> None:
        self.annual = annual
        if annual is None:
            self.years = Years(np.zeros(1), np.zeros(1), np.ones(1, dtype=bool))
            self.weights = np.ones(1)
            return
        terms = annual.terms
        self._time_share = 1.0
        self._p_attach = annual.chance(terms.attaches_at, reached=False)
        nothing = self._years(np.zeros(1))
        clean = nothing._replace(is_clean=np.ones(1, dtype=bool))
        pairs = [(nothing, clean, 1 - self._p_attach)]
        if terms.layer.pro_rata_time and terms.expected_reinstatements(annual.limited):
            pairs.append(self._with_dates(annual))
        parts = [(self._years(annual.amounts), annual.mass)]
        for on_grid, real, weight in pairs:
            weights = np.full(len(real.loss), weight)
            parts += [(on_grid, -weights), (real, weights)]
        years, weights_by_part = zip(*parts)
        self.years = Years(*(np.concatenate(column) for column in zip(*years)))
        self.weights = np.concatenate(weights_by_part)

    def _years(self, annual_loss: Array) -> Years:
        """As the grid has them."""
        assert self.annual is not None
        terms = self.annual.terms
        recovery = terms.recovery(annual_loss)
        return Years(
            loss=recovery * terms.alae.in_addition,
            reinstatements=terms.reinstatement_premiums(recovery) * self._time_share,
            is_clean=np.zeros(len(recovery), dtype=bool),
        )

    def _with_dates(self, annual: AnnualLoss) -> tuple[Years, Years, float]:
        """The pairs leave the mean reinstatement premium exact, and add only its spread."""
        losses, by_time, weight = _dated_sample(annual)
        by_amount = annual.terms.expected_reinstatements(annual.limited)
        self._time_share = annual.reinstatements() / by_amount
        undated = self._years(losses)
        to_the_same_mean = undated.reinstatements.sum() / (by_time.sum() or 1.0)
        return undated, undated._replace(reinstatements=by_time * to_the_same_mean), weight

    def mean(self, values: Array) -> float:
        """Of a figure that is given for each of `years`."""
        return float(self.weights @ values)

    def chance(self, happens: Callable[[Years], Array]) -> float:
        """The probability of the years for which that is true."""
        in_each_year = happens(self.years)
        annual = self.annual
        if annual is None:
            return self.mean(in_each_year)
        nodes = len(annual.amounts)
        on_grid = in_each_year[:nodes]
        chance = float(on_grid[0]) + float(self.weights[nodes:] @ in_each_year[nodes:])
        for node in np.flatnonzero(on_grid[1:] != on_grid[:-1]).tolist():
            turning_point = self._turning_point(happens, annual.amounts[node : node + 2])
            if on_grid[node]:
                chance -= self._beyond(turning_point, reached=True)
            else:
                chance += self._beyond(turning_point, reached=False)
        return min(max(chance, 0.0), 1.0)

    def _beyond(self, loss: float, *, reached: bool) -> float:
        assert self.annual is not None
        if loss - self.annual.terms.attaches_at < 1e-3 * self.annual.step:
            return self._p_attach
        return self.annual.chance(loss, reached=reached)

    def _turning_point(self, happens: Callable[[Years], Array], ends: Array) -> float:
        """The annual loss between the two at which the answer changes."""
        for _ in range(2):
            losses = ends[0] * (1 - _BETWEEN) + ends[1] * _BETWEEN
            answers = happens(self._years(losses))
            first_other = max(int(np.argmax(answers != answers[0])), 1)
            ends = floats(losses[first_other - 1 : first_other + 1])
        return float(ends[0])


def outlook_for(annual: AnnualLoss | None, money: float) -> Outlook:
    """One that tells years apart until the layer has paid that much, for 100%."""
    if annual is None:
        return Outlook(None)
    if annual.layer.endless_rate:  # The premium then grows with the loss, however large.
        return Outlook(annual.whole_up_to(math.inf))
    return Outlook(annual.whole_up_to(1.01 * money))
