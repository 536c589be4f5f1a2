"""`check-planner`, on the awk program of docs/your-implementation.md and on shell scripts."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from itertools import count, islice
from pathlib import Path
from types import SimpleNamespace

import pytest

from proofs_checks.planners import check_planner, command_planner
from proofs_checks.strategies import instances
from proofs_checks.trials import processes, programs
from proofs_checks.trials.drawing import Shape, sketches
from ssclass_exact import Constants, InputError, Instance, Test, load, nacl_plan
from tests.proofs_checks.recipe import PAGE

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs sh and awk")

NACL = re.search(r"^```awk.*?\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)[1]
ONE_TEST = Instance([Test("é", "1/2", 1, 1)], [1])
FOREVER = "tail -f /dev/null"


@pytest.fixture
def check(ssclass):
    """Checks a shell script, which may call nacl.awk, and gives the JSON."""
    Path("nacl.awk").write_text(NACL)

    def run(script, options="", status=1):
        return ssclass(f"check-planner --json {options} -- sh -c {shlex.quote(script)}", status)

    return run


def in_a_shell(line):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    settings = os.environ | {"PATH": path, "PYTHONUTF8": "1"}
    return subprocess.run(line, shell=True, env=settings, capture_output=True)


@pytest.mark.parametrize("options", ["", "--C 7/2 --delta 1/4 --theta 3/2 --lists shared"])
def test_a_right_program_passes_with_the_constants_that_it_is_told(check, options):
    result = check("awk -f nacl.awk", f"--examples 14 {options}", status=0)
    assert (result["ok"], result["warnings"], result["counterexample"]) == (True, [], None)
    assert not Path("counterexample.json").exists()


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("weight[i] < scale ? weight[i] / scale : 1", "weight[i] / scale"),
        ("ratio[best] > delta / 2 ^ phase", "ratio[best] > delta"),
        ("if (shared)", "if (0)"),
    ],
)
def test_a_mistaken_program_is_caught(check, right, wrong):
    Path("wrong.awk").write_text(NACL.replace(right, wrong))
    found = check("awk -f wrong.awk", "--lists shared --no-shrink")["counterexample"]
    assert "departure" in found["checks"]
    assert len(load(found["file"]).tests) > 20


def test_the_printed_command_shows_the_fault_again_until_it_is_mended(check):
    Path("mine.awk").write_text(NACL.replace("spent < C", "spent < 2 * C"))
    found = check("awk -f mine.awk", '--C 3 -o "it\'s here.json"')["counterexample"]
    assert len(load("it's here.json").tests) < 20  # of 40
    again = in_a_shell(found["reproduce"])
    assert again.returncode == 1
    assert found["explanation"].partition("departs ")[2] in " ".join(again.stdout.decode().split())
    Path("mine.awk").write_text(NACL)
    assert in_a_shell(found["reproduce"]).returncode == 0


@pytest.mark.parametrize(
    ("script", "kind", "message"),
    [
        ("exit 7", "error", "exited with status 7"),
        ("awk -f nacl.awk; exit 3", "error", "exited with status 3"),
        ("kill -s KILL $$", "error", "ended by signal 9"),
        (":", "order", "its output is empty"),
        ("echo planning; awk -f nacl.awk", "order", "the plan alone, begins 'planning\\n["),
        (r"printf '[\042\351\042]'", "order", r"""not UTF-8 at b'\xe9"]'"""),
        ("echo '[\"x\"]'", "order", "unknown test 'x'"),
        ("echo '{\"ordre\": []}'", "order", "did you mean 'order'?"),
        ('echo \'{"phases": [{"phase": 1e9999, "tests": []}]}\'', "order", "phases[0]"),
    ],
)
def test_a_broken_program_is_named_and_its_instance_saved(check, script, kind, message):
    found = check(f"echo my last words >&2; {script}")["counterexample"]
    assert found["checks"] == [kind]
    assert message in found["explanation"]
    assert found["explanation"].endswith("its standard error ends:\n  my last words")
    assert len(load(found["file"]).tests) == 1
    assert in_a_shell(found["reproduce"]).stderr.startswith(b"my last words\n")


@pytest.mark.parametrize(
    ("command", "remedy"),
    [
        ("no-such-planner", "check the name 'no-such-planner'"),
        ("'awk -f nacl.awk'", "give each word by itself"),
        ("./paper.json", "make it an executable file"),
        ("mine", "write ./mine"),
        ("./mine", "check its #! line"),
    ],
)
def test_a_program_that_cannot_start_gets_a_remedy(ssclass, monkeypatch, command, remedy):
    monkeypatch.setenv("PATH", "/bin")
    Path("mine").write_text("#!/no/such/interpreter\n")
    Path("mine").chmod(0o700)
    text = " ".join(ssclass(f"check-planner --no-shrink -- {command}", 1).stdout.split())
    assert "could not be started" in text
    assert remedy in text
    assert "Saved as counterexample.json" in text


def test_only_the_end_of_standard_error_is_shown_and_it_is_escaped(ssclass):
    script = r"""awk 'BEGIN { while (++k < 9999) print k }' >&2; printf '  \033c\377' >&2; exit 1"""
    text = ssclass(f"check-planner --no-shrink -- sh -c {shlex.quote(script)}", 1).stdout
    assert re.findall(r"^ +\| (.*)", text, re.MULTILINE) == [
        *map(str, range(9990, 9999)),
        r"  \x1bc\xff",
    ]


@pytest.mark.parametrize("script", ["yes", "yes >&2"])
def test_a_flood_is_stopped_and_not_run_again(check, monkeypatch, script):
    monkeypatch.setattr(processes, "_MOST_MEGABYTES", 1)
    found = check(f"echo >> runs; {script}")["counterexample"]
    assert "printed more than 1 MB" in found["explanation"]
    assert Path("runs").read_text() == "\n"


def test_a_program_that_never_ends_is_stopped(check):
    found = check(FOREVER, "--timeout 1")["counterexample"]
    assert "stopped after 1 s" in found["explanation"]
    assert len(load(found["file"]).tests) > 20


@pytest.fixture
def hang(tmp_path, monkeypatch):
    """A script that never ends. The clock stands still until it has said so."""
    monkeypatch.chdir(tmp_path)
    hours = count(step=3600 * 10**9)
    clock = SimpleNamespace(monotonic_ns=lambda: next(hours) if Path("hangs").exists() else 0)
    monkeypatch.setattr(processes, "time", clock)
    return f"echo stuck >&2; echo >> hangs; {FOREVER}"


@pytest.mark.parametrize("strategy", [None, instances()], ids=["default", "strategy"])
@pytest.mark.parametrize("first", [":", "if mkdir ran; then exit 1; fi"], ids=["at once", "later"])
def test_a_hang_is_waited_for_once_even_while_shrinking(hang, monkeypatch, first, strategy):
    runs = []
    monkeypatch.setattr(programs, "run", lambda *a: runs.append(processes.run(*a)) or runs[-1])
    found = check_planner(command_planner(["sh", "-c", f"{first}; {hang}"]), strategy=strategy)
    assert found.checks == ("error",)
    assert [run.was_stopped for run in runs] == [False] * (first != ":") + [True]
    assert runs[-1].last_errors.endswith(b"stuck\n")


@pytest.fixture
def lifeline(tmp_path, monkeypatch):
    """A pipe named `line`, which ends only when every process that opened it has."""
    monkeypatch.chdir(tmp_path)
    os.mkfifo("line")
    with subprocess.Popen(["cat", "line"], stdout=subprocess.PIPE) as reader:
        yield reader
        reader.kill()


WITH_A_CHILD = f"exec 3> line; {FOREVER} & echo up >&3"
OWN_GROUP = [
    sys.executable,
    "-c",
    "import os, sys; os.setpgid(0, 0); os.execvp('sh', sys.argv[1:])",
]
PATIENCE = 600  # seconds; only a failing test waits for it


@pytest.mark.parametrize("launcher", [[], OWN_GROUP], ids=["our group", "its own"])
@pytest.mark.parametrize("hangs", [False, True])
def test_no_child_outlives_a_run(lifeline, hang, launcher, hangs):
    script = f"{WITH_A_CHILD}; {hang if hangs else 'exit 1'}"
    with pytest.raises(InputError, match="stopped after" if hangs else "status 1"):
        command_planner([*launcher, "sh", "-c", script])(ONE_TEST)
    assert lifeline.communicate(timeout=PATIENCE)[0] == b"up\n"


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_nothing_runs_on_after_ssclass_is_ended(lifeline, name, status):
    command = ["check-planner", "--timeout=9999", "--", "sh", "-c", f"{WITH_A_CHILD}; {FOREVER}"]
    with subprocess.Popen(
        [sys.executable, "-m", "proofs_checks", *command],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's & ignores it
    ) as ssclass:
        assert lifeline.stdout.readline() == b"up\n"
        ssclass.send_signal(getattr(signal, name))
    assert (ssclass.returncode, lifeline.wait(PATIENCE)) == (status, 0)


def test_an_argument_that_is_not_text_is_escaped(check):
    assert r"# \udcff" in check("exit 1 # \udcff", "--no-shrink")["counterexample"]["reproduce"]


def test_no_file_is_replaced(check):
    before = Path("paper.json").read_text()
    files = [check("exit 1", "--no-shrink -o paper.json")["counterexample"]["file"] for _ in "ab"]
    assert files == ["paper-2.json", "paper-3.json"]
    assert Path("paper.json").read_text() == before


def test_a_counterexample_that_cannot_be_saved_is_printed(ssclass):
    Path("gone").mkdir()
    result = ssclass("check-planner -o gone/x.json -- sh -c 'rmdir gone'", 1)
    assert "gone/x.json cannot be written" in result.stderr
    assert '"tests"' in result.stdout


@pytest.mark.parametrize("options", ["-o -", "-o x.csv", "-o no/x.json", "--C 1", "--timeout 0"])
def test_a_wrong_option_is_refused_before_any_run(ssclass, options):
    ssclass(f"check-planner {options} -- mkdir ran", 2)
    assert not Path("ran").exists()


def test_the_options_shape_what_the_program_is_given(check):
    options = "--preset proven --scores 2 --max-outcomes 3 --max-groups 1 --seed 5 --no-shrink"
    found = check("cat > given; env > variables; exit 1", options)["counterexample"]
    assert Path("given").read_bytes() == Path(found["file"]).read_bytes()
    assert load(found["file"]) == next(sketches(Constants.proven(2), 5, Shape(2, 3, 1))).instance()
    documented = re.findall(r"^\| `(SSCLASS_\w+)` \|.*\| `(.*)` \|$", PAGE, re.MULTILINE)
    told = re.findall(r"^(SSCLASS_\w+)=(.*)", Path("variables").read_text(), re.MULTILINE)
    assert (len(told), dict(told)) == (4, dict(documented))


@pytest.mark.parametrize("shape", [Shape(), Shape(1, 4, 2), Shape(2, 4, 2)], ids=str)
def test_the_input_has_every_test_and_each_number_as_a_fraction(tmp_path, shape):
    for sketch in islice(sketches(Constants(C=9), 0, shape), 7):
        (file := tmp_path / "given.json").write_text(programs.program_input(sketch.instance()))
        assert load(file) == sketch.instance()
        bare = []
        given = json.loads(file.read_text(), parse_int=bare.append, parse_float=bare.append)
        assert [test["name"] for test in given["tests"]] == list(sketch.instance().form.names)
        assert len(bare) == 1  # format_version
        assert "." not in file.read_text()


def test_the_page_shows_the_input_as_it_is(tmp_path):
    shown = re.search(r"^```json\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)[1]
    (file := tmp_path / "shown.json").write_text(shown)
    assert json.loads(programs.program_input(load(file))) == json.loads(shown)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_plan_may_be_printed_as_windows_does(tmp_path, encoding):
    (file := tmp_path / "plan").write_bytes('["é"]\r\n'.encode(encoding))
    assert command_planner(["cat", file])(ONE_TEST).order == ("é",)


def test_a_full_plan_is_read_whole():
    command = [sys.executable, "-m", "proofs_checks", "plan", "-", "--json", "--C", "3"]
    plan, ours = command_planner(command)(ONE_TEST), nacl_plan(ONE_TEST, Constants(C=3))
    assert plan.constants == ours.constants
    assert plan.phases[0].lists[1].critical_scale == ours.phases[0].lists[1].critical_scale


def test_constants_that_disagree_are_pointed_out():
    found = check_planner(command_planner(["awk", NACL]), Constants(C=9), shrink=False)
    assert f"it states {Constants()}, but was held to {Constants(C=9)}" in found.explanation


def test_departures_can_be_allowed_and_a_weak_pass_says_so(check, ssclass):
    script = "SSCLASS_C=9 awk -f nacl.awk"
    assert not check(script, "--examples 2 --no-shrink")["ok"]
    options = "--examples 2 --allow-departures --claim lemma-2"
    (warning,) = check(script, options, status=0)["warnings"]
    assert "would have passed too" in warning
    assert ssclass(f"check-planner {options} -- env {script}").stderr == f"warning: {warning}\n"


@pytest.mark.parametrize(
    ("command", "timeout", "message"),
    [
        ("awk -f nacl.awk", 1, "command: expected a list of words"),
        ([], 1, "command: expected a list of words"),
        (["sleep", 1], 1, "command: expected a list of words"),
        (["true"], 0, "timeout: seconds is 0"),
    ],
)
def test_a_wrong_argument_is_refused_at_once(command, timeout, message):
    with pytest.raises(InputError, match=message):
        command_planner(command, timeout=timeout)
