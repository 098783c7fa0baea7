"""A file as people really save it gives the same result as a clean one."""

import gzip
import pickle
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import frontier_widget as fw
from frontier_widget.data.tables import files
from tests.data.samples import CSV, MONTHLY, PRICES, RETURNS, assert_same, quotes, with_cell

pytestmark = pytest.mark.filterwarnings("error")
HEADER, *ROWS = CSV.splitlines()
BODY = "\n".join(ROWS) + "\n"


def written(form, sep=",", frame=PRICES):
    return frame.map(form).to_csv(sep=sep)


def german(price):
    return f"{price:,.2f}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "clean": CSV,
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "UTF-32": CSV.encode("utf-32"),
    "Windows line ends": CSV.replace("\n", "\r\n"),
    "doubled line ends": CSV.replace("\n", "\r\r\n"),
    "old Mac line ends": CSV.replace("\n", "\r"),
    "gzip": gzip.compress(CSV.encode()),
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", "|"),
    "spaces": CSV.replace(",", " "),
    "aligned": PRICES.to_string(),
    "spaces and times": PRICES.to_csv(date_format="%Y-%m-%d 16:00:00").replace(",", " "),
    "spaces and month names": PRICES.to_csv(date_format="%d %b %Y").replace(",", "  "),
    "spaces and decimal commas": CSV.replace(",", " ").replace(".", ","),
    "R": '"AAA" "BBB" "CCC"\n' + "".join(f'"{r[:10]}"{r[10:]}\n' for r in ROWS).replace(",", " "),
    "Markdown": f"|{HEADER}|\n|---|---|---|---|\n|".replace(",", "|")
    + "|\n|".join(ROWS).replace(",", " | "),
    "declared separator": "sep=;\n" + CSV.replace(",", ";"),
    "decimal commas": PRICES.to_csv(sep=";", decimal=","),
    "quoted decimal commas": PRICES.to_csv(decimal=","),
    "thousands commas": written("{:,.2f}".format),
    "thousands points": written(german, ";"),
    "thousands apostrophes": written(lambda x: f"{x:,.2f}".replace(",", "'"), ";"),
    "thousands spaces": written(lambda x: german(x).replace(".", "\u202f"), ";"),
    "dollars": written("${:,.2f}".format),
    "euros in a code page": written(lambda x: german(x) + " €", ";").encode("cp1252"),
    "currency codes": written("USD {:.2f}".format),
    "exponents": written("{:.6E}".format),
    "all quoted": PRICES.to_csv(quoting=1),
    "padded": CSV.replace(",", " ,  "),
    "titles": "10 stocks, daily\nSource: a vendor\n\n" + CSV,
    "padded title": "Prices,,,\n,,,\n" + CSV,
    "details": "Exported,2024-01-01\nRows,40\nVersion,1.2\n" + CSV,
    "date above the header": "2024-01-01\n" + CSV,
    "comments": f"# made 2024-01-01\n# {HEADER}\n{ROWS[0]}\n# a note\n" + "\n".join(ROWS[1:]),
    "units row": f"{HEADER}\n,USD,EUR,GBP\n{BODY}",
    "group row": f",Stocks,,Bonds\n{CSV}",
    "code row": f"{HEADER}\nCode,901,902,903\n{BODY}",
    "footer": CSV + "\nCopyright 2024, a vendor\n40 rows\n",
    "totals": CSV + "Total,1.5,2.5,3.5\nAverage,1,2,3\n",
    "header on each page": "\n".join([HEADER, *ROWS[:20], "", HEADER, *ROWS[20:]]),
    "empty rows": "\n".join([HEADER, "", *ROWS[:9], ",,,", "  ", *ROWS[9:], ",,,"]),
    "empty columns": "\n".join("," + line.replace(",", ",,") + "," for line in CSV.splitlines()),
    "row numbers": PRICES.reset_index().to_csv(),
    "a column of remarks": PRICES.assign(Remark="ok").to_csv(),
    "a column of volumes": PRICES.assign(Volume=quotes("AAA").Volume).to_csv(),
    "dates last": PRICES.assign(Day=PRICES.index).to_csv(index=False),
    "newest first": PRICES[::-1].to_csv(),
    "shuffled": PRICES.sample(frac=1, random_state=0).to_csv(),
    "a row twice": CSV + ROWS[-1],
    "one asset a row": PRICES.T.to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_reads_as_the_clean_file(read, form):
    assert_same(read(FORMS[form]), RETURNS)


@pytest.mark.parametrize(
    "form",
    [
        lambda x: f"{x:.2%}",
        lambda x: f"{x * 100:.2f} %".replace(".", ",").replace("-", "−"),
        lambda x: f"({-x:.2%})" if x < 0 else f"{x:+.2%}",
        lambda x: f"{-x * 100:.2f}-" if x < 0 else f"{x * 100:.2f}",
    ],
)
def test_percent_and_negative_signs(read, form):
    assert_same(read(written(form, ";", MONTHLY)), MONTHLY)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Société Générale", "Münchener Rück", "Nestlé"]),
        ("utf-8", ["Société", "腾讯", 'A&B, "Inc"']),
        ("cp1251", ["Газпром", "Сбербанк", "Лукойл"]),
        ("cp932", ["トヨタ自動車", "ソニーグループ", "任天堂"]),
        ("gbk", ["中国石油天然气股份有限公司", "中国平安保险集团", "中国工商银行"]),
    ],
)
def test_names_survive_their_code_page(read, recwarn, encoding, names):
    content = PRICES.set_axis(names, axis=1).to_csv().encode(encoding)
    assert list(read(content)) == list(read(content, encoding=encoding)) == names
    assert len(recwarn) == (encoding not in ("utf-8", "cp1252"))


def test_a_line_break_in_a_name_keeps_the_row_numbers(read):
    content = with_cell(5, 3, "abc").replace("AAA", '"A\nA"')
    with pytest.raises(fw.InputError, match="row 6, column 3"):
        read(content)
    assert list(read(CSV.replace("AAA", '"A\nA"'))) == ["A A", "BBB", "CCC"]


@pytest.mark.parametrize("mark", ["", "NA", "#N/A", "null", "n/a", "NaN", "-", "-99.99", "-999"])
def test_a_day_with_a_missing_price_counts_towards_the_next(read, mark):
    prices = PRICES.drop(PRICES.index[3])
    assert_same(read(with_cell(5, 3, mark)), (prices / prices.shift() - 1)[1:])


def test_a_spreadsheet_error_is_missing_and_named(read):
    with pytest.warns(fw.FrontierWarning, match=r"row 5, column 3 \(BBB\) holds #REF!"):
        assert_same(read(with_cell(5, 3, "#REF!")), read(with_cell(5, 3, "")))


@pytest.mark.parametrize("row", [2, 9, 41])
@pytest.mark.parametrize("text", ["abc", "about 12", "1.2.3", "inf", "TRUE", "-5", '"12,5"'])
def test_a_bad_cell_is_named_by_row_and_column(read, row, text):
    with pytest.raises(fw.InputError, match=rf"row {row}, column 3 \(BBB\)"):
        read(with_cell(row, 3, text))


@pytest.mark.parametrize("row", [2, 9, 41])
@pytest.mark.parametrize("change", [lambda cells: cells[:-1], lambda cells: [*cells, "5"]])
def test_a_row_with_a_cell_too_few_or_many_is_refused(read, row, change):
    lines = CSV.splitlines()
    lines[row - 1] = ",".join(change(lines[row - 1].split(",")))
    with pytest.raises(fw.InputError, match=rf"row {row}\b"):
        read("\n".join(lines))


def test_text_in_the_middle_does_not_cut_the_table_short(read):
    with pytest.raises(fw.InputError, match="row 22"):
        read("\n".join([HEADER, *ROWS[:20], "market closed", *ROWS[20:]]))


def test_a_mark_that_could_be_either_asks_for_decimal(read):
    content = "Date;A\n2024-01-02;1,250\n2024-01-03;1,275\n2024-01-04;998\n"
    with pytest.raises(fw.InputError, match="decimal="):
        read(content)
    assert read(content, decimal=".").A.tolist() == [1275 / 1250 - 1, 998 / 1275 - 1]


def test_one_cell_far_down_settles_the_decimal_mark(read):
    rows = ["1,250;2,500"] * 5000
    rows[4001] = "1,25;2,500"
    assert not read("A;B\n" + "\n".join(rows), kind="prices").any(axis=None)


def test_one_column_with_decimal_commas(read):
    content = PRICES[["AAA"]].to_csv(index=False, sep=";", decimal=",")
    assert_same(read(content), RETURNS[["AAA"]], dated=False)


def test_whole_numbers_around_a_comma_could_be_one_column_or_two(read):
    content = "100,50\n110,60\n121,30\n"
    with pytest.raises(fw.InputError, match="one number or two"):
        read(content)
    np.testing.assert_allclose(read(content, decimal="."), [[0.1, 0.2], [0.1, -0.5]])
    assert read(content, decimal=",").iloc[0, 0] == 110.6 / 100.5 - 1


def test_a_workbook_with_notes_an_offset_table_and_percent_cells(tmp_path):
    path = tmp_path / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["Version", "Rows"], "": [2, 40]}).to_excel(
            book, sheet_name="Notes", index=False
        )
        PRICES.to_excel(book, sheet_name="Prices", startrow=3, startcol=2)
        MONTHLY.to_excel(book, sheet_name="Monthly")
        for row in book.sheets["Monthly"]["B2:D31"]:
            for cell in row:
                cell.number_format = "0.00%"
    assert_same(fw.read_returns(path), RETURNS)
    assert_same(fw.read_returns(path, table="monthly"), MONTHLY)
    assert_same(fw.read_returns(path, table=2, percent=True), MONTHLY)
    with pytest.raises(fw.InputError, match="1 'Prices', 2 'Monthly'"):
        fw.read_returns(path, table="Weekly")


def test_a_workbook_with_typed_numbers_beside_text_with_decimal_commas(tmp_path):
    PRICES.assign(BBB=PRICES.BBB.map(german)).to_excel(tmp_path / "a.xlsx")
    assert_same(fw.read_returns(tmp_path / "a.xlsx"), RETURNS)


def test_formulas_saved_without_values_are_not_taken_for_missing(tmp_path):
    PRICES.to_excel(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    for row in range(2, 42):
        book.active.cell(row, 4, f"=B{row}*2")
    book.save(tmp_path / "a.xlsx")
    with pytest.warns(fw.FrontierWarning, match="empty columns.*CCC"):
        fw.read_returns(tmp_path / "a.xlsx")


def test_a_zip_archive_with_notes_and_hidden_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("README.txt", "1 2 3\n4 5 6\n")
        archive.writestr("__MACOSX/._prices.csv", b"\0\5\x16\7")
        archive.writestr("prices.CSV", CSV)
    assert_same(fw.read_returns(tmp_path / "a.zip"), RETURNS)


def test_stacked_tables_by_name_or_number(read):
    content = f"Notes.\n\n  Daily prices\n{CSV}\n  Monthly returns\n{MONTHLY.to_csv()}\nThe end\n"
    assert_same(read(content), RETURNS)
    assert "table 0, 'Daily prices'" in read(content).attrs["notes"][0]
    for table in (1, -1, "Monthly returns", "monthly"):
        assert_same(read(content, table=table), MONTHLY)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no table"),
        (HEADER, "no table"),
        (f"{HEADER}\n{ROWS[0]}", "too few"),
        ("<!DOCTYPE html><p>404</p>", "HTML"),
        (pickle.dumps(PRICES), "pickle"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), r"\.xls"),
        (gzip.compress(CSV.encode())[:-30], "Cannot unpack"),
        (b"PK\x03\x04 cut short", "Cannot unpack"),
        (np.random.default_rng(0).bytes(999), "not a text file"),
        (with_cell(5, 3, '"12'), "row 5 opens a quotation"),
        (CSV.replace("CCC", "C Corp").replace(",", " "), "5 names for 4 columns"),
        (CSV.replace("CCC", "AAA"), "more than one column for AAA"),
    ],
    ids=range(12),
)
def test_what_is_not_a_table_is_refused(read, content, message):
    with pytest.raises(fw.InputError, match=message):
        read(content)


@pytest.mark.parametrize("path", ["absent.csv", "", "https://example.org/a.csv", [], 3, None])
def test_what_is_not_a_file_is_refused(path):
    with pytest.raises(fw.InputError, match=r"path|file"):
        fw.read_returns(path)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "big.csv", "wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    with pytest.raises(fw.InputError, match="limit is 500 MB"):
        fw.read_returns(tmp_path / "big.csv")


def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path, save, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", CSV * 9)
    understated = gzip.compress(CSV.encode() * 9) + gzip.compress(b"\n")
    PRICES.to_excel(tmp_path / "a.xlsx")
    for path in (tmp_path / "a.zip", save(understated, "a.csv.gz"), tmp_path / "a.xlsx"):
        assert path.stat().st_size < 10_000
        with pytest.raises(fw.InputError, match="too large"):
            fw.read_returns(path)
