"""A batch as JUnit XML, in which each case is a test."""

from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from ratexl.analysis.baseline import Change
from ratexl.analysis.outcomes import Outcome, Outcomes
from ratexl.output.files import text_file
from ratexl.text import printable


def _test_case(name: str, tag: str, faults: list[str]) -> str:
    """A test that passes if there are no faults, and otherwise holds them in a `tag` element."""
    body = ""
    if faults:
        lines = [printable(fault) for fault in faults]
        text = escape("\n".join(lines))
        body = f"<{tag} message={quoteattr(lines[0])}>{text}</{tag}>"
    return f'<testcase classname="ratexl" name={quoteattr(printable(name))}>{body}</testcase>\n'


def _outcome_as_test(outcome: Outcome, moves: list[str]) -> str:
    if outcome.status == "error":
        return _test_case(outcome.case, "error", outcome.messages + moves)
    if outcome.status == "warning":
        return _test_case(outcome.case, "failure", outcome.messages + moves)
    return _test_case(outcome.case, "failure", moves)


def write_junit(outcomes: Outcomes, changes: list[Change], path: Path) -> None:
    """A case fails if it differs from the baseline, has left it, or warns in a strict batch."""
    moves: dict[str, list[str]] = {}
    for change in changes:
        moves.setdefault(change.case, []).append(str(change))
    statuses = {outcome.case: outcome.status for outcome in outcomes}
    gone = [name for name in moves if name not in statuses]
    errors = {name for name, status in statuses.items() if status == "error"}
    warned = {name for name, status in statuses.items() if status == "warning"}
    failures = (warned | set(moves)) - errors
    with text_file(path) as file:
        file.write('<?xml version="1.0" encoding="utf-8"?>\n<testsuites>\n')
        file.write(
            f'<testsuite name="ratexl" tests="{outcomes.count + len(gone)}" '
            f'failures="{len(failures)}" errors="{len(errors)}">\n'
        )
        for outcome in outcomes:
            file.write(_outcome_as_test(outcome, moves.get(outcome.case, [])))
        for name in gone:
            file.write(_test_case(name, "failure", moves[name]))
        file.write("</testsuite>\n</testsuites>\n")
