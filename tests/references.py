"""The textbook formulas, written without ratexl, to test it against."""

import numpy as np


def b_and_g(c):
    return np.exp(3.1 - 0.15 * (1 + c) * c), np.exp((0.78 + 0.12 * c) * c)


def exposure(c, x):
    b, g = b_and_g(c)
    return np.log(((g - 1) * b + (1 - g * b) * b ** np.minimum(x, 1)) / (1 - b)) / np.log(g * b)


def survival(c, x):
    b, g = b_and_g(c)
    return (x < 1) * (1 - b) / ((g - 1) * b ** (1 - np.minimum(x, 1)) + 1 - g * b)


def mean(c):
    b, g = b_and_g(c)
    return np.log(g * b) * (1 - b) / (np.log(b) * (1 - g * b))


def exceeded_with(c, chance):
    b, g = b_and_g(c)
    partial = 1 - np.log(((1 - b) / np.maximum(chance, 1 / g) + g * b - 1) / (g - 1)) / np.log(b)
    return np.where(chance <= 1 / g, 1.0, partial)


def claims_above(c, sizes, losses, amount):
    return losses / (sizes * mean(c)) * survival(c, amount / sizes)


def layer_cost(c, sizes, losses, priority, top):
    return np.sum(losses * (exposure(c, top / sizes) - exposure(c, priority / sizes)))


def panjer_pure_premium(aad, rates, cells):
    """Poisson 0.5, Pareto from 100 with alpha 1.2, 100 xs 100: by recursion and Sundt's formula."""
    step = 100 / cells
    limited = 500 * (1 - (1 + np.arange(cells + 1) / cells) ** -0.2)
    severity = -np.diff(np.concatenate([[1], np.diff(limited) / step, [0]]))
    mass = np.zeros(round(aad / step) + (len(rates) + 1) * cells + 1)
    mass[0] = np.exp(-0.5 * (1 - severity[0]))
    for n in range(1, len(mass)):
        j = np.arange(1, min(n, cells) + 1)
        mass[n] = 0.5 / n * (j * severity[j]) @ mass[n - j]
    above = (1 - np.cumsum(mass))[round(aad / step) : -1]
    covers = above.reshape(-1, cells).sum(axis=1) * step
    return covers.sum() / (1 + np.dot(rates, covers[:-1]) / 100)
