import io
import os
import pty

from netfort.pipeline.progress import Progress


def test_elsewhere_than_on_a_terminal_each_stage_is_a_plain_line():
    stream = io.StringIO()
    progress = Progress(stream)
    with progress.stage("read", "Reading \x1b[2J"):
        progress.detail("nodes")
        progress.heading("Solving")
    assert stream.getvalue() == "Reading \\x1b[2J\nSolving\n"
    assert list(progress.seconds) == ["read"]


def test_a_terminal_gets_one_line_that_is_cleared_at_the_end(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    with open(terminal, "w") as stream, open(screen, "rb", buffering=0) as shown:
        with Progress(stream).stage("read", "Reading"):
            during = shown.read(1000)
        stream.write("end")
        stream.flush()
        after = b""
        while not after.endswith(b"end"):
            after += shown.read(1000)
    assert b" s  Reading" in during
    assert after.endswith(b"\r\x1b[Kend") and b"\n" not in during + after


def test_a_closed_pipe_does_not_stop_the_run():
    reader, writer = os.pipe()
    os.close(reader)
    with io.TextIOWrapper(open(writer, "wb", buffering=0), write_through=True) as stream:
        progress = Progress(stream)
        with progress.stage("read", "Reading"):
            progress.note("unheard")
    assert list(progress.seconds) == ["read"]


def test_a_log_gets_the_count_and_the_gap_now_and_then(monkeypatch):
    monkeypatch.setattr("netfort.pipeline.progress.LOG_SECONDS", 0.01)
    reader, writer = os.pipe()
    with open(writer, "w") as stream, open(reader) as log:
        progress = Progress(stream)
        with progress.stage("solve", "Optimising"):
            progress.count(3, 36, "plans", 0.042)
            lines = [log.readline(), log.readline()]
    assert lines[1].startswith("Optimising: 3 of 36 plans, gap 4.2% (")
