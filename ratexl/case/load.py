"""From a case file or a mapping to a checked Case, or to all of its faults at once."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ratexl.case import by_year
from ratexl.case import case as plain
from ratexl.case.checks import run_checks
from ratexl.case.claims import read_claims, read_event_curve
from ratexl.case.defaults import defaults_for
from ratexl.case.document import Key, parse_yaml
from ratexl.case.experience import Claims, Experience, History, Segment
from ratexl.case.fields import InFile
from ratexl.case.history import read_history
from ratexl.case.layer import Layer
from ratexl.case.overrides import apply_overrides
from ratexl.case.profile_table import read_profile_table
from ratexl.case.profiles import years_of
from ratexl.case.sections import Sections
from ratexl.case.year_models import ESTIMATE
from ratexl.curves.base import Choice
from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.frame import CLAIMS, CLAIMS_INDEX, EVENTS, TARIFF_INDEX, Frame, Shape
from ratexl.portfolio.events import EventCurve
from ratexl.portfolio.split import Split
from ratexl.rating.adjustments import Alae
from ratexl.rating.payments import Payments
from ratexl.text import counted

MOST_MEGABYTES = 10


class _Loader(Sections):
    """Reads a case section by section."""

    def _premiums(self, key: str) -> dict[int, float]:
        model = self.model
        given: dict[int, float] | InFile = getattr(model.experience, key, {})
        if not isinstance(given, InFile):
            return given
        with self.section("experience"):
            premium = None if "premium" in self.broken else model.premium
            return by_year.read_premiums(self.tables, given, key, model.year, premium)
        return {}

    def _index(self, name: str, shape: Shape) -> dict[int, float] | None:
        given: float | dict[int, float] | InFile | None = getattr(self.model.indices, name, None)
        if isinstance(given, InFile):
            with self.section("indices"):
                return by_year.read_index(self.tables, given, ["indices", name], shape)
        return given if isinstance(given, dict) else None

    def _experience(self) -> Experience:
        given = dict(self.model.experience or ())
        is_on_level = given["premiums_are_on_level"] = bool(given.pop("on_level_premiums", None))
        given["premiums"] = self._premiums("on_level_premiums" if is_on_level else "premiums")
        if self.tables.keeps_history:
            given |= {"development": {}, "is_estimated": True}
        if own_factors := given.pop("age_factors", None):
            given["age_factors"] = own_factors.factors()
        exposed = {*(self.profile_years or ()), *given["premiums"]}
        years = given.get("years") or [year for year in exposed if year < self.model.year]
        given["years"] = tuple(sorted(set(years))) if self.model.claims is not None else ()
        threshold = given.get("reporting_threshold")
        if isinstance(threshold, float):
            given["reporting_threshold"] = dict.fromkeys(given["years"], threshold)
        return Experience(**given)

    def _claims(self, years: tuple[int, ...]) -> tuple[Claims | None, History | None]:
        if self.model.claims is None:
            return None, None
        written = self.document.data.get("experience")
        if isinstance(written, dict) and str(written.get("development")).lower() == ESTIMATE:
            self.tables.keeps_history = True  # Even if another key of that section has a fault.
        frame = self.tables.frame(self.model.claims, ["claims"], CLAIMS)
        claim_years = frame.numbers("year")
        in_experience = (claim_years[:, None] == years).any(axis=1)
        outside = ~np.isnan(claim_years) & ~in_experience
        if self.model.experience and self.model.experience.years:
            if outside.any():
                left = listed(years_of(claim_years[outside]))
                self.notes.warn(
                    f"{counted(outside.sum(), 'claim')} of {left} "
                    f"{'is' if outside.sum() == 1 else 'are'} left out: not in `experience.years`."
                )
        elif years and self.profile_years is not None and not self.broken & {"experience", "year"}:
            self.problems += frame.faults(
                outside,
                "year",
                "the claim is in year {}, which is not a past year with a profile or a premium.",
                "Add the year to `experience.premiums`, or list the years to use in "
                "`experience.years`.",
            )
        uses_start_month = self.tables.has_dates or self.tables.keeps_history
        if frame.rows and self.tables.start_month > 1 and not uses_start_month:
            self.notes.warn("`experience.start_month` is not used: no claim has a date.")
        if not frame.rows and self.model.claims != []:
            self.notes.warn(
                "The claims table has no rows, so it is taken that there were no claims."
            )
        claims = read_claims(frame, self.notes)
        return claims.take(~outside), self._history(frame, claims)

    def _history(self, frame: Frame, claims: Claims) -> History | None:
        if not self.tables.keeps_history or not frame.rows or "experience" in self.broken:
            return None
        if frame.history is None:
            message = (
                "the claims have no valuations to estimate from.\n"
                "Give each row an `id` and a `valuation`, with a row for each time it was valued."
            )
            raise CaseError(self.document.problem(["experience", "development"], message))
        start_month = self.tables.start_month
        return read_history(frame.history, claims, start_month, self.model.year, self.notes)

    def _event_curve(self) -> EventCurve | None:
        if self.model.event_curve is None:
            return None
        frame = self.tables.frame(self.model.event_curve, ["event_curve"], EVENTS)
        return read_event_curve(frame, self.document.place(["event_curve"]))

    def _layers(self, payments: Payments | None) -> tuple[Layer, ...]:
        """Unnamed layers with the same bounds are numbered."""
        layers = []
        seen = Counter[str]()
        for model in self.model.layers:
            layer = model.layer()
            seen[layer.name] += 1
            if model.name is None and seen[layer.name] > 1:
                layer = layer._replace(name=f"{layer.name} ({seen[layer.name]})")
            layers.append(layer.moved_by_its_clause(payments))
        return tuple(layers)

    def _calibration(self) -> plain.CalibrationChoices:
        given = dict(self.model.calibration or ())
        grid = given.pop("working_layers", None)
        if grid is None:
            return plain.CalibrationChoices(**given)
        every_pair = product(grid.priorities, grid.tops)
        pairs = tuple((priority, top) for priority, top in every_pair if top > priority)
        if not pairs:
            self.problems.append(
                self.document.problem(
                    ["calibration", "working_layers"],
                    "no top is above a priority.\nA top is the priority plus the cover.",
                )
            )
        return plain.CalibrationChoices(pairs, **given)

    def _split(self) -> Split | None:
        split = self.model.split
        if "split" not in self.model.model_fields_set:
            return Split()
        if split is None:
            return None
        steps = tuple((step.up_to or np.inf, step.step) for step in split.steps)
        return Split(steps, split.min_one_risk)

    def _retentions(self, years: list[int]) -> tuple[float | None, dict[int, float]]:
        """The pricing year's line, and the lines by year if the case gives them so."""
        given = self.model.surplus.retention if self.model.surplus else None
        if not isinstance(given, dict):
            return given, {}
        if min(years) < min(given):
            self.problems.append(
                self.document.problem(
                    ["surplus", "retention"],
                    f"the first line is that of {min(given)}, and the case starts in {min(years)}."
                    f"\nGive that of {min(years)}; if it had no treaty, one above every risk.",
                )
            )
        late = sorted(year for year in given if year > self.model.year)
        if late:
            self.notes.warn(
                f"`surplus.retention` of {listed(late)} is not used: it is after the pricing year."
            )
        return plain.line_of(self.model.year, given), given

    def _curve(self, raw: Any, key: Key) -> Choice | None:
        """None if there is none, or if it has faults, which are noted."""
        if raw is not None:
            with self.section(str(key[0])):
                return self.curves.read(raw, key)
        return None

    def _named_curves(self) -> dict[str, Choice]:
        curves = {name: self._curve(name, ["curves", name]) for name in self.model.curves}
        return {name: curve for name, curve in curves.items() if curve}

    def _warn_of_idle_curves(self, case: plain.Case) -> None:
        # Each is asked for once by `_named_curves`.
        idle = [name for name in self.model.curves if self.curves.mentions[name] == 1]
        if idle and case.profiles and not self.broken:
            self.notes.warn(
                f"Under `curves`, {listed(idle)} is not used: no row, segment or curve names it."
            )

    def _warn_of_idle_rates(self) -> None:
        exchange = self.tables.exchange
        idle = [each for each in exchange.rates if each not in {*exchange.used, exchange.home}]
        if not self.broken and idle and not exchange.used:
            self.notes.warn(
                f"`exchange_rates` is not used: no table says that an amount is in {listed(idle)}. "
                "Put the currency in a column or a header."
            )
        elif idle:
            self.notes.assume("exchange_rates", f"No amount is in {listed(idle)}.")

    def _segments(self) -> dict[str, Segment]:
        segments = {}
        for name, segment in self.model.segments.items():
            curve = self._curve(segment.curve, ["segments", name, "curve"])
            segments[name] = Segment(**dict(segment))._replace(curve=curve)
        return segments

    def _line(self, problem: Problem) -> float:
        """Faults in the case come in its order, and those in other files after them."""
        line = re.match(rf"{re.escape(self.document.name)}:(\d+)", problem.place)
        return int(line[1]) if line else np.inf

    def load(self, settings: Sequence[str]) -> plain.Case:
        case = by_year.with_steady_index(self._case(settings))
        self._warn_of_idle_curves(case)
        self._warn_of_idle_rates()
        experience = self.model.experience
        premiums = experience and (experience.premiums or experience.on_level_premiums)
        if isinstance(premiums, InFile) and not self.broken:
            by_year.warn_of_early_premiums(case, self.notes)
        self.problems += run_checks(case, self.broken, self.notes)
        if self.problems:
            error = CaseError(*sorted(self.problems, key=self._line))
            error.warnings = self.notes.warnings
            raise error
        return case

    def _case(self, settings: Sequence[str]) -> plain.Case:
        """The case, with nothing in place of each section that has faults."""
        model = self.model
        curves = self._named_curves()
        profiles = {}
        with self.section("profiles"):
            profiles = read_profile_table(self, curves)
        experience = self._experience()
        claims = history = None
        with self.section("claims"):
            claims, history = self._claims(experience.years)
        events = None
        with self.section("event_curve"):
            events = self._event_curve()
        retention, retentions = self._retentions([*profiles, *experience.years, model.year])
        payments = model.payments.payments() if model.payments else None
        origin = plain.Origin(
            path=self.path,
            document=self.document,
            readings=self.tables.readings,
            notes=self.notes,
            settings=tuple(settings),
        )
        return plain.Case(
            origin=origin,
            name=model.name or (self.path.stem if self.path else "Case"),
            currency=model.currency or "",
            year=model.year,
            premium=model.premium,
            loss_ratio=model.loss_ratio,
            layers=self._layers(payments),
            claims_index=self._index("claims", CLAIMS_INDEX),
            trend=self.trend,
            tariff_index=self._index("tariff", TARIFF_INDEX) or {},
            profiles=profiles,
            claims=claims,
            history=history,
            curve=self._curve(model.curve, ["curve"]),
            curves=curves,
            segments=self._segments(),
            split=self._split(),
            retention=retention,
            retentions=retentions,
            lines=model.surplus.lines if model.surplus else None,
            experience=experience,
            calibration=self._calibration(),
            pareto=plain.ParetoTerms(**dict(model.pareto)) if model.pareto else None,
            event_curve=events,
            alae=Alae(**dict(model.alae or ())),
            payments=payments,
            claim_count=plain.ClaimCount(**dict(model.claim_count or ())),
            loadings=plain.Loadings(**dict(model.loadings)) if model.loadings else None,
            uncertainty=plain.Uncertainty(**dict(model.uncertainty or ())),
            defaults=defaults_for(model.version, experience.premiums_are_on_level),
        )


def load_case(
    path: str | PathLike[str] | Mapping[str, Any], settings: Sequence[str] = ()
) -> plain.Case:
    """Read and check a case, from a YAML file or from a mapping with the same keys.

    `settings` are what-ifs like `loss_ratio=65%`. Raises CaseError.
    """
    if isinstance(settings, str):
        settings = [settings]
    if isinstance(path, str | PathLike):
        return load_noting_files(path, settings, [])
    if not isinstance(path, Mapping):
        found = f"a value of type {type(path).__name__} is not a case."
        raise refusal("case", found, "Give a YAML file's path, or a mapping with the same keys.")
    from ratexl.case.mapping import document_of, with_python_mend

    document = apply_overrides(document_of(path), settings)
    try:
        return _Loader(None, document, [], []).load(settings)
    except CaseError as error:
        raise with_python_mend(error) from None


def load_noting_files(
    path: str | PathLike[str], settings: Sequence[str], opened: list[Path]
) -> plain.Case:
    """As `load_case`, and adds each table's file to `opened`, even if the case then fails."""
    name = str(path)
    data = read_bytes(Path(path), name, MOST_MEGABYTES, "Move long tables to CSV files.")
    mend = "A case is a YAML file with `year`, `premium` and `layers`; `ratexl init` writes one."
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"):
        raise refusal(name, "this is a table, not a case.", mend)
    text, _ = decode(data, name)
    problems: list[Problem] = []
    document = parse_yaml(text, name, problems)
    if not isinstance(document.data, dict):
        raise refusal(f"{name}:1", "this is not a case.", mend)
    document = apply_overrides(document, settings)
    return _Loader(Path(path), document, problems, opened).load(settings)
