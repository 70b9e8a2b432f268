"""What steps 1 and 2 assumed, and what looks wrong in the indices, premiums and claims."""

from ratexl.amounts import percent, short
from ratexl.arrays import Array
from ratexl.boundary import exceeds
from ratexl.case.case import Case
from ratexl.case.experience import Claims
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.review.development import of_development
from ratexl.review.rate_changes import of_on_level_premiums, of_tariff
from ratexl.review.trend import of_trend
from ratexl.steps.indexation import ENOUGH_CLAIMS, Indexation
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.indices import moves
from ratexl.steps.pipeline import Pipeline

USUAL_INDEX_MOVE = 1.3
USUAL_PREMIUM_MOVE = 1.5
"""These two are factors a year, up or down."""
USUAL_PROFILE_GAP = 0.1
"""Between a year's premium and its profile's total."""


def name_claims(claims: Claims, rows: Array) -> str:
    """Those claims by their id, or else their amount, and their year."""
    some = claims.take(rows)
    return listed(
        f"{name or short(amount)} of year {year}"
        for name, amount, year in zip(some.id, some.amount, some.year)
    )


def of_indices(run: Pipeline, notes: Notes) -> None:
    """Step 1."""
    case = run.case
    if case.claims_index:
        text = "Claims and insured values follow the claims index."
        if case.trend is not None:
            text = f"Claims and insured values rise by {percent(case.trend)} a year."
        notes.assume("indices.claims", text, given=True)
    elif len(case.years) > 1:
        past = listed(case.years[:-1])
        notes.warn(f"There is no `indices.claims`, so no inflation is applied to {past}.")
    of_tariff(case, run.indices, notes)
    of_on_level_premiums(case, notes)
    for name, index in (("claims", case.claims_index or {}), ("tariff", run.indices.tariff)):
        for move in moves(index):
            if not move.is_within(USUAL_INDEX_MOVE):
                notes.warn(f"The {name} index goes {move}. Is that meant?")


def _premiums(case: Case, indexation: Indexation, notes: Notes) -> None:
    net = " net of the surplus treaty" if case.retention else ""
    for year, total in indexation.profile_premiums.items():
        premium = indexation.premiums[year]
        if abs(premium / total - 1) > USUAL_PROFILE_GAP:
            notes.warn(
                f"The premium of year {year} is {short(premium)}, and its profile adds up "
                f"to {short(total)}{net}; the profile is scaled to the premium."
            )
    premiums = indexation.on_level
    if case.retentions:  # A new line moves the net premium, and is no jump in the book.
        premiums = {year: each / case.net_share(year) for year, each in premiums.items()}
    for move in moves(premiums):
        matters = case.claims is not None or move.after in indexation.profile_premiums
        if matters and not move.is_within(USUAL_PREMIUM_MOVE):
            notes.warn(
                f"The indexed premium jumps by {move.new / move.old - 1:+.0%} from year "
                f"{move.before} to {move.after}."
            )


def _years(case: Case, observed: dict[int, float], notes: Notes) -> None:
    if not observed:
        return
    text = f"The claims list covers {listed(observed, 12)}."
    notes.assume("experience.years", text, given=case.gives("experience", "years"))
    partly = [f"{percent(part)} of {year}" for year, part in observed.items() if part < 1]
    text = f"It covers {listed(partly) or 'each of those years in full'}."
    notes.assume("experience.observed", text, given=bool(partly))


def _split(case: Case, notes: Notes) -> None:
    if all(profile.lower is None for profile in case.profiles.values()):
        return
    if case.split is None:
        notes.assume("split", "Bands are priced at their means.", given=True)
    elif case.split.continuous:
        notes.assume("split", "Bands are split ever finer.")
    else:
        notes.assume("split", "Bands are split as given.", given=True)


def _surplus(case: Case, notes: Notes) -> None:
    if case.retention is None or not case.profiles:
        return
    line = short(case.retention)
    if case.retentions:
        lines = sorted(case.retentions.items())
        line = ", ".join(f"{short(each)} from {year}" for year, each in lines if year <= case.year)
    if case.lines is not None:
        line += f", which takes up to {case.lines:g} lines"
    text = "The profiles are gross; premiums and claims are net of a surplus treaty with a line of"
    notes.assume("surplus", f"{text} {line}.", given=True)
    if case.claims is None:
        return
    if not case.retentions:
        notes.assume(
            "surplus",
            "Past claims and premiums are net of that same line, in today's money. If it was "
            "another, give `surplus.retention` by year.",
        )
    treaties = {year: case.surplus(year) for year in case.experience.years}
    others = [year for year, each in treaties.items() if each and each.retention != case.retention]
    if any(each and each.inflation != 1 for each in treaties.values()):
        text = "A past policy was shared by the line in its own year's money, against its limit."
        notes.assume("surplus", text)
    if others:
        notes.assume(
            "surplus",
            f"Claims and premiums of {listed(others)} are net of another line than today's, once "
            "indexed. HPE and the calibration allow for that; TRM cannot, and is not corrected.",
        )


def _terms(case: Case, notes: Notes) -> None:
    if case.has_money_terms and len(case.years) > 1:
        terms = "Policy limits and attachments"
        if any(profile.has_shares_of_value for profile in case.profiles.values()):
            terms += " in money"
        text = f"{terms} are contract amounts, and are not indexed."
        notes.assume("profiles", text)
    if case.alae.ratio:
        how = "is part of each claim" if case.alae.is_included else "is paid pro rata in addition"
        text = f"ALAE of {percent(case.alae.ratio)} {how}; the loss ratio and curves exclude it."
        notes.assume("alae", text, given=True)


def _claims(case: Case, claims: Claims, notes: Notes) -> None:
    unreported = claims.amount < case.experience.reporting_thresholds(claims.year.tolist())
    # A list of valuations keeps the claims that were large once.
    if unreported.any() and case.history is None:
        names = name_claims(claims, unreported)
        notes.warn(f"Claims under the reporting threshold, which do not count: {names}.")


def _capped_claims(case: Case, indexed: IndexedClaims, notes: Notes) -> None:
    limits_rise = any(each.limit_follows_value is not None for each in case.profiles.values())
    if limits_rise and indexed.capped.any():
        notes.warn(
            "Claims are capped at their own `limit`, which is not indexed, though the profiles' "
            f"limits that are percentages are: {name_claims(indexed.claims, indexed.capped)}. "
            "Where such a limit was a share of the value, write it in today's money."
        )


def _threshold(case: Case, threshold: float, indexed: IndexedClaims, notes: Notes) -> None:
    key = "experience.threshold"
    counts = f"Experience counts above {short(threshold)}"
    if case.experience.threshold is not None:
        notes.assume(key, f"{counts}.", given=True)
    elif threshold == indexed.floor:
        notes.assume(key, f"{counts}, the highest indexed reporting threshold.")
    elif threshold == indexed.whole_above:
        why = "the highest indexed reporting threshold with the inflation of the attachments"
        notes.assume(key, f"{counts}, {why}.")
    elif threshold == case.lowest_priority:
        notes.assume(key, f"{counts}, the lowest priority.")
    elif threshold > case.lowest_priority:
        notes.assume(key, f"{counts}, the smallest claim listed, once indexed.")
    else:
        notes.assume(key, f"{counts}, which leaves up to {ENOUGH_CLAIMS} claims.")


def _no_reporting_threshold(run: Pipeline, indexed: IndexedClaims, notes: Notes) -> None:
    threshold = run.indexation.threshold
    text = "The list holds every claim that reaches a layer."
    if threshold < run.case.lowest_priority:
        text = f"The list holds every claim above {short(threshold)}."
    notes.assume("experience.reporting_threshold", text)
    if not len(indexed.amount):
        return
    smallest = indexed.claims.amount.min()
    if run.case.experience.threshold is None:
        threshold = min(threshold, run.case.lowest_priority)
    if exceeds(indexed.cut_off, threshold):
        is_developed = any(each.growth != 1 for each in run.development.years.values())
        adjusted = "developed and indexed" if is_developed else "indexed"
        if run.case.alae.included > 1:
            adjusted += ", with its ALAE"
        notes.warn(
            f"The smallest claim listed is {short(smallest)}, up to {short(indexed.cut_off)} once "
            f"{adjusted}, so claims just above {short(threshold)} may be missing. "
            "Give `experience.reporting_threshold`."
        )


def of_indexation(run: Pipeline, notes: Notes) -> None:
    """Step 2."""
    case = run.case
    indexation = run.indexation
    _premiums(case, indexation, notes)
    _years(case, {year: each.observed for year, each in run.development.years.items()}, notes)
    _split(case, notes)
    _surplus(case, notes)
    _terms(case, notes)
    indexed = indexation.claims
    if indexed is None:
        return
    _claims(case, indexed.claims, notes)
    of_development(run, notes)
    of_trend(case, indexed, indexation.threshold, notes)
    _capped_claims(case, indexed, notes)
    if case.has_model:
        _threshold(case, indexation.threshold, indexed, notes)
    if case.experience.reporting_threshold is None:
        _no_reporting_threshold(run, indexed, notes)
