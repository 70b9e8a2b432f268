"""Small cases in round figures, one of each kind, and a way to change them."""

import copy

LAYERS = [
    {"priority": 500_000, "top": 1_000_000},
    {"priority": 1_000_000, "top": 2_000_000},
    {"priority": 2_000_000, "top": 4_000_000},
]
YEARS = (2023, 2024, 2025)


def changed(case, changes):
    """A copy with each value at its key, such as `layers.0.top`. None removes the key."""
    case = copy.deepcopy(case)
    for key, value in changes.items():
        *outer, last = key.split(".")
        node = case
        for part in outer:
            node = node[int(part)] if isinstance(node, list) else node.setdefault(part, {})
        if isinstance(node, list):
            node[int(last)] = copy.deepcopy(value)
        elif value is None:
            node.pop(last, None)
        else:
            node[last] = copy.deepcopy(value)
    return case


def _claims(thousands):
    """Those amounts, dealt out to the years in turn."""
    return [{"year": YEARS[i % 3], "amount": each * 1000} for i, each in enumerate(thousands)]


def _limited_claims(thousands_by_limit):
    claims = []
    for limit, thousands in thousands_by_limit.items():
        claims += [claim | {"limit": limit * 1000} for claim in _claims(thousands)]
    return claims


def _bands(year):
    """The largest risks grow in number."""
    rows = [
        (0, 1_000_000, 4000, 500_000),
        (1_000_000, 2_000_000, 1500, 1_500_000),
        (2_000_000, 5_000_000, 500 + 100 * (year - 2023), 3_000_000),
    ]
    return [
        {"year": year, "lower": lower, "upper": upper, "risks": risks, "mean": mean}
        | {"premium": risks * mean // 250}
        for lower, upper, risks, mean in rows
    ]


def _policies(year):
    """The highest limits grow in number."""
    rows = [
        ("Motor", 1_000_000, 16_000_000),
        ("Motor", 2_000_000, 6_000_000),
        ("General", 5_000_000, 4_000_000 + 2_000_000 * (year - 2023)),
    ]
    return [
        {"year": year, "segment": segment, "limit": limit, "premium": premium}
        for segment, limit, premium in rows
    ]


def _total_premiums(rows):
    return {str(year): sum(row["premium"] for row in rows(year)) for year in YEARS}


_PROGRAMME = {"year": 2026, "premium": 26_000_000, "layers": LAYERS}
_NO_INFLATION = {"claims": {str(year): 100 for year in (*YEARS, 2026)}}
_SMALL = [250, 300, 300, 350, 400, 400, 450, 500, 550, 600, 600, 650, 700, 750, 800, 900]

PROFILE_ONLY = _PROGRAMME | {"loss_ratio": 0.6, "curve": {"c": 4}, "profiles": _bands(2026)}
CLAIMS_ONLY = _PROGRAMME | {
    "indices": _NO_INFLATION,
    "experience": {"premiums": _total_premiums(_bands), "reporting_threshold": 250_000},
    "claims": _claims([*_SMALL, 1000, 1000, 1200, 1400, 1500, 2000, 2000, 2500, 3000, 4000]),
}
PROFILE_AND_CLAIMS = changed(
    PROFILE_ONLY | CLAIMS_ONLY, {"profiles": [row for year in YEARS for row in _bands(year)]}
)
PARETO_ONLY = _PROGRAMME | {"pareto": {"threshold": 500_000, "alpha": 1.5, "frequency": 6}}
EVENT_CURVE = _PROGRAMME | {
    "event_curve": [
        {"loss": 500_000, "frequency": 2},
        {"loss": 2_000_000, "frequency": 0.3},
        {"loss": 4_000_000, "frequency": 0.05},
    ]
}
CASUALTY = _PROGRAMME | {
    "premium": 32_000_000,
    "indices": _NO_INFLATION,
    "segments": {
        "Motor": {"curve": {"lognormal": {"mu": 10, "sigma": 1.8}}, "loss_ratio": 0.7},
        "General": {"curve": {"lognormal": {"mu": 10, "sigma": 2}}, "loss_ratio": 0.6},
    },
    "profiles": [row for year in YEARS for row in _policies(year)],
    "experience": {"premiums": _total_premiums(_policies), "reporting_threshold": 250_000},
    "claims": _limited_claims(
        {
            1000: [*_SMALL, *[1000] * 9],
            2000: [300, 400, 650, 1200, 1500, 2000, 2000, 2000],
            5000: [350, 800, 1400, 3000, 4000, 5000],
        }
    ),
}
