import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth import InputError
from synth.core.expression import Condition, Expression

COLUMNS = {"a": np.array([2.0]), "b": np.array([-3.0]), "list[1]": np.array([10.0])}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12 * a + 30 * b", -66),
        ("1 + a ^ 3 * 2", 17),
        ("-a ** 2", -4),
        ("ceil(list[1] / 4) + max(a, b, 1) + abs(b)", 8),
        ("degrees(pi) // 7 % 4", 1),
        ("a / 0", math.inf),
        ("9 ** 9 ** 9 ** 9", math.inf),
    ],
)
def test_arithmetic(text, value):
    assert Expression(text)(COLUMNS) == value


@pytest.mark.parametrize(
    ("text", "miss"),
    [
        ("a <= 2", 0),
        ("a ≤ 1.6", 0.25),
        ("4 <= a", 0.5),
        ("1 < a < 3", 0),
        ("a == 2 and b >= 0", 3),
        ("a < 2", 1e-12),
    ],
)
def test_a_condition_misses_by_a_share_of_its_bound(text, miss):
    assert Condition(text).miss(COLUMNS) == pytest.approx(miss, rel=1e-9, abs=0)


def test_an_undefined_figure_meets_no_condition_and_an_infinite_one_no_upper_bound():
    columns = {"a": np.array([math.nan, math.inf])}
    assert Condition("a <= 1").miss(columns).tolist() == [math.inf, math.inf]
    assert Condition("a != 1").miss(columns).tolist() == [math.inf, 0]


def test_words_are_compared():
    assert Condition('passes == "both"').miss({"passes": ["Both", "ascending"]}).tolist() == [0, 1]


@pytest.mark.parametrize(
    "text",
    [
        "open('x')",
        "a.b.real",
        "a.__class__",
        "(lambda: 1)()",
        "[a for a in b]",
        "'a' * 9",
        "a if b else 1",
        "a[b]",
        "1,5",
        "",
        "+" * 999 + "a",
        "1+" * 600 + "1",
    ],
)
def test_nothing_but_arithmetic_is_accepted(text):
    with pytest.raises(InputError):
        Expression(text)


@given(
    st.lists(st.sampled_from([*"ab+-*/^%()<>=,.1 \0", "min(", "sqrt(", "1e999", "9" * 400, "[1]", "'"])).map(
        "".join
    )
)
def test_any_text_is_computed_or_refused(text):
    for kind, compute in ((Expression, Expression.__call__), (Condition, Condition.miss)):
        try:
            parsed = kind(text)
        except InputError:
            continue
        assert np.size(compute(parsed, dict.fromkeys(parsed.names, np.ones(1)))) == 1
