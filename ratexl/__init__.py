"""Price per-risk excess-of-loss reinsurance. The public API is what `__all__` names."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

# ruff: noqa: F405
__all__ = [
    "MBBEFD",
    "Beta",
    "CaseError",
    "Empirical",
    "EmpiricalSeverity",
    "ExcessLossFactors",
    "FirstLossScale",
    "FiveParameterPareto",
    "GeneralisedBeta",
    "ILFTable",
    "Lognormal",
    "MixedExponential",
    "OneInflated",
    "Riebesell",
    "ShiftedTruncatedPareto",
    "Uniform",
    "load_case",
    "price",
]

if TYPE_CHECKING:
    from ratexl.api import *  # noqa: F403


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `ratexl --help` does not wait for numpy.
    if name in __all__:
        return getattr(import_module("ratexl.api"), name)
    raise AttributeError(f"module 'ratexl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
