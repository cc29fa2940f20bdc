import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest

from tests.corridors import HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE
from tests.workbooks import row_of, rows, text


@pytest.mark.slow
def test_the_portfolio_ranks_links_and_lists_what_was_refused(cfcm, write):
    table = [*PAPER_TABLE, ["Dear", 20, 5, 25, 200, 95, 300], ["Bad", 20.5, *PAPER[1:]]]
    assert "Capacity is 20.5" in cfcm("report", write("in.csv", table), "-o", "out", status=1).stderr
    book = openpyxl.load_workbook("out/portfolio.xlsx")
    first, second = row_of(book["Portfolio"], 1), row_of(book["Portfolio"], 2)
    assert (first[1], second[1]) == ("Dear", "Paper")
    assert second[3] == pytest.approx(PAPER_REVENUE / 1895.298610 - 1)
    assert "cell B4 (line 4): Capacity is 20.5" in row_of(book["Refused"], "Bad")[1]


@pytest.mark.slow
def test_awkward_names_stay_text_and_get_safe_distinct_files(cfcm, write, tmp_path):
    names = ["=1+1", "../x", "CON", "nul.txt", "A/B", "A\\B", "a_b", "Köln", "KÖLN", "portfolio", "...", "x" * 400]
    names += ["{{revenue}}", "@x #1 100%", "in"]
    source = write("out/in.xlsx", [HEADER, *([name, 3, 2, 2, 110, 95, 175] for name in ["first", *names[1:]])])
    book = openpyxl.load_workbook(source)
    book.active["A2"], book.active["A2"].data_type = names[0], "s"
    book.save(source)
    before = source.read_bytes()
    cfcm("report", source, "-o", "out", "--jobs", 2)
    assert source.read_bytes() == before
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    files = [path.name.casefold() for path in (tmp_path / "out").iterdir()]
    assert len(set(files)) == len(names) + 2
    assert not {"con", "nul"} & {name.split(".")[0] for name in files}
    titles = []
    for row in openpyxl.load_workbook("out/portfolio.xlsx")["Portfolio"].iter_rows():
        if row[-1].hyperlink:
            title = openpyxl.load_workbook(Path("out", unquote(row[-1].hyperlink.target)))["Summary"]["A1"]
            assert (title.value, title.data_type, row[1].data_type) == (row[1].value, "s", "s")
            titles.append(title.value)
    assert sorted(titles) == sorted(names)


@pytest.mark.slow
def test_a_folder_skips_lock_files(cfcm, write, tmp_path):
    write("in/a.csv", PAPER_TABLE)
    write("in/b.xlsx", PAPER_TABLE)
    (tmp_path / "in/~$b.xlsx").write_text("lock")
    written = cfcm("report", "in", "in/a.csv", "-o", "out").stdout.splitlines()
    assert [Path(path).name for path in written] == ["Paper.xlsx", "Paper (2).xlsx", "portfolio.xlsx"]


@pytest.mark.slow
def test_a_file_that_cannot_be_replaced_does_not_stop_the_rest(cfcm, write, tmp_path):
    (tmp_path / "out/Paper.xlsx").mkdir(parents=True)
    error = cfcm("report", write("in.csv", [*PAPER_TABLE, ["Next", *PAPER]]), "-o", "out", status=1).stderr
    assert "Close it if it is open in Excel" in error
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["Next.xlsx", "Paper.xlsx", "portfolio.xlsx"]
    book = openpyxl.load_workbook("out/portfolio.xlsx")
    assert "Not written" in text(book["Portfolio"])
    assert rows(book["Refused"])[-1][0] == "Paper"


@pytest.mark.slow
@pytest.mark.parametrize(
    "content",
    [bytes.fromhex("d0cf11e0a1b11ae1") + "EncryptedPackage".encode("utf-16-le"), b"PK\x03\x04 cut short", b"text", b""],
    ids=["with a password", "damaged", "no workbook", "empty"],
)
def test_only_our_own_report_is_replaced(cfcm, write, tmp_path, content):
    (tmp_path / "out").mkdir()
    theirs = [tmp_path / "out" / name for name in ("Paper.xlsx", "PORTFOLIO.XLSX", "study.xlsx")]
    for path in theirs:
        path.write_bytes(content)
    for _ in range(2):
        cfcm("report", write("in.csv", PAPER_TABLE), "-o", "out")
    assert "already exists" in cfcm("study", "-o", "out/study.xlsx", status=1).stderr
    assert [path.read_bytes() for path in theirs] == [content] * 3
    ours = set((tmp_path / "out").iterdir()) - set(theirs)
    assert {path.name for path in ours} == {"Paper (2).xlsx", "portfolio (2).xlsx"}


@pytest.mark.slow
def test_an_interrupt_leaves_the_old_report_whole(cfcm, write, tmp_path, monkeypatch):
    source = write("in.csv", PAPER_TABLE)
    cfcm("report", source, "-o", "out")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    def interrupted(path, data, write_bytes=Path.write_bytes):
        write_bytes(path, data[:100])
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", interrupted)
    cfcm("report", source, "-o", "out", status=1)
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


@pytest.mark.slow
def test_only_our_own_reports_are_replaced_and_they_are_not_read_back(cfcm, write):
    write("out/in.csv", PAPER_TABLE)
    for _ in range(2):
        assert len(cfcm("report", "out", "-o", "out").stdout.splitlines()) == 2
    mine = write("other/paper.XLSX", [["my own work"]])
    before = mine.read_bytes()
    for _ in range(2):
        assert "Paper (2).xlsx" in cfcm("report", "out", "-o", "other").stdout
        cfcm("study", "-o", "study.xlsx", "--capacity", 5)
    assert "already exists" in cfcm("study", "-o", mine, "--capacity", 5, status=1).stderr
    assert mine.read_bytes() == before


def test_a_run_with_every_row_refused_keeps_the_portfolio(cfcm, write):
    cfcm("report", write("in.csv", PAPER_TABLE), "-o", "out")
    before = Path("out/portfolio.xlsx").read_bytes()
    cfcm("report", write("in.csv", [HEADER, ["Paper", 0, *PAPER[1:]]]), "-o", "out", status=1)
    assert Path("out/portfolio.xlsx").read_bytes() == before


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's limits and process groups")


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("most_bytes", [3_000, 22_000])
@pytest.mark.parametrize("lxml", ["False", "True"])
def test_a_full_disk_gives_one_line(cfcm, write, tmp_path, monkeypatch, most_bytes, lxml):
    monkeypatch.setenv("OPENPYXL_LXML", lxml)
    source = write("in.csv", [*PAPER_TABLE, ["Next", *PAPER]])
    cfcm("report", source, "-o", "out")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    code = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({most_bytes},) * 2); from cfcm_xl.cli "
        "import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-B", "-c", code, "report", source, "-o", "out"], capture_output=True, text=True
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
    assert "the disk is full" in done.stderr
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_workers_end_with_their_parent(write, tmp_path, how):
    source = write("in.csv", [HEADER, *([number, *PAPER] for number in range(2000))])
    command = [sys.executable, "-m", "cfcm_xl", "report", source, "-o", tmp_path / "out", "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as batch:
        try:
            while not list(tmp_path.glob("out/*.xlsx")) and batch.poll() is None:
                time.sleep(0.1)
            getattr(batch, how)()
            batch.communicate(timeout=40)  # the pipe closes only when every child has ended
        finally:
            with suppress(ProcessLookupError):
                os.killpg(batch.pid, signal.SIGKILL)
    assert batch.returncode < 0
    assert not list(tmp_path.glob("out/*.tmp"))


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_long_work_shows_progress_and_ctrl_c_ends_it_without_a_traceback(write, tmp_path, jobs):
    """Each of these corridors takes minutes, so the batch ends in the time allowed only if they are cut off."""
    header, heavy = (
        [*HEADER, "Lead time", "Max excess"],
        [1000, "negbin(mean=450, sd=200)", "negbin(mean=650, sd=300)", *PAPER[3:], 14, 5],
    )
    source = write("in.csv", [header, *([number, *heavy] for number in range(40))])
    command = [sys.executable, "-m", "cfcm_xl", "report", source, "-o", tmp_path / "out", "--jobs", jobs]
    screen, terminal = os.openpty()
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job inherits it as ignored
    with subprocess.Popen(command, stderr=terminal, start_new_session=True, preexec_fn=heed) as batch:
        os.close(terminal)
        shown = b""
        try:
            while shown.count(b"0 of 40 done") < 5:
                shown += os.read(screen, 1000)
            os.killpg(batch.pid, signal.SIGINT)
            assert batch.wait(30) == 1
            with suppress(OSError):  # once every process has let go of the terminal
                while True:
                    shown += os.read(screen, 1000)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(batch.pid, signal.SIGKILL)
    assert shown.strip().endswith(b"Aborted!")
    assert b"Traceback" not in shown
    assert (b"the limits of 0" in shown) == (jobs == "1")
