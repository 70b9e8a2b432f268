"""A table of factors stands for the smooth curve that it was read from."""

import numpy as np
import pytest
from pytest import approx

from ratexl import ExcessLossFactors, FirstLossScale, ILFTable, Lognormal
from tests.helpers import output, simple

CURVE = Lognormal.from_mean(1e5, 6)
LIMITS = [1e5, 2.5e5, 5e5, 1e6, 2e6, 5e6]
TABLE = {"ilf_table": dict(zip(LIMITS, CURVE.ilf(LIMITS, 1e5).tolist()))}


@pytest.mark.parametrize(
    "curve",
    [
        ILFTable([1, 2, 5], [1, 1.4, 1.9]),
        ExcessLossFactors([1, 2, 3], [0.5, 0.3, 0.2]),
        FirstLossScale([0.1, 0.5, 1], [0.4, 0.8, 1]),
    ],
)
def test_an_interpolated_table_keeps_its_points_and_stays_concave(curve):
    finer = curve.interpolated()
    assert finer.lev(curve.knots) == approx(curve.lev(curve.knots), rel=1e-12)
    survival = finer.survival(np.linspace(0, 4.9, 5000))
    assert (np.diff(survival) < 1e-9).all()
    assert len(set(survival)) > 100


def casualty(version, curve, **keys):
    layers = [{"priority": "2m", "cover": "3m", "aad": "2m"}]
    profiles = [{"year": 2025, "limit": 5e6, "premium": 1e7}]
    case = simple(premium=1e7, layers=layers, curve=curve, profiles=profiles, **keys)
    return case | {"version": version, "indices": {"claims": {2025: 1, 2026: 1}}}


@pytest.mark.parametrize("version", [1, 2])
def test_annual_terms_on_a_table_cost_what_they_do_on_its_curve(write, version):
    on_table, on_curve = (
        output("quote", write(casualty(version, curve)))["quote"][0]["expected_loss"]
        for curve in (TABLE, {"lognormal": {"mean": 1e5, "cv": 6}})
    )
    assert on_table == approx(on_curve, rel=0.06)


@pytest.mark.parametrize("version", [1, 2])
def test_claims_between_a_tables_points_raise_no_alarm(write, version):
    grid = np.geomspace(1e6, 5e6, 2000)
    above = 20 * 5e6 / CURVE.lev(5e6) * CURVE.survival(grid)
    amounts = np.interp(-np.arange(0.5, above[0]), -above, grid).tolist()
    claims = [{"year": 2025, "amount": amount} for amount in amounts * 5]
    final = {"reporting_threshold": 1e6, "reported": {2025: 1}}
    case = casualty(version, TABLE, claims=claims, experience=final)
    case |= {"premium": 1e9, "profiles": [{"year": 2025, "limit": 5e6, "premium": 1e9}]}
    tables = output("price", write(case), "--interval", "90%")
    assert tables["warnings"] == ""
    assert tables["price"][0]["low"] < tables["price"][0]["per"] < tables["price"][0]["high"]
