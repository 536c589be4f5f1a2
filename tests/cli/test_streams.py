"""The command in a real shell, with its streams redirected, closed, full or narrowly encoded."""

import ast
import csv
import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

from proofs_checks.cli import main
from ssclass_exact import example, load, save
from ssclass_exact.cli import main as group
from ssclass_exact.cli.spelling import spelled

ROOT = Path(__file__).parents[2]
needs_a_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


@pytest.fixture
def shell(ssclass):
    def run(script, status=0, **variables):
        define = f'ssclass() {{ {shlex.quote(sys.executable)} -m proofs_checks "$@"; }}'
        result = subprocess.run(
            ["bash", "-o", "pipefail", "-c", f"{define}; {script}"],
            env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""} | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding=variables.get("PYTHONIOENCODING", "utf-8"),
            timeout=120,
        )
        assert (result.returncode, "Traceback" in result.stderr) == (status, False), result.stderr
        return result

    return run


@pytest.mark.parametrize(
    "where",
    [
        "- >> log",
        "/dev/stdout >> log",
        "log >> log",
        "/dev/stderr 2>> log",
        "/dev/fd/5 5>> log",
        "/dev/fd/5 5>&1 | cat >> log",
    ],
)
def test_a_stream_is_added_to_and_never_replaced(shell, where):
    Path("log").write_text("earlier\n")
    shell(f"ssclass example paper -o {where}")
    assert Path("log").read_text() == "earlier\n" + Path("paper.json").read_text()


def test_a_file_sent_to_standard_output_has_it_to_itself(ssclass):
    Path("cases.csv").write_text(",".join(example("heart-fft").form.names) + "\n1,0,1\n")
    plan = ssclass("plan paper.json -o -")
    assert json.loads(plan.stdout)["order"] == ssclass("plan paper.json --json")["order"]
    assert plan.stderr == ssclass("plan paper.json").stdout
    run = ssclass("run heart-fft.json --outcomes cases.csv -o -")
    assert (len(list(csv.reader(run.stdout.splitlines()))), "answer" in run.stderr) == (2, True)
    audit = ssclass("audit paper.json --report -")
    assert audit.stdout.lower().startswith("<!doctype")
    assert (audit.stdout.strip().endswith("</html>"), "lemma-3" in audit.stderr) == (True, True)
    search = ssclass("search --budget 5 --max-tests 4 --jobs 1 -o -")
    assert ("tests" in json.loads(search.stdout), "Searched" in search.stderr) == (True, True)
    assert not Path("-").exists()


def test_a_named_standard_output_is_not_mixed_with_text_either(shell):
    assert json.loads(shell("ssclass plan paper.json -o /dev/stdout").stdout)["method"] == "nacl"


def test_json_cannot_share_standard_output(ssclass):
    assert ssclass("audit paper.json --report - --json", 2).stderr.endswith("give one\n")


def test_a_file_can_still_be_named_with_a_dash(ssclass):
    ssclass("example paper -o ./-")
    assert load("./-") == example("paper")


def test_an_input_is_not_written_to_by_way_of_standard_output(shell):
    assert "is an input" in shell("ssclass plan paper.json -o - >> paper.json", 2).stderr
    assert load("paper.json") == example("paper")


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", ["generate -n 3000", "plan long.json --method random"])
def test_a_closed_pipe_has_its_own_status_and_no_message(shell, command, unbuffered):
    tests = [{"name": "a" * 200, "probability": "1/2", "cost": 1, "weight": 1, "count": 1000}]
    Path("long.json").write_text(json.dumps({"tests": tests, "cutoffs": [5]}))
    assert not shell(f"ssclass {command} | head -c 1", 141, PYTHONUNBUFFERED=unbuffered).stderr


@needs_a_full_disk
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("ssclass plan paper.json > /dev/full", "standard output cannot be written (No space"),
        ("ssclass plan paper.json --json > /dev/full", "standard output cannot be written"),
        ("ssclass plan paper.json -o /dev/full", "/dev/full cannot be written (No space"),
        ("ssclass --help > /dev/full", "No space"),
        ("ssclass plan paper.json >&-", "standard output cannot be written (it is closed)"),
        ("ssclass plan paper.json -o /dev/fd/77", "/dev/fd/77 cannot be written"),
        ("ssclass plan - <&-", "standard input: it is closed"),
    ],
)
def test_a_full_or_closed_stream_is_one_message(shell, script, message):
    (line,) = shell(script, 2).stderr.splitlines()
    assert message in line


def test_a_write_that_fails_midway_leaves_the_old_file(shell):
    before = sorted(os.listdir())
    shell("ulimit -f 1; ssclass generate -o paper.json", 2, PYTHONDONTWRITEBYTECODE="1")
    assert (load("paper.json"), sorted(os.listdir())) == (example("paper"), before)


@needs_a_full_disk
@pytest.mark.parametrize("redirection", ["2>&-", "2> /dev/full"])
def test_without_standard_error_the_result_and_the_status_stand(shell, redirection):
    assert shell(f"ssclass evaluate paper.json --cutoffs 2,9 {redirection}").stdout
    shell(f"ssclass plan paper.json --theta 1.0000001 {redirection}", 3)
    shell(f"ssclass plan --no-such-option {redirection}", 2)
    assert shell(f"ssclass audit paper.json --details --report - {redirection}").stdout


def test_the_prompt_outlasts_a_stray_byte_and_a_closed_input(shell):
    script = r"printf 'y\n\xff\nn\n' | ssclass run heart-fft.json --json"
    observed = json.loads(shell(script, PYTHONIOENCODING="utf-8").stdout)["observed"]
    assert [bool(outcome) for outcome in observed.values()] == [True, False]
    assert "Next test" in shell("ssclass run heart-fft.json <&-").stdout


def test_the_users_matplotlib_settings_do_not_reach_the_report(shell, ssclass):
    ssclass("audit paper.json --report plain.html")
    Path("matplotlibrc").write_text("text.usetex: True\nfont.size: 40\nsavefig.bbox: tight\n")
    shell("ssclass audit paper.json --report odd.html", MPLBACKEND="inline")
    assert Path("odd.html").read_bytes() == Path("plain.html").read_bytes()
    Path("matplotlibrc").write_bytes(b"# caf\xe9\n")
    assert "save it as UTF-8" in shell("ssclass audit paper.json --report odd.html", 2).stderr


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_narrow_terminal_shows_legible_trees_tables_and_errors(shell, encoding):
    script = (
        "ssclass optimal heart-fft.json --tree; ssclass audit lemma3-small.json --details;"
        " ssclass plan paper.json --theta 1.0000001 2>&1"
    )
    shown = shell(script, 3, PYTHONIOENCODING=encoding).stdout
    assert "\n+ yes: => disease\n\\ no: chest_pain_asymptomatic?\n  + yes:" in shown
    assert ("delta = 1/100" in shown, "error: theta =" in shown) == (True, True)
    assert "\\u" not in shown
    table = shown[shown.index("\nphase l ") + 1 :].splitlines()[:3]
    assert len({line.replace("+", "|").index("|") for line in table}) == 1


def test_every_symbol_in_our_text_has_a_spelling():
    symbols = set()
    for path in [*ROOT.glob("ssclass_exact/**/*.py"), *ROOT.glob("proofs_checks/**/*.py")]:
        # The readers hold what users may write, in any script.
        is_reader = not {"formats", "bands"}.isdisjoint(path.relative_to(ROOT).parts)
        if not is_reader or path.stem in ("trees", "intervals"):
            tree = ast.parse(path.read_text("utf-8"))
            docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
            for node in ast.walk(tree):
                if isinstance(node, ast.Constant) and node not in docstrings:
                    symbols |= set(filter(str.isprintable, str(node.value)))
    assert {"δ", "├", "≤"} <= symbols
    assert [s for s in sorted(symbols) if spelled(s, "ascii").startswith(("\\u", "\\x"))] == []


def test_spellings_keep_products_and_users_names_apart():
    assert spelled("Cδ ≥ μe^λ, ⌈log₂ d⌉", "ascii") == "C delta >= mu e^lambda, ceil(log2 d)"
    assert spelled("café 合計", "cp1252") == "café \\u5408\\u8a08"


def test_on_windows_file_names_are_expanded_and_formulas_are_not(ssclass, monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ssclass", *arguments])
        with pytest.raises(SystemExit):
            main()
        return capsys.readouterr()

    monkeypatch.setattr(click.core, "os", SimpleNamespace(name="nt", environ=os.environ))
    monkeypatch.setattr(group, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setenv("HOME", os.getcwd())
    # Windows takes any ~word for a user's folder.
    monkeypatch.setattr(os.path, "expanduser", lambda path: path.replace("~", os.getcwd() + "/"))
    formula = "~" + " & ".join(score.name for score in example("plant-alarm").scores)
    printed = run("evaluate", "~/plant-al*.json", "--formula", formula, "--json").out
    assert json.loads(printed) == ssclass(f"evaluate plant-alarm.json --formula '{formula}' --json")
    assert "fits 2 files" in run("plan", "heart*.json").err
    save(example("paper"), "paper2.json")
    audits = json.loads(run("audit", "pape*.json", "--json", "--jobs", "1").out)["audits"]
    assert [result["file"] for result in audits] == ["paper.json", "paper2.json"]


@pytest.fixture
def run_as_program(ssclass, monkeypatch):
    def run(handler, instead_of_loading):
        monkeypatch.setattr("ssclass_exact.cli.options.Reader.load", instead_of_loading)
        monkeypatch.setattr(sys, "argv", ["ssclass", "plan", "paper.json"])
        signal.signal(signal.SIGINT, handler)
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code

    before = signal.getsignal(signal.SIGINT)
    yield run
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_that_a_library_turns_into_its_own_error_is_still_ctrl_c(run_as_program):
    def load_a_native_library(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError("initialization failed") from None

    assert run_as_program(signal.default_int_handler, load_a_native_library) == 130


def test_the_command_leaves_a_hosts_handler_alone(run_as_program):
    def interrupted(*_):
        signal.raise_signal(signal.SIGINT)
        return example("paper")

    heard = []
    assert run_as_program(handler := lambda *_: heard.append(1), interrupted) == 0
    assert (heard, signal.getsignal(signal.SIGINT)) == ([1], handler)
