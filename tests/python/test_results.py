"""Workbooks, warnings and tolerances, and the checkpoint of all pairs."""

import pickle
import resource
import zipfile

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import copic

NAMES = ["=1+1", "@SUM(A1)", " <b>&ü ", "007", "line\nbreak"]


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def test_a_workbook_holds_the_table_and_no_formula(tmp_path):
    result = copic.qubo({(name, name): -1 for name in NAMES})
    for own in (result, pickle.loads(pickle.dumps(result))):
        own.write(tmp_path / "answer.xlsx")
        sheet = openpyxl.load_workbook(tmp_path / "answer.xlsx")["Answer"]
        assert rows_of(sheet) == [["variable", "value"], *([name, 1] for name in NAMES)]
        assert {cell.data_type for cell in sheet["A"]} == {"s"}


def test_a_workbook_takes_empty_cells_and_any_character(tmp_path):
    result = copic.routes(nx.path_graph(["a\x01", "b\uffff", "c" * 40_000]), pairs="all")
    for own in (result, pickle.loads(pickle.dumps(result))):
        own.write(tmp_path / "answer.xlsx")
        rows = rows_of(openpyxl.load_workbook(tmp_path / "answer.xlsx").active)
        assert rows[1][:5] == ["a_x0001_", "b_xFFFF_", "infeasible", None, None] and len(rows[2][1]) <= 32_767


def test_the_command_writes_a_workbook_that_it_can_check(command, examples, tmp_path):
    layout = (examples / "flows.csv", "--model", "qap", "--second", examples / "distances.csv")
    for name in ("answer.XLSX", "answer.csv"):
        assert command("solve", *layout, "--threads", 1, "-o", name).returncode == 0
    assert pd.read_excel(tmp_path / "answer.XLSX").equals(pd.read_csv(tmp_path / "answer.csv"))
    assert command("check", *layout, "answer.XLSX").returncode == 0


def test_a_long_table_goes_on_in_another_sheet(command, tmp_path):
    (tmp_path / "q.sparse").write_text("5000 5000\n" + "".join(f"{v} {v} {v}\n" for v in range(1, 5001)))
    flags = ["--model", "qubo", "--method", "local-search", "--solutions", 210]
    assert command("solve", "q.sparse", *flags, "-o", "answer.xlsx").returncode == 0
    with zipfile.ZipFile(tmp_path / "answer.xlsx") as archive:
        assert archive.read("xl/worksheets/sheet1.xml").count(b"<row") == 2**20
    rows = rows_of(openpyxl.load_workbook(tmp_path / "answer.xlsx", read_only=True)["Answer 2"])
    assert rows[0] == ["solution", "objective", "variable", "value"] and len(rows) == 210 * 5000 + 2 - 2**20


def test_pairs_resume_from_a_checkpoint(tmp_path):
    graph = nx.lollipop_graph(8, 2)
    whole = copic.routes(graph, pairs="all", threads=1)
    first = copic.routes(graph, pairs="all", threads=1, work_limit=whole.work // 2, checkpoint=tmp_path / "saved")
    second = copic.routes(graph, pairs="all", threads=1, checkpoint=tmp_path / "saved")
    assert (first.status, first.tolerance, second.status, second.tolerance) == ("feasible", None, "optimal", 0)
    assert second.answer == whole.answer and second.work < whole.work


def test_a_checkpoint_that_cannot_be_written_is_a_warning(tmp_path):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.warns(RuntimeWarning, match="saved: cannot be written") as caught:
            result = copic.routes(nx.complete_graph(6), pairs="all", checkpoint=tmp_path / "saved")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert result.status == "optimal" and result.warnings == [str(caught[0].message)]
    assert caught[0].filename == __file__


def test_a_pickle_without_the_newer_fields_opens(monkeypatch, tmp_path):
    result = copic.solve([[-1]])
    state = {
        key: value for key, value in result.__getstate__().items() if key not in ("tolerance", "warnings", "_save")
    }
    monkeypatch.setattr(copic.Result, "__getstate__", lambda _: state)
    old = pickle.loads(pickle.dumps(result))
    assert (old.objective, old.tolerance, old.warnings) == (-1, None, [])
    old.write(tmp_path / "answer.csv")
