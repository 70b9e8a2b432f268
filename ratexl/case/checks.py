"""Checks that span the sections of a case. Each names the sections that it needs."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from ratexl.amounts import percent, short
from ratexl.case.case import Case
from ratexl.case.document import Key
from ratexl.curves.choice import Dated, needs_size, walk
from ratexl.curves.tabulated import ILFTable
from ratexl.errors import Problem, listed
from ratexl.notes import Notes

Faults = Iterator[tuple[Key, str]]
Check = Callable[[Case, Notes], Faults]
CHECKS: list[tuple[set[str], Check]] = []
UNIT_SLIP = 500
"""Amounts that should be alike and differ by this factor are in different units."""


def needs(*sections: str) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        CHECKS.append((set(sections), check))
        return check

    return register


def run_checks(case: Case, broken: set[str], notes: Notes) -> list[Problem]:
    faults = (
        fault for sections, check in CHECKS if not sections & broken for fault in check(case, notes)
    )
    return [case.origin.document.problem(key, message) for key, message in faults]


@needs("profiles", "claims", "pareto", "event_curve")
def something_to_price_from(case: Case, notes: Notes) -> Faults:
    if case.event_curve and (case.profiles or case.pareto):
        yield (
            ["event_curve"],
            "an event curve does not mix with profiles or `pareto`.\n"
            "Price catastrophe cover in a case of its own.",
        )
    if case.claims is not None:
        return
    if not (case.profiles or case.pareto or case.event_curve):
        yield (
            [],
            "the case has nothing to price from.\n"
            "Add `profiles`, `claims`, `pareto` or `event_curve`.",
        )
    if case.pareto and None in case.pareto:
        yield (
            ["pareto"],
            "there are no claims to fit it to.\nGive `alpha` and `frequency`, or add `claims`.",
        )


@needs("profiles", "claims", "pareto", "event_curve")
def every_key_applies(case: Case, notes: Notes) -> Faults:
    data = case.origin.document.data
    if not case.profiles:
        for key in ("curve", "curves", "segments", "split", "loss_ratio", "surplus"):
            if key in data:
                notes.warn(f"`{key}` is not used: it applies to profiles, and the case has none.")
    if case.claims is None:
        unused = (
            [f"experience.{key}" for key in data.get("experience", ()) if key != "frequency"]
            if isinstance(data.get("experience"), dict)
            else []
        )
        unused += [
            f"calibration.{key}"
            for key, value in case.calibration._asdict().items()
            if key != "ratio" and value not in (None, ())
        ]
        if unused:
            notes.warn(f"Not used in the price, since the case has no claims: {', '.join(unused)}.")
    elif (
        not (case.profiles or case.pareto or case.event_curve)
        and case.calibration[1:] != (None,) * 4
    ):
        notes.warn(
            "`calibration` is not used: with no profile or `pareto` there is nothing to calibrate."
        )
    if case.alae.treatment == "included" and case.claims is None and not case.profiles:
        yield (
            ["alae"],
            "a given model cannot have ALAE added to its claims.\n"
            "Give a model of loss and ALAE together, and remove `alae`.",
        )
    if case.experience.frequency not in (None, "tariff") and not case.profiles:
        notes.warn("`experience.frequency` is not used: the case has no profiles.")
    if case.claims is not None and "alae" not in data and not np.isnan(case.claims.alae).all():
        yield (
            ["claims"],
            "the claims have ALAE, and the case does not say how the treaty treats it.\n"
            "Add `alae: {treatment: pro_rata, ratio: 10%}`, or leave the column out.",
        )


@needs("profiles", "claims", "pareto", "event_curve", "split", "experience")
def split_and_threshold_apply(case: Case, notes: Notes) -> Faults:
    banded = [profile for profile in case.profiles.values() if profile.lower is not None]
    if case.profiles and case.split and not case.split.continuous and not banded:
        notes.warn("`split` is not used: the profiles have no bands.")
    if case.split and case.split.min_one_risk and any(each.risks is None for each in banded):
        yield (
            ["split", "min_one_risk"],
            "the bands do not say how many risks they have.\nAdd `risks`, or remove the key.",
        )
    if (
        case.claims is not None
        and case.experience.threshold is not None
        and not (case.profiles or case.pareto or case.event_curve)
    ):
        notes.warn("`experience.threshold` is not used: burning cost alone needs none.")


@needs("layers")
def layers_have_their_own_names(case: Case, notes: Notes) -> Faults:
    seen = set()
    for i, layer in enumerate(case.layers):
        if layer.name in seen:
            yield (
                ["layers", i, "name"],
                f'another layer is named "{layer.name}".\nGive each its own name.',
            )
        seen.add(layer.name)


@needs("layers")
def layers_share_units(case: Case, notes: Notes) -> Faults:
    for i, layer in enumerate(case.layers):
        small, large = sorted((layer.priority, layer.cover))
        if 0 < small < 1000 and 1000 * small < large and 1e5 <= large < np.inf:
            found = f"{layer.label} looks like a forgotten unit."
            if abs(small - round(small)) > 1e-6:
                yield ["layers", i], f"{found}\nWrite both in full, like `3.5m xs 500k`."
            notes.warn(f"{found} It is priced as written.")


@needs("profiles", "claims", "experience", "year")
def experience_years(case: Case, notes: Notes) -> Faults:
    experience = case.experience
    if late := [year for year in case.profiles if year > case.year]:
        yield (
            ["year"],
            f"there are profiles of later years: {listed(late)}.\nCorrect `year`, or remove them.",
        )
    if case.claims is None:
        return
    if not experience.years:
        yield (
            ["claims"],
            "no past year has a profile or a premium to set the claims against.\n"
            "Add `experience.premiums`, by year.",
        )
    for year in experience.years:
        if year >= case.year:
            yield ["experience", "years"], f"{year} is not before the pricing year.\nRemove it."
        elif year not in experience.premiums and (
            year not in case.profiles or case.profiles[year].premium is None
        ):
            yield (
                ["experience", "premiums"],
                f"year {year} has no premium.\nAdd it to `experience.premiums`.",
            )
    for key in ("premiums", "observed", "development", "reporting_threshold"):
        if idle := sorted(set(getattr(experience, key) or ()) - set(experience.years)):
            if key in ("observed", "development") and not set(idle) <= {
                *case.profiles,
                *experience.premiums,
            } - {case.year}:
                yield (
                    ["experience", key, str(idle[0])],
                    f"{listed(idle)} is not a year of the experience.\n"
                    f"Its years are {listed(experience.years, 20)}.",
                )
            elif key != "premiums" or idle[-1] >= case.year:
                notes.warn(
                    f"`experience.{key}` of {listed(idle)} is not used: "
                    "not a year of the experience."
                )
    if experience.reporting_threshold is not None and (
        gaps := [y for y in experience.years if y not in experience.reporting_threshold]
    ):
        yield (
            ["experience", "reporting_threshold"],
            f"there is none for {listed(gaps)}.\nGive every year's, or one for all.",
        )


@needs("profiles", "experience", "indices", "year", "curve", "curves", "segments")
def index_covers_every_year(case: Case, notes: Notes) -> Faults:
    chosen = [
        case.curve,
        *case.curves.values(),
        *(segment.curve for segment in case.segments.values()),
    ]
    dated = {
        part.year
        for curve in chosen
        if curve
        for part in walk(curve)
        if isinstance(part, Dated) and part.trend is None
    }
    years = {year for year in case.years if year <= case.year} | dated
    if case.claims_index is None:
        if dated - {case.year}:
            yield (
                ["curve"],
                "a dated curve has nothing to be trended by.\n"
                "Give it a `trend`, or add `indices.claims`.",
            )
    elif len(years) > 1 and (gaps := sorted(years - set(case.claims_index))):
        yield (
            ["indices", "claims"],
            f"the index has no value for {listed(gaps)}.\n"
            "It needs every year with a profile, claims or a dated curve, and the pricing year.",
        )
    if len(case.years) > 200:
        yield ["profiles"], "there are over 200 years.\nCheck the year column."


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
            np.isnan(g.loss_ratio).any() for p in case.profiles.values() for g in case.groups(p)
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


@needs("profiles", "premium", "experience", "claims", "year")
def premiums_share_units(case: Case, notes: Notes) -> Faults:
    totals = {
        year: float(p.premium.sum()) for year, p in case.profiles.items() if p.premium is not None
    }
    known = totals | dict(case.experience.premiums)
    if not known:
        return
    year = max(known)
    ratio = case.premium / known[year]
    found = (
        f"the premium of {short(case.premium)} is far from the {short(known[year])} of year {year}."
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
    largest = max(
        (float(each.liability().max()) for each in case.profiles.values()), default=np.inf
    )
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
    reporting = min((case.experience.reporting_threshold or {0: 0.0}).values(), default=0.0)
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
    elif np.sort(claims)[len(claims) // 2] > 20 * largest:
        yield (
            ["claims"],
            f"most claims are far above the largest risk, {short(largest)}.\n"
            "Check the units of the claims and the profiles; `scale` states them.",
        )
