"""A slip settled claim by claim, written without ratexl."""

import numpy as np

from tests.helpers import shipped

LAYER = {"priority": 100, "cover": 100}
SUBJECT = 1000


def on_pareto(layers, alpha=1.2, frequency=0.5, **changes):
    """A case on the model of the published figures, with those layers."""
    model = {"threshold": 100, "alpha": alpha, "frequency": frequency}
    return shipped("reinstatements", layers=layers, pareto=model, **changes)


def draw(years, alpha=1.2, frequency=0.5, variance=0.0):
    """Two arrays with a row for each year: its claims in order of date, and their dates."""
    generator = np.random.default_rng(7)
    luck = generator.gamma(1 / variance, variance, years) if variance else np.ones(years)
    counts = generator.poisson(frequency * luck)
    happens = np.arange(counts.max()) < counts[:, None]
    claims = happens * 100 * (1 + generator.pareto(alpha, happens.shape))
    dates = np.sort(np.where(happens, generator.random(happens.shape), 1.0), axis=1)
    return claims, dates


def _recover(layer, claims, dates):
    """Each year's recovery, and its reinstatement premiums as a multiple of the premium."""
    cover = float(layer["cover"]) if layer["cover"] != "unlimited" else np.inf
    written = layer.get("reinstatements", {})
    rates = written.get("rates", [])
    limit = cover * (len(rates) + 1) if "rates" in written else layer.get("aal", np.inf)
    corridor = layer.get("corridor", {"from": 0, "to": 0})
    end = np.inf if corridor["to"] == "unlimited" else corridor["to"]
    total, paid, reinstated = np.zeros((3, len(claims)))
    for claim, date in zip(claims.T, dates.T):
        total += np.clip(claim - layer["priority"], 0, cover)
        after_aad = np.maximum(total - layer.get("aad", 0), 0)
        in_corridor = np.clip(after_aad, corridor["from"], end) - corridor["from"]
        now_paid = np.minimum(after_aad - corridor.get("share", 1) * in_corridor, limit)
        time = 1 - date if written.get("pro_rata_time") else 1
        reinstated += written.get("rate", 0) * time * (now_paid - paid) / cover
        for i, rate in enumerate(rates):
            before, after = (np.clip(each / cover - i, 0, 1) for each in (paid, now_paid))
            reinstated += rate * time * (after - before)
        paid = now_paid
    return paid, reinstated


def settle(layer, premium, claims, dates, costs=0.0, fixed=0.0, alae=0.0):
    """For each year and the placed share. `premium` is for 100%, and unused under a swing."""
    paid, reinstated = _recover(layer, claims, dates)
    loss = paid * (1 + alae)
    if "swing" in layer:
        swing = layer["swing"]
        bounds = swing["minimum"] * SUBJECT, swing["maximum"] * SUBJECT
        premium = np.clip(swing["load"] * loss, *bounds)
    income = premium * (1 + reinstated)
    returned = np.where(paid == 0, layer.get("no_claims_bonus", 0) * premium, 0)
    if "profit_commission" in layer:
        terms = layer["profit_commission"]
        profit = (income - returned) * (1 - terms["expenses"]) - loss
        returned = returned + terms["share"] * np.maximum(profit, 0)
    share = layer.get("share", 1)
    result = share * (income * (1 - costs) - returned - loss) - fixed
    return {
        "expected_premium": share * income,
        "expected_loss": share * loss,
        "profit_commission": share * returned,
        "p_loss": result < -1e-7,
        "result": result,
    }


def agrees(figure, sample):
    """Within four standard errors of the sample's mean."""
    return abs(figure - sample.mean()) <= 4 * sample.std() / len(sample) ** 0.5 + 1e-9
