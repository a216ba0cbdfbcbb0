"""Draws the speed-ups of a run as bars on a logarithmic scale, each with a mark at its target."""
import math
from xml.sax.saxutils import escape

from test.bench.report import Speedup

WIDTH = 860
LEFT = 430
ROW = 24
PIXELS_A_DECADE = 170
TICKS = [1, 2, 5, 10, 20, 50, 100]


def place(times: float) -> float:
    return LEFT + PIXELS_A_DECADE * math.log10(min(max(times, 0.5), TICKS[-1]) / 0.5)


def bar(speedup: Speedup, top: int) -> str:
    end, target = place(speedup.times), place(speedup.target)
    label = speedup.what.replace(": times as fast as", ", against")
    colour = "#336791" if speedup.times >= speedup.target else "#c77c1e"
    return (f'<text x="{LEFT - 8}" y="{top + 13}" text-anchor="end">{escape(label)}</text>'
            f'<rect x="{LEFT}" y="{top}" width="{end - LEFT:.0f}" height="16" fill="{colour}"/>'
            f'<path d="M{target:.0f} {top - 3}v22" stroke="#111" stroke-width="2"/>'
            f'<text x="{max(end, target) + 6:.0f}" y="{top + 13}">{speedup.times:,.1f}</text>')


def chart(speedups: list[Speedup]) -> str:
    bottom = 12 + ROW * len(speedups)
    grid = [f'<path d="M{place(tick):.0f} 6V{bottom}" stroke="#ddd"/>'
            f'<text x="{place(tick):.0f}" y="{bottom + 14}" text-anchor="middle">{tick}</text>' for tick in TICKS]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH + 20} {bottom + 42}" font-family="sans-serif" '
        'font-size="12"><rect width="100%" height="100%" fill="#fff"/>',
        *grid, *(bar(speedup, 12 + ROW * number) for number, speedup in enumerate(speedups)),
        f'<text x="{place(7):.0f}" y="{bottom + 34}" text-anchor="middle">times as fast; the mark is the target</text>',
        "</svg>\n"])
