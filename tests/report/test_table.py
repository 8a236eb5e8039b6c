import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from synth.cli.table import table_lines
from synth.report.digits import format_column

numbers = st.floats() | st.integers(-(10**9), 10**9) | st.none()
columns = st.lists(numbers, min_size=3, max_size=3) | st.lists(st.text(max_size=90), min_size=3, max_size=3)


@given(st.dictionaries(st.text("abc_ 衛\x1b", max_size=50), columns, max_size=14))
def test_any_table_fits_80_columns_and_cuts_no_number(table):
    rows = [{name: values[row] for name, values in table.items()} for row in range(3)]
    lines = list(table_lines(rows, list(table), 80))
    assert max(map(cell_len, lines), default=0) <= 80
    assert not set("".join(lines)) & set("\x1b\n\r\t")
    for values in table.values():
        if not isinstance(values[0], str):
            assert set(format_column(values)) <= set(" ".join(lines).split())


@given(st.lists(st.floats(-1e300, 1e300), max_size=5))
def test_every_number_keeps_three_digits(values):
    assert [float(cell) for cell in format_column(values)] == pytest.approx(values, rel=5.1e-3, abs=0)


def test_numbers_of_a_column_share_their_decimals():
    assert format_column([2.5, 12.125, math.inf, None]) == ["2.500", "12.125", "∞", "–"]
    assert format_column([500.0, 600.0]) == ["500", "600"]


def test_each_part_of_a_wide_table_repeats_the_first_column():
    row = {"id": 7} | {f"figure{number}_km": 1000.5 + number for number in range(12)}
    parts = "\n".join(table_lines([row], list(row), 80)).split("\n\n")
    assert [part.splitlines()[-1].split()[0] for part in parts] == ["7", "7"]
