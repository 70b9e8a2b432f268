"""Layers, premiums, risks and claims are in the same units."""

from itertools import pairwise

import numpy as np

from ratexl.amounts import short
from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.notes import Notes

UNIT_SLIP = 500
"""Amounts that should be alike and differ by this factor are in different units."""


@needs("layers")
def layers_share_units(case: Case, notes: Notes) -> Faults:
    """No layer reads like `3.5 xs 500k`."""
    for i, layer in enumerate(case.layers):
        small, large = sorted((layer.priority, layer.cover))
        if 0 < small < 1000 and 1000 * small < large and 1e5 <= large < np.inf:
            found = f"{layer.label} looks like a forgotten unit."
            if abs(small - round(small)) > 1e-6:
                yield ["layers", i], f"{found}\nWrite both in full, like `3.5m xs 500k`."
            notes.warn(f"{found} It is priced as written.")


@needs("profiles", "premium", "experience", "claims", "year", "surplus")
def premiums_share_units(case: Case, notes: Notes) -> Faults:
    """The subject premium and each year's are of one order of size, under one surplus treaty."""
    known = {
        year: float(profile.premium.sum()) * case.net_share(year)
        for year, profile in case.profiles.items()
        if profile.premium is not None
    }
    known.update(case.experience.premiums)
    if not known:
        return
    year = max(known)
    comparable = known[year] * case.net_share(case.year) / case.net_share(year)
    ratio = case.premium / comparable
    net = ", net of today's surplus treaty" if case.retention and case.profiles else ""
    found = (
        f"the premium of {short(case.premium)} is far from the {short(comparable)} of year "
        f"{year}{net}."
    )
    # A profile may hold only weights, unless claims are set against its premium.
    if ratio < 1 / UNIT_SLIP or (ratio > UNIT_SLIP and case.claims is not None):
        yield (
            ["premium"],
            f"{found}\nWrite both in full, like `85m`, or state the table's units with `scale`.",
        )
    elif not 1 / 3 < ratio < 3:
        notes.warn(f"{found.capitalize()} Check the units of both.")
    past = [(year, known[year]) for year in case.experience.years if year in known]
    for (before, low), (after, high) in pairwise(past):
        if not 1 / UNIT_SLIP < high / low < UNIT_SLIP:
            yield (
                ["experience", "premiums"],
                f"the premium goes from {short(low)} in {before} to {short(high)} in {after}.\n"
                "Write every year in the same units.",
            )


@needs("profiles", "layers", "claims", "experience")
def amounts_share_units(case: Case, notes: Notes) -> Faults:
    """The layers, the claims and the largest risk are of one order of size."""
    liabilities = [float(profile.liability().max()) for profile in case.profiles.values()]
    largest = max(liabilities, default=np.inf)
    claims = case.claims.amount if case.claims is not None else np.empty(0)
    highest = max(layer.top for layer in case.layers)
    scale = largest if largest < np.inf else claims.max(initial=0)
    if highest < 1000 and highest < scale / 10_000:
        yield (
            ["layers"],
            f"the programme ends at {short(highest)}, and risks or claims reach {short(scale)}.\n"
            "Write amounts in full, like `3.5m xs 1.5m`.",
        )
    if not claims.any():
        return
    mend = "Write them in full, or state the units, like `scale: {amount: 1k}`."
    thresholds = case.experience.reporting_threshold or {}
    reporting = min(thresholds.values(), default=0.0)
    middle_claim = np.sort(claims)[len(claims) // 2]
    if claims.max() < max(reporting / 10, case.lowest_priority / UNIT_SLIP):
        yield (
            ["claims"],
            f"the largest claim is {short(claims.max())}, far below the threshold or the layers.\n"
            f"{mend}",
        )
    elif claims.max() < case.lowest_priority / 30:
        notes.warn(
            f"The largest claim is {short(claims.max())}, far below the layers. Check its units."
        )
    elif middle_claim > 20 * largest:
        yield (
            ["claims"],
            f"most claims are far above the largest risk, {short(largest)}.\n"
            "Check the units of the claims and the profiles; `scale` states them.",
        )
