"""Workbooks as libraries save them, and dimod's models, give the value that their authors mean."""

import dimod
import openpyxl
import pytest
from openpyxl.styles import Font

import copic
from copic.dimod import CopicSampler


def optimum(path, model=None, **flags):
    return copic.solve(copic.read(path, model, **flags)).objective


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    for row in [("from", "to", "cost"), ("a", "b", 2), ("a", "c", 10), ("b", "c", 3)]:
        sheet.append(row)
    return sheet


def route_in(book, folder, **flags):
    book.parent.save(folder / "links.xlsx")
    return optimum(folder / "links.xlsx", source="a", target="c", routes=1, **flags)


@pytest.mark.parametrize("code", ["#,##0.00 USD", "0.0 h", "0 days", "General", "[$HKD] 0", "#,##0 DKK;-#,##0 DKK"])
def test_a_unit_does_not_make_a_date(sheet, tmp_path, code):
    for cell in sheet["C"]:
        cell.number_format = code
    assert route_in(sheet, tmp_path) == 5


@pytest.mark.parametrize("code", ["h:mm", "d-mmm", "yyyy-mm-dd", "hh:mm:ss.00"])
def test_weights_that_are_times_or_dates_are_asked_about(sheet, tmp_path, code):
    for cell in sheet["C"]:
        cell.number_format = code
    with pytest.raises(ValueError, match="times, dates"):
        route_in(sheet, tmp_path)


def test_hidden_and_struck_cells_are_asked_about(sheet, tmp_path):
    sheet.row_dimensions[2].hidden = True
    with pytest.raises(ValueError, match="row 2, column 1 is hidden"):
        route_in(sheet, tmp_path)
    assert route_in(sheet, tmp_path, sheet=1) == 5
    sheet.row_dimensions[2].hidden = False
    sheet["C4"].font = Font(strike=True)
    with pytest.raises(ValueError, match="row 4, column 3 is struck out"):
        route_in(sheet, tmp_path)


def test_merged_cells_hold_throughout(sheet, tmp_path):
    sheet.merge_cells("A2:A3")
    assert route_in(sheet, tmp_path) == 5
    sheet.merge_cells("C2:C3")
    assert route_in(sheet, tmp_path) == 2


def test_the_sampler_returns_one_sample_by_default():
    bqm = dimod.BQM({"a": 1, "b": -2}, {("a", "b"): 3}, 5, "SPIN")
    assert [sample.energy for sample in CopicSampler().sample(bqm, num_reads=None).data()] == [-1]


def test_the_sampler_keeps_spins_whose_sums_would_round():
    bqm = dimod.generators.uniform(6, "SPIN", low=-1, high=1, seed=1)
    found = CopicSampler().sample(bqm, num_reads=3)
    assert sorted(found.record.energy) == sorted(dimod.ExactSolver().sample(bqm).record.energy)[:3]
    assert found.info["bound"] == pytest.approx(found.first.energy)
