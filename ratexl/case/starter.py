"""The case that `ratexl init` writes."""

from collections.abc import Sequence
from pathlib import Path

from ratexl.amounts import short
from ratexl.case.profiles import years_of
from ratexl.case.starter_tables import FoundTable, Submission, fill
from ratexl.intake.frame import CLAIMS, CLAIMS_INDEX, PREMIUMS, PROFILES, SIZES, TARIFF_INDEX, Frame
from ratexl.notes import Notes

EXAMPLE = """\
# Every figure here is made up. Put in your own, then run: ratexl price {name}
version: 2
name: Fire per risk
currency: EUR
year: 2027          # the year to price
premium: 12m        # its expected subject premium
loss_ratio: 55%

layers:             # cover xs priority
  - 500k xs 500k
  - {{name: Top, priority: 1m, cover: 4m, reinstatements: [100%]}}

curve: Y3           # Y1 to Y5, {{c: 3.5}}, or your own from `ratexl fit`

indices:
  claims: {{2025: 100, 2026: 103, 2027: 106}}

# A table can also be a file: `profiles: profiles.csv`, or {{file: book.xlsx, sheet: Profile *}}
profiles:
  columns: [year, lower, upper, premium, risks, sum_insured]
  rows:
    - [2025,    0, 500k, 7.0m, 35000, 7000m]
    - [2025, 500k,   2m, 2.4m,  2400, 2400m]
    - [2025,   2m,   5m, 1.2m,   400, 1200m]
    - [2026,    0, 500k, 7.2m, 35000, 7200m]
    - [2026, 500k,   2m, 2.7m,  2650, 2700m]
    - [2026,   2m,   5m, 1.5m,   490, 1500m]

experience:
  reporting_threshold: 400k   # the list holds every claim above this

claims:
  - {{year: 2025, amount: 1.3m}}
  - {{year: 2025, amount: 560k}}
  - {{year: 2026, amount: 820k}}
  - {{year: 2026, amount: 450k}}
"""


def starter_case(target: Path, files: Sequence[Path], notes: Notes) -> str:
    """The text of a case to complete for these files, or of an example if there are none."""
    if not files:
        return EXAMPLE.format(name=target.name)
    submission = Submission(files, target.parent, notes)
    profiles, claims = submission.table(PROFILES), submission.table(CLAIMS)
    frames = [table.frame for table in (profiles, claims) if table and table.frame]
    years = sorted({year for frame in frames for year in years_of(frame.numbers("year"))})
    profile = profiles.frame if profiles else None
    by_year = [submission.table(shape) for shape in (PREMIUMS, CLAIMS_INDEX, TARIFF_INDEX)]
    premiums, claims_index, tariff_index = by_year
    lines = [
        f"# Complete each line marked FILL IN, then run: ratexl check {target.name}",
        "version: 2",
        *submission.currency_lines(),
        _year_line(years),
        _premium_line(profile, years),
        fill("layers", "like [1m xs 500k, 3.5m xs 1.5m]"),
    ]
    if profiles:
        lines += [fill("loss_ratio", "like 60%"), _curve_line(profile)]
    lines += _index_lines(years, claims_index, tariff_index)
    if claims:
        lines += _experience_lines(years, premiums, needs_premiums=not profiles)
    for key, table in (("profiles", profiles), ("claims", claims)):
        lines += ["", *table.lines(key)] if table else []
    if not profiles and not claims:
        lines += ["", fill("profiles", "a file with a profile; or `claims`, or both")]
    return "\n".join([*lines, *submission.remarks()]) + "\n"


def _year_line(years: list[int]) -> str:
    if not years:
        return fill("year", "the year to price")
    return f"year: {years[-1] + 1:<17} # the year to price; check it"


def _premium_line(profile: Frame | None, years: list[int]) -> str:
    what = "its expected subject premium"
    if profile and years and "premium" in profile.columns:
        latest = profile.numbers("premium")[profile.numbers("year") == years[-1]]
        if len(latest):
            total = float(latest[latest > 0].sum())
            what += f"; the profile of {years[-1]} has {short(total)}"
    return fill("premium", what)


def _curve_line(profile: Frame | None) -> str:
    if profile and SIZES & profile.columns.keys() == {"limit"}:
        return fill("curve", "like {riebesell: {z: 20%}}")
    return fill("curve", "Y1 to Y5, or like {c: 3.5}")


def _index_lines(
    years: list[int], claims: FoundTable | None, tariff: FoundTable | None
) -> list[str]:
    lines = claims.lines("claims", indent="  ") if claims else []
    if years and not claims:
        first, *later = [*years, years[-1] + 1]
        lines = ["  claims:", fill(f"    {first}", "the claims index, like 100")]
        lines += [fill(f"    {year}", "the claims index") for year in later]
    if tariff:
        lines += tariff.lines("tariff", indent="  ")
    return ["", "indices:", *lines] if lines else []


def _experience_lines(
    years: list[int], premiums: FoundTable | None, *, needs_premiums: bool
) -> list[str]:
    threshold = fill("  reporting_threshold", "the list holds every claim above this")
    lines = ["", "experience:", threshold]
    if years:
        lines.append(f"  # observed: {{{years[-1]}: 75%}}  # if the last year is not over")
    if premiums:
        lines += premiums.lines("premiums", indent="  ")
    elif needs_premiums and years:
        lines.append("  premiums:")
        lines += [fill(f"    {year}", "the subject premium") for year in years]
    elif needs_premiums:
        lines.append(fill("  premiums", "each year's subject premium, like {2025: 10m}"))
    return lines
