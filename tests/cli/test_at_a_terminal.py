"""What happens only when a person is watching: the progress bar, and the end of the prompt."""

import io
import sys

import pytest

from ssclass_exact import Limits, example, make_policy, progress
from ssclass_exact.cli import terminal
from ssclass_exact.cli.prompting import prompt


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def readline(self):
        if (line := super().readline()) == "^C\n":
            raise KeyboardInterrupt
        return line


@pytest.mark.parametrize(("quiet", "is_shown"), [(0, True), (10**12, False)])
def test_the_progress_bar_appears_only_after_a_while(monkeypatch, quiet, is_shown):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setattr(terminal, "_QUIET_NANOSECONDS", quiet)
    monkeypatch.setenv("TERM", "xterm")
    with terminal.working():
        progress.report("Listing", 1, 2)
        progress.report("Solving", 1, 0)
    assert ("Solving" in screen.getvalue()) == is_shown


def asked(monkeypatch, replies):
    monkeypatch.setattr(sys, "stdin", Terminal(replies.replace(" ", "\n") + "\n"))
    return prompt(make_policy(example("heart-fft"), "tuned"), {}, [], None, Limits())


def test_the_last_answer_can_be_undone(monkeypatch, capsys):
    assert asked(monkeypatch, "y u n n ").answer == "healthy"
    assert capsys.readouterr().err.count("Enter to accept") == 2


def test_ctrl_c_says_how_to_go_on(monkeypatch, capsys):
    with pytest.raises(KeyboardInterrupt):
        asked(monkeypatch, "n ^C")
    assert "--observed thallium_defect=0" in capsys.readouterr().err
