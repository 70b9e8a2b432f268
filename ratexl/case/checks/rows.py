"""Every row of the profiles has the curve, loss ratio and frequency that it needs."""

import numpy as np

from ratexl.amounts import percent, short
from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.curves.choice import needs_size, walk
from ratexl.curves.tabulated import ILFTable
from ratexl.errors import listed
from ratexl.notes import Notes


@needs("profiles", "curve", "curves", "segments")
def rows_suit_their_curves(case: Case, notes: Notes) -> Faults:
    for year, profile in case.profiles.items():
        for group in case.groups(profile):
            size = None if profile.size is None else profile.size[group.rows]
            sized = size is not None and not np.isnan(size).any()
            if group.curve is None:
                yield (
                    ["curve"],
                    "some rows of the profiles have no curve.\n"
                    "Add one, like `curve: Y3`, or give each row or segment its own.",
                )
            elif needs_size(group.curve) and not sized:
                yield (
                    ["profiles"],
                    f"{group.curve.name} is an exposure curve, and rows of year {year} have no "
                    "insured value.\n"
                    "Give `sum_insured`, `mean` or bands; a limits profile needs a severity "
                    "curve.",
                )
            elif needs_size(group.curve) and profile.premium is None:
                yield (
                    ["profiles"],
                    f"year {year} has no premiums, which an exposure curve needs.\nAdd `premium`.",
                )
            elif not needs_size(group.curve) and size is not None and not np.isnan(size).all():
                yield (
                    ["profiles"],
                    f"{group.curve.name} is a severity curve, which would ignore the insured "
                    f"values of year {year}.\n"
                    f"Give `limit` in their place; in a file, `headers: {{limit: THEIR HEADER}}`.",
                )
            for part in walk(group.curve) if group.curve else ():
                if isinstance(part, ILFTable) and (part.slopes < 0).any():
                    at = int(np.argmax(part.slopes < 0))
                    yield (
                        ["curve"],
                        f"the {part.name} implies a negative loss between {short(part.knots[at])} "
                        f"and {short(part.knots[at + 1])}.\n"
                        "Correct it; `ratexl curve` shows its differences.",
                    )


@needs("profiles", "segments")
def segments_are_known(case: Case, notes: Notes) -> Faults:
    named = {
        name
        for profile in case.profiles.values()
        if profile.segment
        for name in profile.segment.names
    }
    if case.profiles and (idle := [name for name in case.segments if name not in named]):
        yield (
            ["segments", idle[0]],
            f"no row of the profiles is in {listed(idle)}.\n"
            f"The profiles' segments are: {listed(sorted(named)) or 'none'}.",
        )
    if case.segments and (unknown := sorted(named - set(case.segments))):
        notes.warn(
            "Not under `segments`, so priced with the case's curve and loss ratio: "
            f"{listed(name or 'a blank segment' for name in unknown)}."
        )


@needs("profiles", "loss_ratio", "segments", "claims", "calibration")
def loss_ratios(case: Case, notes: Notes) -> Faults:
    if not case.profiles:
        return
    if case.loss_ratio and not 0.05 <= case.loss_ratio <= 1.5:
        notes.warn(f"The loss ratio is {percent(case.loss_ratio)}. Is that meant?")
    if case.has_loss_ratio:
        if case.loss_ratio is None and any(
            np.isnan(group.loss_ratio).any() for group in case.all_groups()
        ):
            yield (
                ["loss_ratio"],
                "some rows of the profiles have a loss ratio and some have none.\n"
                "Add `loss_ratio` for the rest.",
            )
    elif case.claims is None:
        yield (
            ["loss_ratio"],
            "with no claims to calibrate on, exposure rating needs a loss ratio.\n"
            "Add one, like `loss_ratio: 60%`.",
        )
    else:
        for key in ("ratio", "credibility", "k"):
            if getattr(case.calibration, key) is not None:
                notes.warn(
                    f"With no loss ratio, `calibration.{key}` applies to the exposure model as "
                    "scaled to the observed number of claims."
                )


@needs("profiles", "experience")
def frequency_source(case: Case, notes: Notes) -> Faults:
    source = case.experience.frequency
    wanted = {"uniform": ["risks"], "given": ["risks", "claim_rate"]}.get(source or "", [])
    for name in wanted:
        columns = {year: getattr(profile, name) for year, profile in case.profiles.items()}
        if gaps := [
            year for year, column in columns.items() if column is None or np.isnan(column).any()
        ]:
            yield (
                ["experience", "frequency"],
                f"`{source}` needs `{name}` in every row, and {listed(gaps)} lacks it.\n"
                "Add it, or use `tariff`.",
            )
    if source != "given" and any(
        profile.claim_rate is not None for profile in case.profiles.values()
    ):
        notes.warn(
            "The profiles' `claim_rate` is not used. Write `experience.frequency: "
            "given` to apply it."
        )
