"""The manual's examples are run, page by page, in a folder that holds a demo run."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A fenced block, and the file that the line before it names, if that line ends like "`a.toml`:".
BLOCK = re.compile(r"(?:`(?P<file>[\w./-]+\.\w+)`:\n\s*)?^```(?P<kind>\w+)\n(?P<body>.*?)^```", re.M | re.S)


def blocks(page):
    return list(BLOCK.finditer(page.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(block["kind"] in ("console", "python") for block in blocks(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, demo_run, labrig, tmp_path, monkeypatch):
    shutil.copytree(demo_run, tmp_path / "demo-run")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for block in blocks(page):
        if block["kind"] in ("toml", "csv") and block["file"]:
            Path(block["file"]).parent.mkdir(parents=True, exist_ok=True)
            Path(block["file"]).write_text(block["body"], encoding="utf-8")
        elif block["kind"] == "python":
            exec(compile(block["body"], str(page), "exec"), names)
        elif block["kind"] == "console":
            commands = re.findall(r"^\$ labrig (.*)", block["body"].replace("\\\n", " "), re.M)
            assert commands, f"a console block with no labrig command: {block['body']}"
            for command in commands:
                arguments, _, target = command.partition(" > ")
                result = labrig(*shlex.split(arguments, comments=True))
                if target:
                    Path(target.strip()).write_text(result.stdout, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
