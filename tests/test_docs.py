"""The manual's commands, cases and curves, run as a reader would run them."""

import re
import shlex
import shutil

import pytest
import yaml

from ratexl.case.models import CaseModel
from ratexl.cli.main import COMMANDS
from tests.helpers import CASES, ROOT, invoke, output, shipped

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)```", re.S)


def run(line):
    result = invoke(*shlex.split(line)[1:])
    assert result.exit_code == 0, f"{line}\n{result.stderr}"
    return result.stdout


def is_shown(shown, printed):
    """`shown` is the start of what was printed, where a line of `...` skips any lines."""
    parts = re.split(r"^\.\.\.\n", shown, flags=re.M)
    return bool(re.match(r"(?:.*\n)*?".join(map(re.escape, parts)), printed))


def test_dots_skip_whole_lines_and_keep_their_order():
    printed = "a\nb\nxc\nd\n"
    assert is_shown("a\n...\nd\n", printed)
    assert is_shown("...\nb\n...\n", printed)
    for shown in ("b\n", "a\nd\n", "a\n...\nc\n", "...\nd\n...\nb\n"):
        assert not is_shown(shown, printed)


def use_yaml(mark, text, folder):
    """`mark` says whether the block is a file, goes into one, or changes a shipped case."""
    how, _, name = mark.partition(": ")
    if how == "file":
        (folder / name).write_text(text)
    elif how == "into":
        (folder / name).write_text(
            yaml.safe_dump(yaml.safe_load((folder / name).read_text()) | yaml.safe_load(text))
        )
    elif how != "not a case":
        for part in text.splitlines() if how == "each on" else [text]:
            (folder / "part.yaml").write_text(yaml.safe_dump(shipped(name, **yaml.safe_load(part))))
            run("ratexl price part.yaml")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```" in page.read_text(encoding="utf-8")],
    ids=lambda page: page.stem,
)
def test_blocks(page, tmp_path, monkeypatch):
    shutil.copytree(CASES, tmp_path / "cases")
    shutil.copy(CASES / "submission.xlsx", tmp_path)
    (tmp_path / "limits.csv").write_text("Limit,Premium\n300000,10500000\n")
    monkeypatch.chdir(tmp_path)
    for mark, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "sh":
            for line in text.splitlines():
                run(line)
        elif language == "console":
            command, shown = text.split("\n", 1)
            printed = run(command.removeprefix("$ "))
            assert is_shown(shown, printed), f"{command}\n{printed}"
        elif language == "yaml":
            use_yaml(mark, text, tmp_path)
        elif language == "python":
            exec(text, {})


@pytest.mark.parametrize("page", ["curves", "casualty"])
def test_every_curve_as_it_is_spelt(page):
    specs = re.findall(
        r"^\| `(\{.*?\})` \|", (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8"), re.M
    )
    assert len(specs) > 10
    for spec in specs:
        assert output("curve", spec)["curve"]


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(
            r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                assert anchor in [
                    each.lower().replace(" ", "-").rstrip("?") for each in headings
                ], (
                    page.name,
                    anchor,
                )


def test_every_key_and_command_is_in_the_reference():
    keys, commands = (
        (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8") for page in ("case", "commands")
    )
    assert [key for key in CaseModel.model_fields if f"`{key}" not in keys] == []
    assert [name for name in COMMANDS if f"`{name}`" not in commands] == []
