"""Our numerical core against prospicio and gemact, which the `bench` extra installs."""

import warnings
from functools import partial

import numpy as np

from ratexl import MBBEFD
from ratexl.case.case import Loadings
from ratexl.case.layer import Layer
from ratexl.case.slip import Corridor, Offered, ProfitCommission, Swing
from ratexl.portfolio.exposure import ExposureModel, make_rows
from ratexl.portfolio.pareto import Pareto
from ratexl.treaty.account import Slip
from ratexl.treaty.offer import judge
from ratexl.treaty.quote import quote_layer
from ratexl.treaty.terms import Terms
from tests.benchmarks.measure import against, in_turns, show
from tests.references import panjer_pure_premium


def exposure(folder):
    """Each side builds its model from the same arrays, and prices 4m xs 1m."""
    from prospicio.pricing import Mbbefd, RiskProfile

    sizes = np.random.default_rng(1).lognormal(13.5, 1.2, 1_000_000)
    premiums, curve = sizes / 1000, MBBEFD.from_c(3)
    b, g = curve.b, curve.g

    def ours():
        rows, claim_size = make_rows(curve, len(sizes), sizes)
        return float(
            ExposureModel(rows._replace(claims=0.6 * premiums / claim_size)).layer_cost(1e6, 5e6)
        )

    def bare():
        low, high = (
            np.log(((g - 1) * b + (1 - g * b) * b ** np.minimum(x / sizes, 1)) / (1 - b))
            for x in (1e6, 5e6)
        )
        return 0.6 * premiums @ (high - low) / np.log(g * b)

    lists = sizes.tolist(), [1.0] * len(sizes), premiums.tolist()

    def theirs():
        profile = RiskProfile(*lists[:2], Mbbefd.swiss_re(3.0), premiums=lists[2], loss_ratio=0.6)
        return profile.expected_layer_loss(4e6, 1e6)

    np.testing.assert_allclose([bare(), theirs()], ours(), rtol=1e-9)
    against("1,000,000 risks in memory / prospicio", *in_turns(ours, theirs, 2, 4), 1 / 5)
    against("1,000,000 risks in memory / bare numpy", *in_turns(ours, bare, 2, 4), 2)


def _ours():
    model, layer = Pareto(100, 1.2, 0.5), Layer("", 100, 200, 0, 200, (1.0,))
    return quote_layer(
        model,
        Terms(layer),
        expected_loss=float(model.layer_cost(100, 200)),
        subject_premium=1000,
        loadings=Loadings(),
    ).pure_premium


def _prospicio(cells):
    from prospicio import distributions, reinsurance

    severity, _ = distributions.Grid.local_moment(
        distributions.Pareto(100, 1.2), 100 / cells, 2 * cells + 1
    )
    layer = reinsurance.Layer("layer", 100.0, 100.0, premium=1.0, reinstatement_rates=[1.0])
    grids = reinsurance.Tower([layer]).on_grid(distributions.Poisson(0.5), severity, 8 * cells)
    return grids.ceded[0].mean() / (1 + grids.expected_reinstatement_premium[0])


def _gemact(cells):
    from gemact import lossmodel
    from twiggy import levels

    lossmodel.logger.min_level = levels.DISABLED
    layer = lossmodel.Layer(cover=100, deductible=100, n_reinst=1, reinst_percentage=1)
    model = lossmodel.LossModel(
        frequency=lossmodel.Frequency(dist="poisson", par={"mu": 0.5}),
        severity=lossmodel.Severity(
            dist="genpareto", par={"c": 1 / 1.2, "scale": 100 / 1.2, "loc": 100}
        ),
        policystructure=lossmodel.PolicyStructure(layers=layer),
        aggr_loss_dist_method="fft",
        sev_discr_method="localmoments",
        sev_discr_step=100 / cells,
        n_sev_discr_nodes=cells + 1,
        n_aggr_dist_nodes=8 * cells,
    )
    return model.pure_premium_dist[0]


def terms(folder):
    """100 xs 100 with one reinstatement at 100%. The peers get our grid of 256 cells."""
    warnings.simplefilter("ignore")
    coarse, fine = (panjer_pure_premium(0, [1.0], cells) for cells in (1000, 2000))
    exact = fine + (fine - coarse) / 3
    error = abs(_ours() / exact - 1)
    for name, peer, target in (("prospicio", _prospicio, 1 / 3), ("gemact", _gemact, 1 / 10)):
        theirs = abs(peer(256) / exact - 1)
        against(f"one layer with terms / {name}", *in_turns(_ours, partial(peer, 256), 20), target)
        show(
            f"its error / {name}'s",
            round(error / theirs, 2),
            1,
            f"{error:.1e} against {theirs:.1e}",
        )


SLIPS = {
    "a corridor": (
        {"corridor": Corridor(50, 150, 0.6)},
        lambda layer: layer.with_loss_corridor(50.0, 150.0, 0.6),
        lambda grids: grids.ceded[0].mean(),
        "expected_loss",
    ),
    "a swing": (
        {"swing": Swing(1.25, 0.02, 0.1)},
        lambda layer: layer.with_swing_rating(0.0, 1.25, 20.0, 100.0),
        lambda grids: grids.expected_premium[0],
        "expected_premium",
    ),
    "a profit commission": (
        {"profit_commission": ProfitCommission(0.25, 0.2), "offered": Offered("premium", 40)},
        lambda layer: layer.with_profit_commission(0.25, 0.2),
        lambda grids: grids.expected_profit_commission[0],
        "profit_commission",
    ),
}
"""Each term as we write it and as prospicio does, and the figure as each side gives it."""


def _our_slip(terms, figure):
    model, layer = Pareto(100, 1.2, 0.5), Layer("", 100, 200, **terms)
    quote = quote_layer(
        model,
        Terms(layer),
        expected_loss=float(model.layer_cost(100, 200)),
        subject_premium=1000,
        loadings=Loadings(),
    )
    if layer.has_offer:
        return getattr(judge(Slip(layer, 1000, Loadings()), quote).outturn, figure)
    return getattr(quote, figure)


def _their_slip(with_term, figure, cells=256):
    from prospicio import distributions, reinsurance

    severity, _ = distributions.Grid.local_moment(
        distributions.Pareto(100, 1.2), 100 / cells, 2 * cells + 1
    )
    layer = with_term(reinsurance.Layer("layer", 100.0, 100.0, premium=40.0))
    tower = reinsurance.Tower([layer])
    return figure(tower.on_grid(distributions.Poisson(0.5), severity, 8 * cells))


def _their_reinstatements_by_time():
    """It can only simulate these. 10,000 years leave an error of about 2%."""
    from prospicio import aggregate, distributions, reinsurance

    claims = aggregate.simulate_events(
        distributions.Poisson(0.5), distributions.Pareto(100, 1.2), 10_000, 1
    )
    layer = reinsurance.Layer(
        "layer", 100.0, 100.0, premium=1.0, reinstatement_rates=[1.0], pro_rata_time=True
    )
    years = reinsurance.Tower([layer]).apply(claims.with_uniform_times())
    return years.select("kind", ["reinstatement_premium"]).mean()


def slips(folder):
    """100 xs 100 with each term. We make the whole quote and judge the offer; the peer has our
    grid of 256 cells."""
    for name, (terms, with_term, their_figure, our_figure) in SLIPS.items():
        ours = partial(_our_slip, terms, our_figure)
        theirs = partial(_their_slip, with_term, their_figure)
        np.testing.assert_allclose(ours(), theirs(), rtol=1e-3)
        against(f"one layer with {name} / prospicio", *in_turns(ours, theirs, 20), 1 / 2)
    by_time = {"aal": 200, "reinstatements": (1.0,), "pro_rata_time": True}
    ours = partial(_our_slip, by_time, "reinstatements")
    np.testing.assert_allclose(ours(), _their_reinstatements_by_time(), rtol=0.05)
    seconds = in_turns(ours, _their_reinstatements_by_time, 10)
    against("one layer pro rata to time / prospicio", *seconds, 1 / 2)
