import io
import sys
import time

import pytest

from synth.core import progress
from synth.core.progress import no_progress, progress_bar, with_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def screen(monkeypatch):
    """Makes standard error the given stream, with bars that appear after the given delay."""

    def use(stream, delay_s=0.0):
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setattr(sys, "stderr", stream)
        monkeypatch.setattr(progress, "DELAY_S", delay_s)
        return stream

    return use


def test_quick_work_draws_nothing(screen):
    terminal = screen(Terminal(), delay_s=600)
    assert list(with_progress("abc", "counting")) == ["a", "b", "c"]
    assert terminal.getvalue() == ""


def test_a_pipe_gets_no_bar(screen):
    pipe = screen(io.StringIO())
    assert list(with_progress("abc", "counting")) == ["a", "b", "c"]
    assert pipe.getvalue() == ""


def test_work_that_never_reports_still_gets_a_bar(screen):
    terminal, deadline = screen(Terminal(), delay_s=0.01), time.monotonic() + 30
    with progress_bar(status="thinking"):
        while "thinking" not in terminal.getvalue():
            assert time.monotonic() < deadline
            time.sleep(0.01)


def test_only_the_outermost_bar_is_drawn(screen):
    terminal = screen(Terminal())
    with no_progress():
        list(with_progress("ab", "in a worker"))
    for _ in with_progress("ab", "outer"):
        list(with_progress("ab", "inner"))
    drawn = terminal.getvalue()
    assert "outer" in drawn and "100%" in drawn
    assert "inner" not in drawn and "in a worker" not in drawn


def test_standard_error_is_still_a_terminal_under_a_bar(screen):
    screen(Terminal())
    with progress_bar(1) as report:
        report(0, "working")
        assert sys.stderr.isatty()
