"""What a run has to tell its user: warnings, and the assumptions behind the price."""

from typing import NamedTuple

from ratexl.text import one_message


class Assumption(NamedTuple):
    key: str
    text: str
    given: bool


class Notes:
    """Warnings and assumptions in the order they arose, each once."""

    def __init__(self, earlier: "Notes | None" = None) -> None:
        self._warnings: dict[str, None] = dict(earlier._warnings) if earlier else {}
        self._assumptions: dict[Assumption, None] = dict(earlier._assumptions) if earlier else {}

    def warn(self, text: str) -> None:
        self._warnings[one_message(text)] = None

    def assume(self, key: str, text: str, *, given: bool = False) -> None:
        self._assumptions[Assumption(key, one_message(text), given)] = None

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    @property
    def assumptions(self) -> list[Assumption]:
        return list(self._assumptions)
