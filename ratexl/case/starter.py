"""The case that `ratexl init` writes."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

from ratexl.amounts import short
from ratexl.case.profiles import years_of
from ratexl.case.standalone import bare_tables
from ratexl.errors import CaseError, refusal
from ratexl.intake.frame import CLAIMS, PROFILES, Frame, Shape
from ratexl.intake.header_row import best_header
from ratexl.intake.sheets import open_sheets
from ratexl.intake.source import Source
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

Found = list[tuple[str, str | None]]
"""Files, each with a sheet's title if it is a workbook."""
FileKeys = dict[str, list[str]]
"""What a case writes for a table: its `file`, and perhaps its `sheet`."""
_SHAPES = {"profiles": PROFILES, "claims": CLAIMS}


def _find(files: Sequence[Path]) -> dict[str, Found]:
    """For `profiles` and `claims`, the files and sheets whose headers fit best."""
    found: dict[str, Found] = {"profiles": [], "claims": []}
    for path in files:
        source = Source(str(path), Path(), [])
        scores: dict[str | None, dict[str, int]] = {}
        for key, shape in _SHAPES.items():
            for sheet in open_sheets(path, str(path), shape, source, Notes()):
                header = best_header(sheet, shape, source)
                if header.is_convincing:
                    scores.setdefault(sheet.title, {})[key] = header.score
        if not scores:
            raise refusal(
                str(path),
                "no profile or claims list is recognised here.",
                "Run `ratexl init` without it, then point at it with `file:` and `headers:`.",
            )
        for title, each in scores.items():
            best_key = max(each, key=each.__getitem__)
            found[best_key].append((str(path), title))
    return found


def _file_keys(found: Found) -> FileKeys:
    keys = {"file": list(dict.fromkeys(file for file, _ in found))}
    titles = [title for _, title in found if title]
    if len(titles) == len(found):
        keys["sheet"] = list(dict.fromkeys(titles))
    return keys


def _read(source: FileKeys, shape: Shape, notes: Notes) -> Frame | None:
    try:
        return bare_tables("init", notes).frame(source, [], shape)
    except CaseError as error:
        on_one_line = " ".join(str(error.problems[0]).split())
        notes.warn(f"The {shape.name} needs your help: {on_one_line}")
        return None


def _from_folder(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another Windows drive.
        return Path(path).resolve().as_posix()


def starter_case(target: Path, files: Sequence[Path], notes: Notes) -> str:
    """The text of a case to complete for these files, or of an example if there are none."""
    if not files:
        return EXAMPLE.format(name=target.name)
    sources = {key: _file_keys(found) for key, found in _find(files).items() if found}
    frames = {key: _read(source, _SHAPES[key], notes) for key, source in sources.items()}
    readable = [frame for frame in frames.values() if frame]
    years = sorted({year for frame in readable for year in years_of(frame.numbers("year"))})
    profile = frames.get("profiles")
    lines = [
        f"# Complete each line marked FILL IN, then run: ratexl check {target.name}",
        "version: 2",
        _year_line(years),
        _premium_line(profile, years),
        _fill("layers", "like [1m xs 500k, 3.5m xs 1.5m]"),
    ]
    if "profiles" in sources:
        lines += [_fill("loss_ratio", "like 60%"), _curve_line(profile)]
    if years:
        lines += _index_lines(years)
    if "claims" in sources:
        lines += _experience_lines(years, needs_premiums="profiles" not in sources)
    for key, source in sources.items():
        lines += _table_lines(key, source, target.parent)
    return "\n".join(lines) + "\n"


def _fill(key: str, what: str) -> str:
    return f"{key + ':':<23} # FILL IN: {what}"


def _year_line(years: list[int]) -> str:
    if not years:
        return _fill("year", "the year to price")
    return f"year: {years[-1] + 1:<17} # the year to price; check it"


def _premium_line(profile: Frame | None, years: list[int]) -> str:
    what = "its expected subject premium"
    if profile and years and "premium" in profile.columns:
        latest = profile.numbers("premium")[profile.numbers("year") == years[-1]]
        if len(latest):
            total = float(latest[latest > 0].sum())
            what += f"; the profile of {years[-1]} has {short(total)}"
    return _fill("premium", what)


def _curve_line(profile: Frame | None) -> str:
    is_casualty = profile and profile.columns.keys().isdisjoint({"sum_insured", "mean", "upper"})
    if is_casualty:
        return _fill("curve", "like {riebesell: {z: 20%}}")
    return _fill("curve", "Y1 to Y5, or like {c: 3.5}")


def _index_lines(years: list[int]) -> list[str]:
    first, *later = [*years, years[-1] + 1]
    lines = ["", "indices:", "  claims:", _fill(f"    {first}", "the claims index, like 100")]
    return lines + [_fill(f"    {year}", "the claims index") for year in later]


def _experience_lines(years: list[int], *, needs_premiums: bool) -> list[str]:
    threshold = _fill("  reporting_threshold", "the list holds every claim above this")
    lines = ["", "experience:", threshold]
    if years:
        lines.append(f"  # observed: {{{years[-1]}: 75%}}  # if the last year is not over")
    if needs_premiums:
        lines.append("  premiums:")
        lines += [_fill(f"    {year}", "the subject premium") for year in years]
    return lines


def _table_lines(key: str, source: FileKeys, folder: Path) -> list[str]:
    paths = [_from_folder(path, folder) for path in source["file"]]
    lines = ["", f"{key}:"]
    for name, values in (source | {"file": paths}).items():
        written = values[0] if len(values) == 1 else values
        lines.append(f"  {name}: {json.dumps(written, ensure_ascii=False)}")
    return lines
