import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth.core.errors import InputError
from synth.formats.table import parse_number, parse_table, read_table, table_text, write_table
from synth.formats.text import decode, read_text, write_text

WESTERN = "name,lat\nSão Paulo,23°33'S\nTromsø,69.6\nZürich,47.4\n"
CYRILLIC = "name,lat\nЕвпатория,45.19\nЩёлково,55.92\n"
KOREAN = "name\n서울 대전 제주 부산 인천 광양 울릉 고흥 세종 여수 포항 강화 목동 춘성 원당 김해 평택\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((WESTERN + CYRILLIC, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        (WESTERN, "utf-32"),
        (WESTERN, "cp1252"),
        (CYRILLIC, "cp1251"),
        ("name,lat\nŁódź,51.8\nGdańsk,54.4\n", "cp1250"),
        ("name\n北京\n喀什\n三亚\n佳木斯\n乌鲁木齐\n", "gbk"),
        ("name\n臺北\n中壢\n臺南\n高雄\n花蓮\n新竹\n", "cp950"),
        ("name\nつくば\n勝浦\n増田\n沖縄\n内之浦\n", "cp932"),
        (KOREAN, "cp949"),
        ('<?xml version="1.0" encoding="ISO-8859-7"?>\n<name>Αθήνα</name>\n', "iso-8859-7"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_the_same_however_it_was_saved(text, encoding, line_end):
    assert decode(text.replace("\n", line_end).encode(encoding), "file") == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04rest", "workbook"),
        (bytes(range(256)), "not a text file"),
        ("name\nSão\n".encode() + "São\n".encode("cp1252"), "line 2: the encoding"),
        ("name\n".encode("utf-16")[:-1], "damaged"),
    ],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "file")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("高分", "gbk"),
        ("风云三号", "gbk"),
        ("北斗", "gbk"),
        ("아리랑", "cp949"),
        ("福衛", "cp950"),
        ("ひまわり", "cp932"),
    ],
)
def test_a_short_east_asian_name_is_not_guessed(name, encoding):
    with pytest.raises(InputError, match="line 2: the encoding of this text is unclear"):
        decode(f"name\n{name}-1\n".encode(encoding), "file")


def test_missing_and_large_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_text(tmp_path / "none.csv")
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(3_000_000_000)
    with pytest.raises(InputError, match="64 MB"):
        read_text(tmp_path / "large.csv")


def test_writing_replaces_the_file_and_leaves_nothing_else(tmp_path):
    write_text(tmp_path / "new" / "a.txt", "old")
    write_text(tmp_path / "new" / "a.txt", "né\n")
    assert [path.read_bytes() for path in (tmp_path / "new").iterdir()] == ["né\n".encode()]


@pytest.mark.parametrize(
    "text",
    [
        "name,height_km\nA b,1.5\nC,-20\n",
        "sep=;\nMy heights, by name\n\n;;\nNAME;Height (km);\nA b;1,5;\n;;\nC;−20;\n",
        "# note\nTitle\tH\n A b \t1.5\n# gone\t3\nC\t-2e1",
        'name   height_km\n"A b"   1.5\nC\t-20\n',
        'height_km,name\n"1,5","A b"\nheight_km,name\n-20,C\n',
    ],
)
def test_tables_read_alike(text):
    table = parse_table(text, "file", {"name": ["title"], "height_km": ["h"]}, ["height_km"])
    assert [(row.text("name"), row.number("height_km")) for row in table] == [("A b", 1.5), ("C", -20)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "no column for h"),
        ("a,h\nx,1,5\n", "line 2: 3 cells"),
        ("h,H\n1,2\n", "each give h"),
        ("a,h\nx,tall\n", "line 2: h = 'tall'"),
        ('a,h\nx,"1,234"\n', "1234 or 1.2340"),
        ("a;h\n0,5;1.234\n", "1234 or 1,2340"),
    ],
)
def test_unclear_tables_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        [row.number("h") for row in parse_table(text, "file", required=["h"])]


@pytest.mark.parametrize("text", ["1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345E3"])
def test_digits_may_be_grouped(text):
    assert parse_number(text) == 1234.5


def test_cells_are_safe_for_spreadsheets():
    row = {
        "a": "=1+1",
        "b": -1.5,
        "c": None,
        "d": True,
        "e": math.inf,
        "f": [-1, 2],
        "@g": "-x",
        "h": math.nan,
    }
    assert table_text([row]) == "a,b,c,d,e,f,'@g,h\n'=1+1,-1.5,,true,inf,\"[-1, 2]\",'-x,\n"


@given(st.floats(allow_nan=False), st.text("=+-@'\",;a\n", max_size=6).map(str.strip))
def test_a_written_table_reads_back(tmp_path, number, text):
    write_table(tmp_path / "t.csv", [{"number": number, "text": text}])
    [row] = read_table(tmp_path / "t.csv")
    assert (row.number("number"), row.text("text")) == (number, text)


@given(st.binary(max_size=60) | st.text('ab,;\t"\n 1.#é', max_size=60).map(str.encode))
def test_any_bytes_give_a_table_or_our_error(data):
    try:
        table = parse_table(decode(data, "file"), "file")
    except InputError as error:
        assert str(error).startswith("file")
    else:
        assert all(set(row.cells) <= {*table.names, ""} for row in table)
