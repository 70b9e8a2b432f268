import pytest

from tests.helpers import CASES, invoke

METHODS = "TRM: burning cost. HPE: as-if burning cost. PER: exposure."


def line_after_selected(case, *options):
    lines = invoke("price", CASES / f"{case}.yaml", *options).stdout.splitlines()
    selected = max(i for i, line in enumerate(lines) if line.startswith("Selected: "))
    return lines[selected + 1]


@pytest.mark.parametrize(
    ("case", "options", "legend"),
    [
        ("desmedt", [], f"{METHODS} RROL: loss / cover."),
        ("desmedt", ["--steps"], f"{METHODS} RROL: loss / cover."),
        ("desmedt", ["--interval", "90%"], METHODS),
        ("morrill", [], "PER: exposure. RROL: loss / cover."),
        ("event-curve", ["--interval", "90%"], ""),
    ],
)
def test_one_line_explains_the_initials_that_are_shown(case, options, legend):
    assert line_after_selected(case, *options) == legend


@pytest.mark.parametrize("form", ["csv", "json"])
def test_the_legend_is_only_for_a_reader(form):
    result = invoke("price", CASES / "desmedt.yaml", "--format", form)
    assert result.exit_code == 0
    assert "TRM: " not in result.stdout


def test_the_page_has_the_legend_in_step_9(tmp_path):
    page = tmp_path / "report.html"
    invoke("report", CASES / "morrill.yaml", "--out", page)
    _, step_9 = page.read_text(encoding="utf-8").split(": rates on a premium of")
    assert "PER: exposure." in step_9.partition("<table")[0]
