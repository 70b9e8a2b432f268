"""Price per-risk excess-of-loss reinsurance. The public API is what `__all__` names."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.1.0"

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
    "fit",
    "load_case",
    "price",
]

if TYPE_CHECKING:
    from ratexl.api import price
    from ratexl.api_fit import fit
    from ratexl.case.load import load_case
    from ratexl.curves.destruction import (
        Beta,
        GeneralisedBeta,
        OneInflated,
        ShiftedTruncatedPareto,
        Uniform,
    )
    from ratexl.curves.mbbefd import MBBEFD
    from ratexl.curves.severity import FiveParameterPareto, Lognormal, MixedExponential, Riebesell
    from ratexl.curves.tabulated import (
        Empirical,
        EmpiricalSeverity,
        ExcessLossFactors,
        FirstLossScale,
        ILFTable,
    )
    from ratexl.errors import CaseError

_HOMES = (
    "errors",
    "curves.mbbefd",
    "curves.destruction",
    "curves.tabulated",
    "curves.severity",
    "case.load",
    "api",
    "api_fit",
)
"""The modules that hold the public names, the quickest to import first."""


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `ratexl --help` does not wait for numpy.
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"ratexl.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'ratexl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
