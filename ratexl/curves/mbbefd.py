"""The MBBEFD curves of Bernegger (1997), in a form without singularities.

The formulas are those of Dutang et al. (2016), section 2.4. They are rearranged here in ln(b),
ln(g) and expm1, so that b = 1, g = 1 and gb = 1 need no cases of their own.
"""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats, is_by_row, pick
from ratexl.curves.base import (
    ExposureCurve,
    TrendFactor,
    WeightedCurve,
    clip_to_share,
    nonzero_divisor,
    probabilities,
    require,
)

LARGEST_C = 20.0

# Guggisberg (2004), "Summary in tabular form".
NAMED = {
    "Y1": 1.5,
    "Y2": 2.0,
    "Y3": 3.0,
    "Y4": 4.0,
    "Y5": 5.0,
    "Lloyds": 5.0,
    "Y6-BI": 3.1,
    "Y6-PDBI": 3.4,
    "Y6-PD": 3.8,
}


class MBBEFD(ExposureCurve):
    """MBBEFD(b, g): a loss is total with probability 1 / g. Parameters may be arrays.

    The mean is ln(gb) (b - 1) / ((gb - 1) ln(b)). Below, k stands for (g - 1) / (1 / b - 1).
    """

    def __init__(self, b: float, g: float) -> None:
        require(0 <= b < np.inf and 1 <= g < np.inf, "MBBEFD needs b >= 0 and g >= 1.")
        if b == 0:
            self._set(0.0, 0.0)  # Every loss is total, as it is with g = 1.
        else:
            self._set(np.log(b), np.log(g))
        self.name = f"MBBEFD b={b:.6g} g={g:.6g}"

    def _set(self, log_b: Values, log_g: Values) -> None:
        self.log_b = nonzero_divisor(log_b)
        self.log_g = log_g
        self._log_gb = nonzero_divisor(log_b + log_g)
        self._b_less_1 = np.expm1(self.log_b)
        self._gb_less_1 = np.expm1(self._log_gb)
        self._k = np.expm1(log_g) / np.expm1(-self.log_b)
        self.mean = self._log_gb / self._gb_less_1 * (self._b_less_1 / self.log_b)

    @classmethod
    def from_logs(cls, log_b: Values, log_g: Values) -> Self:
        """The curve of ln(b) and ln(g), which are not checked."""
        curve = cls.__new__(cls)
        curve._set(log_b, log_g)
        curve.name = "MBBEFD"
        return curve

    @classmethod
    def from_c(cls, c: Values) -> Self:
        """The curve of the Swiss Re family: Desmedt et al. (2012), equations 23 and 24."""
        require((c >= 0) & (c <= LARGEST_C), f"c lies between 0 and {LARGEST_C:g}.")
        log_b = 3.1 - 0.15 * (1 + c) * c
        log_g = (0.78 + 0.12 * c) * c
        curve = cls.from_logs(log_b, log_g)
        curve.c = c
        curve.name = "c by size" if np.ndim(c) else f"c={c:.4g}"
        return curve

    @classmethod
    def from_ab(cls, a: float, b: float) -> Self:
        """The curve with g = (a + b) / ((a + 1) b): Dutang et al. (2016), section 2.3."""
        if a == 0 or b == 1:
            return cls(1.0, 1.0)
        require(a > -1 and b > 0 and a * (1 - b) > 0, "MBBEFD needs a > -1, b > 0, a(1 - b) >= 0.")
        if np.isinf(a):
            return cls(b, 1 / b)
        return cls(b, (a + b) / ((a + 1) * b))

    @classmethod
    def named(cls, name: str) -> Self:
        """Y1 to Y5, Lloyds, or a captive curve: Y6-BI, Y6-PDBI or Y6-PD. Guggisberg (2004)."""
        spelt = "".join(filter(str.isalnum, name)).upper()
        for known, c in NAMED.items():
            if known.replace("-", "").upper() == spelt:
                curve = cls.from_c(c)
                curve.name = known
                return curve
        raise ValueError(f'"{name}" is not one of {", ".join(NAMED)}.')

    @property
    def b(self) -> Values:
        """The shape of the partial losses."""
        return np.exp(self.log_b)

    @property
    def g(self) -> Values:
        """The number of losses to each total loss."""
        return np.exp(self.log_g)

    @property
    def total_loss_probability(self) -> Values:
        """P(X = 1) = 1 / g."""
        return np.exp(-self.log_g)

    def resolve(
        self, size: Array | None, trend: TrendFactor, c_shift: float = 0.0
    ) -> list[WeightedCurve]:
        """Itself, or if it has a c, the curve of the moved c within the family's range."""
        if not c_shift or self.c is None:
            return [(1.0, self)]
        c = min(max(self.c + c_shift, 0.0), LARGEST_C)
        return [(1.0, MBBEFD.from_c(c))]

    def take(self, rows: Array | slice) -> Self:
        if not is_by_row(self.log_b):
            return self
        curve = type(self).__new__(type(self))
        curve.__dict__ = {name: pick(value, rows) for name, value in self.__dict__.items()}
        return curve

    def exposure(self, x: ArrayLike) -> Array:
        """G(x) = ln(1 + (gb - 1) u) / ln(gb), where u = (b^x - 1) / (b - 1)."""
        x = clip_to_share(x)
        u = np.expm1(x * self.log_b) / self._b_less_1
        if np.min(self._log_gb, initial=0.0) > -1:
            return floats(np.log1p(self._gb_less_1 * u) / self._log_gb)
        # As gb nears 0, 1 + (gb - 1)u cancels; (1 - u) + gb u does not.
        one_less_u = np.exp(x * self.log_b) * np.expm1((1 - x) * self.log_b) / self._b_less_1
        far_from_1 = np.log(one_less_u + np.exp(self._log_gb) * u)
        near_1 = np.log1p(np.maximum(self._gb_less_1 * u, -0.5))
        return floats(np.where(self._gb_less_1 * u > -0.5, near_1, far_from_1) / self._log_gb)

    def survival(self, x: ArrayLike) -> Array:
        """1 / (1 + k (b^-x - 1)) below 1, and then 0: Desmedt et al. (2012), equation 25."""
        x = floats(x)
        if x.min(initial=0) >= 0 and x.max(initial=0) < 1:  # As it is in the long sums.
            return floats(1.0 / self._one_in(x))
        return floats((x < 1) / self._one_in(clip_to_share(x)))

    def _one_in(self, x: Array) -> Values:
        """One loss in this many exceeds x. Worked in place, since the arrays are large."""
        losses = np.expm1(x * -self.log_b)
        losses *= self._k
        losses += 1
        return losses

    def log_density(self, x: Array) -> Array:
        """The logarithm of -k ln(b) b^-x / (1 + k (b^-x - 1))^2."""
        power = x * -self.log_b
        odds = self._k * np.expm1(power)
        return floats(np.log(self._k * -self.log_b) + power - 2 * np.log1p(odds))

    def quantile(self, p: ArrayLike) -> Array:
        """-ln(1 + p / ((1 - p) k)) / ln(b) for p below 1 - 1 / g, and then 1."""
        p = probabilities(p)
        with np.errstate(all="ignore"):
            partial_loss = -np.log1p(p / (1 - p) / self._k) / self.log_b
        partial_probability = -np.expm1(-self.log_g)
        return np.where(p < partial_probability, partial_loss, 1.0)

    def density(self, x: ArrayLike) -> Array:
        x = floats(x)
        is_partial = (x >= 0) & (x < 1)
        with np.errstate(divide="ignore"):
            return floats(np.exp(self.log_density(clip_to_share(x))) * is_partial)
