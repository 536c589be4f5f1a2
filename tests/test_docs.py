"""The docs are run, page by page, in an empty folder.

A block marked `file=NAME` is written there. `console` blocks are run, and must print what they
show; `...` stands for any text, and `echo $?` shows the last exit status. `pycon` blocks are
doctests, and `python` blocks are pytest modules. `sh` blocks install things or take minutes, so
their `ssclass` commands are only parsed.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import proofs_checks
import ssclass_exact
from proofs_checks.cli import COMMANDS, main
from ssclass_exact import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def run(command, stdin=None):
    """Run `ssclass` commands joined by pipes."""
    for stage in command.split(" | "):
        program, *arguments = shlex.split(stage)
        assert program == "ssclass"
        result = CliRunner().invoke(main, arguments, input=stdin, catch_exceptions=False)
        stdin = result.stdout
    return result


def make_demo():
    """The real recipe, with this Python's `ssclass` in place of a new .venv."""
    options = [f"BIN={Path(sys.executable).parent}", "--old-file=.venv/base.stamp", "--silent"]
    done = subprocess.run(["make", "demo", *options], cwd=ROOT, capture_output=True, check=False)
    return done.stdout.decode(), done.returncode


def check_console(block):
    status = 0
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        if command == "echo $?":
            assert int(shown) == status
            status = 0
            continue
        assert status == 0
        if command == "make demo":
            output, status = make_demo()
        else:
            result = run(command)
            output, status = result.output, result.exit_code
        assert doctest.OutputChecker().check_output(shown, output, FLAGS), output
    assert status == 0


def check_parses(line):
    name, *arguments = shlex.split(line.partition(" | ")[0], comments=True)[1:]
    assert main.get_command(None, name).make_context(name, arguments).params


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_shows_what_happens(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, scope = page.read_text("utf-8"), {}
    for language, name, block in re.findall(
        r"^```(\w*)(?: file=(\S+))?\n(.*?)^```", text, re.MULTILINE | re.DOTALL
    ):
        if name:
            Path(name).write_text(block, "utf-8")
        elif language == "console":
            check_console(block)
        elif language == "sh":
            for line in re.findall(r"^ssclass .*", block, re.MULTILINE):
                check_parses(line)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, scope, page.name, None, 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
            scope = test.globs
        elif language == "python":
            exec(block, module := {})
            for test in [module[key] for key in module if key.startswith("test_")]:
                test()
    for link in re.findall(r"\]\((?!https:)([^)#]+)", text):
        assert (page.parent / link).exists()


def test_the_examples_in_the_help_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("heart", "heart-fft", "wells"):
        run(f"ssclass example {name} -o {name}.json")
    Path("cases.csv").write_text(
        ",".join(ssclass_exact.example("heart-fft").form.names) + "\n1,0,1\n"
    )
    for name in COMMANDS:
        for line in re.findall(
            r"^ +(ssclass .*)", run(f"ssclass {name} --help").output, re.MULTILINE
        ):
            if name in ("search", "experiment", "check-planner"):
                check_parses(line)
            else:
                assert run(line, stdin="y\n").exit_code == 0


def test_the_map_of_the_paper_names_real_files_and_tests():
    text = text_of("paper-map.md")
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    named = re.findall(r"`(test_\w+)`", text)
    assert named
    assert [name for name in named if f"def {name}(" not in tests] == []


def test_every_public_name_command_and_option_is_documented():
    api, commands = text_of("python-api.md"), text_of("commands.md")
    assert [
        name
        for name in ssclass_exact.__all__ + proofs_checks.__all__
        if not re.search(rf"`{name}\b", api)
    ] == []
    for name in COMMANDS:
        options = [
            p.opts[0] for p in main.get_command(None, name).params if isinstance(p, click.Option)
        ]
        assert [
            word for word in (name, *options) if not re.search(rf"[` ]{word}\b", commands)
        ] == []


def test_the_readme_lists_every_page():
    table = PAGES[0].read_text("utf-8").partition("## Documentation")[2]
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in table] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_link_to_a_section_finds_its_heading(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#([^)]+)\)", page.read_text("utf-8")):
        text = (page.parent / name if name else page).read_text("utf-8").lower()
        headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", words).replace(" ", "-") for words in headings]


def test_the_stated_limits_are_the_real_ones():
    text = text_of("limits.md")
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"{value >> 20} MB" if name.endswith("BYTES") else f"{value:,}") in text
