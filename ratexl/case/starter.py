"""The case that `ratexl init` writes."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from ratexl.amounts import short
from ratexl.case.profiles import years_of
from ratexl.case.standalone import bare_tables
from ratexl.errors import CaseError, refusal
from ratexl.intake.frame import CLAIMS, PROFILES, Frame, Shape, Source
from ratexl.intake.header_row import best_header
from ratexl.intake.read import open_sheets
from ratexl.notes import Notes

EXAMPLE = """\
# Every figure here is made up. Put in your own, then run: ratexl price {name}
version: 1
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

Found = list[tuple[str, str | None]]


def _find(files: Sequence[Path]) -> dict[str, Found]:
    """For `profiles` and `claims`, the files and sheets whose headers fit best."""
    found: dict[str, Found] = {"profiles": [], "claims": []}
    for path in files:
        source = Source(str(path), Path(), [])
        scores: dict[str | None, dict[str, int]] = {}
        for key, shape in (("profiles", PROFILES), ("claims", CLAIMS)):
            for opened in open_sheets(path, str(path), shape, source):
                header = best_header(opened.sheet, shape, source)
                if header.is_convincing:
                    scores.setdefault(opened.sheet.title, {})[key] = header.score
        if not scores:
            raise refusal(
                str(path),
                "no profile or claims list is recognised here.",
                "Run `ratexl init` without it, then point at it with `file:` and `headers:`.",
            )
        for title, each in scores.items():
            found[max(each, key=each.__getitem__)].append((str(path), title))
    return found


def _source(found: Found) -> dict[str, list[str]]:
    files, sheets = (list(dict.fromkeys(each for each in column if each)) for column in zip(*found))
    return {"file": files} | (
        {"sheet": sheets} if sheets and all(title for _, title in found) else {}
    )


def _read(source: dict[str, list[str]], shape: Shape, notes: Notes) -> Frame | None:
    try:
        return bare_tables("init", notes).frame(source, [], shape)
    except CaseError as error:
        notes.warn(f"The {shape.name} needs your help: {' '.join(str(error.problems[0]).split())}")
        return None


def _from_folder(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another Windows drive.
        return Path(path).resolve().as_posix()


def starter_case(target: Path, files: Sequence[Path], notes: Notes) -> str:
    if not files:
        return EXAMPLE.format(name=target.name)
    sources = {key: _source(found) for key, found in _find(files).items() if found}
    frames = {
        key: _read(source, PROFILES if key == "profiles" else CLAIMS, notes)
        for key, source in sources.items()
    }
    years = sorted(
        {year for frame in frames.values() if frame for year in years_of(frame.numbers("year"))}
    )
    profile, hint = frames.get("profiles"), ""
    if profile and years and "premium" in profile.columns:
        latest = profile.numbers("premium")[profile.numbers("year") == years[-1]]
        hint = f"; the profile of {years[-1]} has {short(float(latest[latest > 0].sum()))}" * bool(
            len(latest)
        )

    def fill(key: str, what: str) -> str:
        return f"{key + ':':<23} # FILL IN: {what}"

    lines = [
        f"# Complete each line marked FILL IN, then run: ratexl check {target.name}",
        "version: 1",
        f"year: {years[-1] + 1:<17} # the year to price; check it"
        if years
        else fill("year", "the year to price"),
        fill("premium", f"its expected subject premium{hint}"),
        fill("layers", "like [1m xs 500k, 3.5m xs 1.5m]"),
    ]
    if "profiles" in sources:
        casualty = profile is not None and not {"sum_insured", "mean", "upper"} & set(
            profile.columns
        )
        lines += [
            fill("loss_ratio", "like 60%"),
            fill(
                "curve", "like {riebesell: {z: 20%}}" if casualty else "Y1 to Y5, or like {c: 3.5}"
            ),
        ]
    if years:
        lines += [
            "",
            "indices:",
            "  claims:",
            *(
                fill(f"    {year}", "the claims index" + ", like 100" * (year == years[0]))
                for year in (*years, years[-1] + 1)
            ),
        ]
    if "claims" in sources:
        lines += [
            "",
            "experience:",
            fill("  reporting_threshold", "the list holds every claim above this"),
        ]
        lines += (
            [f"  # observed: {{{years[-1]}: 75%}}  # if the last year is not over"] if years else []
        )
        if "profiles" not in sources:
            lines += [
                "  premiums:",
                *(fill(f"    {year}", "the subject premium") for year in years),
            ]
    for key, source in sources.items():
        source["file"] = [_from_folder(path, target.parent) for path in source["file"]]
        lines += [
            "",
            f"{key}:",
            *(
                f"  {name}: {json.dumps(each[0] if len(each) == 1 else each, ensure_ascii=False)}"
                for name, each in source.items()
            ),
        ]
    return "\n".join(lines) + "\n"
