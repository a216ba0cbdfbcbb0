"""Only what another order of addition can cause is excused."""
import pytest

from test.differential.float_sums import differ_by_order_of_addition


@pytest.mark.parametrize("left, right, source", [
    ('<a n="0.6">2</a>', '<a n="0.6000000000000001">2</a>', "sum($r/dbl3)"),
    ("1", "0.9999999999999999", "avg($r/dbl3)"),
    ("9.007199254740992E15", "9.007199254740994E15", "sum($r/dbl3)"),
    ("0.7", "0.70000005", "sum($r/flt3)"),
])
def test_rounding_errors_are_excused(left, right, source):
    assert differ_by_order_of_addition(left, right, source)


@pytest.mark.parametrize("left, right, source", [
    ("0.6", "0.6000000000000001", "$r/dbl3 * 3"),
    ("0.7", "0.70000005", "sum($r/dbl3)"),
    ("9007199254740993", "9007199254740994", "sum($r/big3)"),
    ("2.5", "2.50", "sum($r/num3)"),
    ("0.333333333333333333", "0.3333333333333333", "avg($r/num3)"),
    ("-0.6", "0.6000000000000001", "sum($r/dbl3)"),
    ("<a>0.6</a>", "<b>0.6000000000000001</b>", "sum($r/dbl3)"),
])
def test_other_differences_are_not(left, right, source):
    assert not differ_by_order_of_addition(left, right, source)
