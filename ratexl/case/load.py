"""From a case file to a checked Case, or to all of its faults at once."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ratexl.case import case as plain
from ratexl.case.checks import run_checks
from ratexl.case.claims import read_claims, read_event_curve
from ratexl.case.curves import Curves
from ratexl.case.document import Document, Key, parse_yaml
from ratexl.case.fields import validate
from ratexl.case.models import CaseModel
from ratexl.case.overrides import apply_overrides
from ratexl.case.profiles import read_profiles, years_of
from ratexl.case.tables import Tables
from ratexl.curves.choice import Choice
from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.frame import CLAIMS, EVENTS, PROFILES, Frame
from ratexl.notes import Notes
from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import Split

MOST_MEGABYTES = 10
_STAND_INS = {"year": "9999", "premium": "1", "layers": ["1 xs 1"]}
"""For required keys that are broken, so that the other sections can still be checked."""
_READ_ELSEWHERE = ("profiles", "claims", "event_curve", "curve", "curves")


def _blanks(node: Any, key: Key) -> Iterator[Key]:
    """Keys without a value. Tables and curves find their own."""
    if node is None:
        yield key
    elif isinstance(node, dict | list) and not (key and key[-1] in _READ_ELSEWHERE):
        for part, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _blanks(child, [*key, part])


class _Loader:
    def __init__(
        self, path: Path, document: Document, problems: list[Problem], opened: list[Path]
    ) -> None:
        self.path, self.document, self.problems = path, document, problems
        self.notes = Notes()
        self.broken: set[str] = set()
        self.model = self._validate()
        month = self.model.experience.start_month if self.model.experience else 1
        self.tables = Tables(document, path.parent, self.notes, month)
        self.tables.opened = opened
        self.curves = Curves(self.tables, self.model.curves)
        self.profile_years: list[int] | None = []

    @contextmanager
    def section(self, name: str) -> Iterator[None]:
        """Note a section's faults and go on to the next."""
        try:
            yield
        except CaseError as error:
            self.problems += error.problems
            self.broken.add(name)

    def _validate(self) -> CaseModel:
        data = self.document.data
        model, faults = validate(CaseModel, data, self.document)
        blank = "this is blank.\nWrite a value, or remove the key."
        blanks = [(key, self.document.problem(key, blank)) for key in _blanks(data, [])]
        faults = [
            fault
            for fault in faults
            if not any(list(fault[0][: len(key)]) == key for key, _ in blanks)
        ]
        for key, problem in faults + blanks:
            self.problems.append(problem)
            self.broken.add(str(key[0]))
            if key[0] not in CaseModel.model_fields:  # It may be any missing section, misspelt.
                self.broken |= set(CaseModel.model_fields) - set(data)
        if model and not self.broken:
            return model
        return CaseModel.model_validate(
            _STAND_INS | {k: v for k, v in data.items() if k not in self.broken}
        )

    def _profiles(self, curves: dict[str, Choice]) -> dict[int, Profile]:
        self.profile_years = None
        frame = self.tables.frame(self.model.profiles, ["profiles"], PROFILES)
        years = frame.numbers("year")
        undated = ~frame.given("year")
        if undated.all() and frame.rows and self.model.claims is None:
            years = np.full(frame.rows, float(self.model.year))
            self.notes.warn(
                f"The profile names no year, so it is taken for that of {self.model.year}, in "
                "that year's money."
            )
        elif undated.any():
            raise CaseError(
                *frame.faults(
                    undated,
                    "",
                    "this row has no year.",
                    "Add a `year` column, or `year:` beside `file:`.",
                )
            )
        self.problems += frame.faults(
            years > 9999, "year", "{} is not a year.", "Write it like 2024."
        )
        self.profile_years = years_of(years)
        if "curve" in frame.columns:
            self._row_curves(frame, curves)
        profiles = read_profiles(frame, years, self.notes) if frame.rows else {}
        if not profiles:
            raise CaseError(
                self.document.problem(
                    ["profiles"], "the table has no risks.\nFill it, or remove the key."
                )
            )
        self.profile_years = list(profiles)
        return profiles

    def _row_curves(self, frame: Frame, curves: dict[str, Choice]) -> None:
        names = frame.columns["curve"]
        for name in sorted(set(names.tolist())):
            with self.section("curves"):
                try:
                    if name.strip():
                        curves[name.strip()] = self.curves.in_row(name.strip())
                    elif (
                        self.tables.readings
                        and (blank := (names == name) & frame.given("curve")).any()
                    ):
                        self.notes.warn(
                            f"{frame.places(blank, 'curve')}: the curve is blank, so the "
                            "segment's or the case's is used."
                        )
                except CaseError:
                    raise
                except ValueError as error:
                    if "curves" not in self.broken or self.model.curves:
                        raise CaseError(
                            *frame.faults(names == name, "curve", *str(error).split("\n"))[:1]
                        ) from None

    def _experience(self) -> plain.Experience:
        given = dict(self.model.experience or ())
        given.pop("start_month", None)
        exposed = {*(self.profile_years or ()), *given.get("premiums", ())}
        years = given.get("years") or [year for year in exposed if year < self.model.year]
        given["years"] = tuple(sorted(set(years))) if self.model.claims is not None else ()
        if isinstance(given.get("reporting_threshold"), float):
            given["reporting_threshold"] = dict.fromkeys(
                given["years"], given["reporting_threshold"]
            )
        return plain.Experience(**given)

    def _claims(self, years: tuple[int, ...]) -> plain.Claims:
        frame = self.tables.frame(self.model.claims, ["claims"], CLAIMS)
        outside = ~np.isnan(frame.numbers("year")) & (frame.numbers("year")[:, None] != years).all(
            axis=1
        )
        if self.model.experience and self.model.experience.years:
            if outside.any():
                left = listed(years_of(frame.numbers("year")[outside]))
                self.notes.warn(
                    f"{outside.sum()} claims of {left} are left out: not in `experience.years`."
                )
        elif years and self.profile_years is not None and not self.broken & {"experience", "year"}:
            self.problems += frame.faults(
                outside,
                "year",
                "the claim is in year {}, which is not a past year with a profile or a premium.",
                "Add the year to `experience.premiums`, or list the years to use in "
                "`experience.years`.",
            )
        if not frame.rows and self.model.claims != []:
            self.notes.warn(
                "The claims table has no rows, so it is taken that there were no claims."
            )
        return read_claims(frame, self.notes).take(~outside)

    def _layers(self) -> tuple[plain.Layer, ...]:
        layers, seen = [], Counter[str]()
        for model in self.model.layers:
            layer = model.layer()
            seen[layer.name] += 1
            again = model.name is None and seen[layer.name] > 1
            layers.append(
                layer._replace(name=f"{layer.name} ({seen[layer.name]})") if again else layer
            )
        return tuple(layers)

    def _calibration(self) -> plain.CalibrationChoices:
        given = dict(self.model.calibration or ())
        grid = given.pop("working_layers", None)
        pairs = tuple((p, t) for p in grid.priorities for t in grid.tops if t > p) if grid else ()
        if grid and not pairs:
            self.problems.append(
                self.document.problem(
                    ["calibration", "working_layers"],
                    "no top is above a priority.\nA top is the priority plus the cover.",
                )
            )
        return plain.CalibrationChoices(pairs, **given)

    def _split(self) -> Split | None:
        split = self.model.split
        if split is None:
            return None if "split" in self.model.model_fields_set else Split()
        return Split(
            tuple((step.up_to or np.inf, step.step) for step in split.steps), split.min_one_risk
        )

    def _curve(self, raw: Any, key: Key) -> Choice | None:
        with self.section(str(key[0])):
            return None if raw is None else self.curves.read(raw, key)
        return None

    def _line(self, problem: Problem) -> float:
        """Faults in the case come in its order, and those in other files after them."""
        line = re.match(rf"{re.escape(self.document.name)}:(\d+)", problem.place)
        return int(line[1]) if line else np.inf

    def load(self, settings: Sequence[str]) -> plain.Case:
        model = self.model
        curves: dict[str, Choice] = {}
        for name in model.curves:
            if curve := self._curve(name, ["curves", name]):
                curves[name] = curve
        profiles, claims, events = {}, None, None
        with self.section("profiles"):
            self.profile_years = None if "profiles" in self.broken else []
            profiles = {} if model.profiles is None else self._profiles(curves)
        experience = self._experience()
        with self.section("claims"):
            claims = None if model.claims is None else self._claims(experience.years)
        with self.section("event_curve"):
            if model.event_curve is not None:
                frame = self.tables.frame(model.event_curve, ["event_curve"], EVENTS)
                events = read_event_curve(frame, self.document.place(["event_curve"]))
        case = plain.Case(
            origin=plain.Origin(
                self.path, self.document, self.tables.readings, self.notes, tuple(settings)
            ),
            name=model.name or self.path.stem,
            currency=model.currency or "",
            year=model.year,
            premium=model.premium,
            loss_ratio=model.loss_ratio,
            layers=self._layers(),
            claims_index=model.indices.claims if model.indices else None,
            tariff_index=(model.indices and model.indices.tariff) or {},
            profiles=profiles,
            claims=claims,
            curve=self._curve(model.curve, ["curve"]),
            curves=curves,
            segments={
                name: plain.Segment(
                    self._curve(each.curve, ["segments", name, "curve"]), each.loss_ratio
                )
                for name, each in model.segments.items()
            },
            split=self._split(),
            retention=model.surplus.retention if model.surplus else None,
            experience=experience,
            calibration=self._calibration(),
            pareto=plain.ParetoTerms(**dict(model.pareto)) if model.pareto else None,
            event_curve=events,
            alae=plain.Alae(**dict(model.alae or ())),
            claim_count=plain.ClaimCount(**dict(model.claim_count or ())),
            loadings=plain.Loadings(**dict(model.loadings)) if model.loadings else None,
            uncertainty=plain.Uncertainty(**dict(model.uncertainty or ())),
        )
        self.problems += run_checks(case, self.broken, self.notes)
        if self.problems:
            error = CaseError(*sorted(self.problems, key=self._line))
            error.warnings = self.notes.warnings
            raise error
        return case


def load_case(path: str | PathLike[str], settings: Sequence[str] = ()) -> plain.Case:
    """Read and check a case. `settings` are what-ifs like `loss_ratio=65%`. Raises CaseError."""
    return load_noting_files(path, settings, [])


def load_noting_files(
    path: str | PathLike[str], settings: Sequence[str], opened: list[Path]
) -> plain.Case:
    """Adds each table's file to `opened`, even if the case then fails."""
    name, problems = str(path), list[Problem]()
    data = read_bytes(Path(path), name, MOST_MEGABYTES, "Move long tables to CSV files.")
    mend = "A case is a YAML file with `year`, `premium` and `layers`; `ratexl init` writes one."
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"):
        raise refusal(name, "this is a table, not a case.", mend)
    document = parse_yaml(decode(data, name)[0], name, problems)
    if not isinstance(document.data, dict):
        raise refusal(f"{name}:1", "this is not a case.", mend)
    return _Loader(Path(path), apply_overrides(document, settings), problems, opened).load(settings)
