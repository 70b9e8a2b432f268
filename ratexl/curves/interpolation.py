"""A smooth limited expected value through the points of a table; derived here."""

import numpy as np

from ratexl.arrays import Array, floats

MOST_PIECES = 128
MOST_POINTS = 4096
"""Each stretch is cut into pieces, fewer in a long table."""


def _slopes_at_knots(knots: Array, slopes: Array) -> Array:
    """Read off a line through each stretch's mean slope, straight on log-log axes."""
    starts, ends = knots[1:-1], knots[2:]
    middles = np.log(np.append(knots[1] / np.e, (ends - starts) / np.log(ends / starts)))
    logs = np.log(slopes)
    inner = np.interp(np.log(starts), middles, logs)
    trend = (logs[-1] - logs[-2]) / (middles[-1] - middles[-2])
    last = logs[-1] + trend * (np.log(knots[-1]) - middles[-1])
    at_knots = np.exp(np.append(inner, last))
    first = at_knots[0] + 3 * (slopes[0] - at_knots[0])
    return np.append(first, at_knots)


def finer_points(knots: Array, values: Array) -> tuple[Array, Array]:
    """Many points on a concave curve through those of a concave table, which starts at 0.

    Within a stretch the slope falls from its value at one knot to that at the next, as a power of
    the distance left. The power is that which keeps the stretch's own mean slope.
    """
    slopes = np.diff(values) / np.diff(knots)
    live = int(np.sum(slopes > 0))
    if live < 2:
        return knots, values
    slopes = slopes[:live]
    at_knots = _slopes_at_knots(knots[: live + 1], slopes)
    fall = np.maximum(at_knots[:-1] - at_knots[1:], 0.0)
    above_end = np.clip(slopes - at_knots[1:], 0.0, fall)
    power = np.divide(fall, above_end, out=np.ones(live), where=above_end > 0)

    pieces = min(MOST_PIECES, max(1, MOST_POINTS // live))
    done = np.arange(pieces) / pieces
    widths = np.diff(knots)[:live, None]
    level_part = (slopes - above_end)[:, None] * done
    falling_part = above_end[:, None] * (1 - (1 - done) ** power[:, None])
    fine_knots = knots[:live, None] + widths * done
    fine_values = values[:live, None] + widths * (level_part + falling_part)
    return floats(np.append(fine_knots, knots[live:])), np.append(fine_values, values[live:])
