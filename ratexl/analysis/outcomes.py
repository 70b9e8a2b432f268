"""What became of each case of a batch."""

import pickle
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from ratexl.treaty.offer import Offer

Status = Literal["ok", "warning", "error"]
"""A case with warnings is `ok`, unless the batch is strict."""


class Outcome(NamedTuple):
    """What became of one case."""

    case: str
    status: Status
    rows: list[Sequence[Any]]
    """The figures of each layer; none after an error."""
    messages: list[str]
    """The error, or else the warnings."""
    inputs: list[str]
    """The files that were read, and so may not be overwritten."""
    currency: str = ""
    offers: Mapping[str, "Offer"] = {}
    """By layer."""


class Outcomes:
    """Kept in an empty scratch file, so that memory does not grow with the batch.

    Add them all first; then they can be read any number of times.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self.count = 0
        self.failures = 0
        self.errors = 0
        self.has_offers = False
        self._file = file

    def add(self, outcome: Outcome) -> None:
        """Keep an outcome, after those before it."""
        pickle.dump(outcome, self._file)
        self.count += 1
        self.errors += outcome.status == "error"
        self.has_offers |= bool(outcome.offers)
        if outcome.status != "ok":
            self.failures += 1

    def __iter__(self) -> Iterator[Outcome]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self.count))

    def warnings(self) -> Iterator[str]:
        """Every warning, after the name of its case."""
        for outcome in self:
            if outcome.status != "error":
                for message in outcome.messages:
                    yield f"{outcome.case}: {message}"

    def inputs(self) -> Iterator[str]:
        """Every file that a case read."""
        for outcome in self:
            yield from outcome.inputs
