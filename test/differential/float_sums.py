"""Doubles may be added in any order, so the last digits of a sum or a mean may differ between strategies."""
import math
import re

SUMS = re.compile(r"\b(sum|avg)\(")
FLOATS = re.compile(r"\bflt\d|xs:float")
NUMERAL = re.compile(r"(\d+(?:\.\d+)?(?:E-?\d+)?)")
# The digits that a rounding error fills, and how far it may then go.
DOUBLE_NOISE, FLOAT_NOISE = (range(15, 18), 1e-13), (range(7, 10), 1e-6)


def digits(numeral: str) -> int:
    return len(numeral.partition("E")[0].replace(".", "").lstrip("0"))


def is_noise(left: str, right: str, lengths: range, tolerance: float) -> bool:
    """Integers, short decimals and other spellings of one number are never excused."""
    longer = max(left, right, key=digits)
    return ("." in longer and digits(longer) in lengths and float(left) != float(right)
            and math.isclose(float(left), float(right), rel_tol=tolerance))


def differ_by_order_of_addition(left: str, right: str, source: str) -> bool:
    """`source` is the text of the query, and of the views that it may read."""
    lefts, rights = NUMERAL.split(left), NUMERAL.split(right)
    if not SUMS.search(source) or lefts[::2] != rights[::2]:
        return False
    noises = [DOUBLE_NOISE, FLOAT_NOISE] if FLOATS.search(source) else [DOUBLE_NOISE]
    return all(a == b or any(is_noise(a, b, *noise) for noise in noises) for a, b in zip(lefts[1::2], rights[1::2]))
