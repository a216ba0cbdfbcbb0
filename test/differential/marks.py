"""Marks the parts of a query's text that have a simpler stand-in, so that a failing query can be cut down."""
import re
from collections.abc import Iterator

OPEN, MIDDLE, CLOSE = "\x01", "\x02", "\x03"


def mark(text: str, stand_in: str = "") -> str:
    """Parts with the same stand-in, if it is not empty, are of one kind: an inner one may replace an outer one."""
    return f"{OPEN}{stand_in}{MIDDLE}{text}{CLOSE}" if text else ""


def plain(marked: str) -> str:
    return re.sub(f"{OPEN}[^{MIDDLE}]*{MIDDLE}|{CLOSE}", "", marked)


def simplifications(marked: str) -> Iterator[str]:
    """Each text that results from replacing one part, the largest parts first."""
    starts, parts = [], []
    for index, character in enumerate(marked):
        if character == OPEN:
            starts.append(index)
        elif character == CLOSE:
            start = starts.pop()
            parts.append((start, index + 1, marked[start + 1:marked.index(MIDDLE, start)]))
    parts.sort(key=lambda part: part[0] - part[1])

    for start, end, stand_in in parts:
        yield marked[:start] + stand_in + marked[end:]
        for inner_start, inner_end, inner_stand_in in parts:
            if stand_in and inner_stand_in == stand_in and start < inner_start < end:
                yield marked[:start] + marked[inner_start:inner_end] + marked[end:]
