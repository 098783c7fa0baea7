"""Workbooks, Parquet files, patterns, and the tables of polars and Arrow."""

import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlwt
from odf import opendocument, table

import frontier_widget as fw
from frontier_widget.data.tables import columns
from frontier_widget.data.tables.files import source_files
from tests.data.samples import CSV, MONTHLY, PRICES, RETURNS, assert_same, download, long, with_cell

pytestmark = pytest.mark.filterwarnings("error")


def save_xls(frame, path):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    sheet = book.add_sheet("Prices")
    for row, cells in enumerate([["Date", *frame], *frame.itertuples()], start=2):
        for column, cell in enumerate(cells, start=1):
            sheet.write(row, column, cell, *([day] if isinstance(cell, pd.Timestamp) else []))
    book.save(path)


@pytest.mark.parametrize(
    ("suffix", "write"),
    [
        ("xls", save_xls),
        ("ods", lambda frame, path: frame.to_excel(path, engine="odf")),
        ("parquet", pd.DataFrame.to_parquet),
        ("feather", lambda frame, path: frame.reset_index().to_feather(path)),
    ],
)
def test_a_format_alone_and_in_a_folder(tmp_path, suffix, write):
    write(PRICES, tmp_path / f"a.{suffix}")
    assert_same(fw.read_returns(tmp_path / f"a.{suffix}"), RETURNS)
    assert_same(fw.read_returns(tmp_path), RETURNS)
    cut = tmp_path / f"cut.{suffix}"
    cut.write_bytes((tmp_path / f"a.{suffix}").read_bytes()[:600])
    with pytest.raises(fw.InputError, match=r"cut\..*again"):
        fw.read_returns(cut)


def test_parquet_keeps_a_downloads_two_header_rows(tmp_path):
    download().to_parquet(tmp_path / "a.parquet")
    assert_same(fw.read_returns(tmp_path / "a.parquet"), RETURNS)


def test_parquet_without_pyarrow_names_it(tmp_path, monkeypatch):
    PRICES.to_parquet(tmp_path / "a.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(fw.InputError, match="pip install pyarrow"):
        fw.read_returns(tmp_path / "a.parquet")


def test_an_ods_formula_without_its_value(tmp_path):
    PRICES.to_excel(tmp_path / "a.ods", engine="odf")
    book = opendocument.load(tmp_path / "a.ods")
    row = book.getElementsByType(table.TableRow)[5]
    row.removeChild(row.lastChild)
    row.addElement(table.TableCell(formula="of:=[.B6]*2"))
    book.save(tmp_path / "a.ods")
    with pytest.raises(fw.InputError, match=r"row 6, column 4.*formula"):
        fw.read_returns(tmp_path / "a.ods")


def with_formulas(path, value):
    """A workbook whose second row of prices is formulas, saved with the values that this gives."""
    PRICES.to_excel(path)
    book = openpyxl.load_workbook(path)
    for cell in book.active["B3:D3"][0]:
        cell.value = f"={cell.value}"
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            for price in PRICES.iloc[1]:
                for empty in ("<v />", "<v/>", "<v></v>"):
                    old, new = f"{price}</f>{empty}", f"{price}</f><v>{value(price)}</v>"
                    content = content.replace(old.encode(), new.encode())
            archive.writestr(name, content)
    return path


def test_formulas_are_read_by_their_values_unless_all_are_zero(tmp_path):
    assert_same(fw.read_returns(with_formulas(tmp_path / "a.xlsx", float)), RETURNS)
    with pytest.raises(fw.InputError, match="formula"):
        fw.read_returns(with_formulas(tmp_path / "a.xlsx", lambda price: 0))


def test_an_error_in_a_workbook_is_named(tmp_path):
    frame = PRICES.astype(object)
    frame.iloc[3, 1] = "#DIV/0!"
    frame.to_excel(tmp_path / "a.xlsx")
    with pytest.warns(fw.FrontierWarning, match=r"row 5, column 3 \(BBB\) holds #DIV/0!"):
        fw.read_returns(tmp_path / "a.xlsx")


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(fw.InputError, match="too large"):
        fw.read_returns(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "convert",
    [
        pl.from_pandas,
        lambda frame: pl.from_pandas(frame).lazy(),
        lambda frame: pl.from_pandas(frame).with_columns(pl.col("Date").dt.date()),
        lambda frame: pl.from_pandas(frame).with_columns(pl.col("Date").dt.to_string("%F")),
        lambda frame: pl.from_pandas(frame).with_columns(
            pl.col("Date").dt.replace_time_zone("Asia/Tokyo"), pl.col(float).cast(pl.Decimal(12, 2))
        ),
        pa.Table.from_pandas,
        pa.RecordBatch.from_pandas,
        lambda frame: pa.Table.from_pandas(frame.assign(Date=frame.Date.dt.date)),
    ],
)
@pytest.mark.parametrize("frame", [PRICES.reset_index(), long()])
def test_polars_and_arrow(convert, frame):
    assert_same(fw.read_returns(convert(frame)), RETURNS)


@pytest.mark.parametrize("as_dates", [True, False])
def test_a_polars_date_column_is_no_asset(as_dates):
    mean, _ = fw.estimate(pl.read_csv(MONTHLY.to_csv().encode(), try_parse_dates=as_dates))
    pd.testing.assert_series_equal(mean, MONTHLY.mean(), check_names=False)


def test_patterns_and_the_home_folder(tmp_path, monkeypatch):
    folder = tmp_path / "data [old]"
    folder.mkdir()
    for name in PRICES:
        PRICES[name].to_csv(folder / f"{name}.csv")
    (folder / "notes.md").write_text("1,2\n3,4\n")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    for source in (folder, folder / "*.csv", folder / "*", "~/**/???.csv", "~/data [old]"):
        assert source_files(source) == [folder / f"{name}.csv" for name in PRICES]
        assert_same(fw.read_returns(source), RETURNS)
    with pytest.raises(fw.InputError, match=r"no file to read in .*\*\.xlsx"):
        fw.read_returns(folder / "*.xlsx")


def test_a_file_read_in_chunks_is_the_same_file(read, monkeypatch):
    monkeypatch.setattr(columns, "_CELLS_A_THREAD", 10)
    monkeypatch.setattr(columns, "_ROWS_A_CHUNK", 7)
    assert_same(read(CSV), RETURNS)
    assert_same(read(with_cell(30, 3, f"${PRICES.BBB.iloc[28]}")), RETURNS)
    assert_same(read(long().to_csv(index=False, quoting=2)), RETURNS)
    with pytest.raises(fw.InputError, match="row 30, column 3"):
        read(with_cell(30, 3, "abc"))


@pytest.mark.parametrize(
    ("line", "message"),
    [("market closed", "row 200"), ("2021-01-01,5", "row 200"), ('2021-01-01,"5,6,7', "row 200")],
)
def test_a_fault_far_down_a_long_file_is_named(read, line, message):
    days = pd.bdate_range("2010", periods=400, name="Date")
    lines = pd.DataFrame(np.tile(PRICES, (10, 1)), days, PRICES.columns).to_csv().splitlines()
    lines[199] = line
    with pytest.raises(fw.InputError, match=message):
        read("\n".join(lines))
