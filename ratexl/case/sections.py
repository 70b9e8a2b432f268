"""A case's sections once they are validated, so that a fault in one hides none in the others."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ratexl.case.curves import Curves
from ratexl.case.document import Document, Key
from ratexl.case.fields import MAY_BE_IN_A_FILE, names_a_file, validate
from ratexl.case.models import CaseModel
from ratexl.case.tables import Tables
from ratexl.case.year_models import ESTIMATE
from ratexl.errors import CaseError, Problem
from ratexl.intake.exchange import Exchange
from ratexl.notes import Notes

_STAND_INS = {"year": "9999", "premium": "1", "layers": ["1 xs 1"]}
"""For required keys that are broken, so that the other sections can still be checked."""
_READ_ELSEWHERE = ("profiles", "claims", "event_curve", "curve", "curves")


def _is_read_elsewhere(node: Any, key: Key) -> bool:
    if tuple(key) in MAY_BE_IN_A_FILE:
        return names_a_file(node)
    return bool(key) and key[-1] in _READ_ELSEWHERE


def _blanks(node: Any, key: Key) -> Iterator[Key]:
    """Keys without a value. Tables and curves find their own."""
    if node is None:
        yield key
    elif isinstance(node, dict | list) and not _is_read_elsewhere(node, key):
        children = node.items() if isinstance(node, dict) else enumerate(node)
        for part, child in children:
            yield from _blanks(child, [*key, part])


def _is_within(key: Key, outer_keys: set[tuple[str | int, ...]]) -> bool:
    return any(tuple(key[: length + 1]) in outer_keys for length in range(len(key)))


class Sections:
    """The sound sections as a model, the faults of the others, and what reads their tables."""

    def __init__(
        self, path: Path | None, document: Document, problems: list[Problem], opened: list[Path]
    ) -> None:
        self.path = path
        self.document = document
        self.problems = problems
        self.notes = Notes()
        self.broken: set[str] = set()
        self.model = self._validate()
        month = self.model.experience.start_month if self.model.experience else 1
        folder = path.parent if path else Path()
        self.tables = Tables(document, folder, self.notes, month)
        self.tables.opened = opened
        index = self.model.indices.claims if self.model.indices else None
        self.trend = index if isinstance(index, float) else None
        layers = self.model.layers
        trends = [self.trend, *(segment.trend for segment in self.model.segments.values())]
        by_time = [each.reinstatements.pro_rata_time for each in layers if each.reinstatements]
        by_event = [each.event_limit for each in layers]
        self.tables.needs_days = any(trends) or any(by_time) or any(by_event)
        experience = self.model.experience
        self.tables.keeps_history = experience is not None and experience.development == ESTIMATE
        self.tables.exchange = self._exchange()
        self.curves = Curves(self.tables, self.model.curves)
        self.profile_years: list[int] | None = []
        """None if there are profiles whose years could not be read."""

    def _exchange(self) -> Exchange:
        model = self.model
        exchange = Exchange(model.currency or "", model.exchange_rates, model.year)
        exchange.trusts_named_columns = model.version == 1
        if model.exchange_rates.get(exchange.home, 1) != 1:
            message = "this is the case's own currency.\nRemove it, or correct `currency`."
            self.problems.append(self.document.problem(["exchange_rates", exchange.home], message))
        return exchange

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
        blank_keys = {tuple(key) for key, _ in blanks}
        faults = [(key, problem) for key, problem in faults if not _is_within(key, blank_keys)]
        for key, problem in faults + blanks:
            self.problems.append(problem)
            self.broken.add(str(key[0]))
        sections = set(CaseModel.model_fields)
        if self.broken - sections:  # An unknown key may be any missing section, misspelt.
            self.broken |= sections - set(data)
        if model and not self.broken:
            return model
        sound = {key: value for key, value in data.items() if key not in self.broken}
        return CaseModel.model_validate(_STAND_INS | sound)
