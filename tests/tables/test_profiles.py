from pytest import approx

from tests.helpers import column, output, simple


def test_the_curves_table_lists_each_curve_once_even_if_two_share_a_name(write):
    curves = {
        "steep": {"table": {"10%": "50%", "100%": "100%"}},
        "flat": {"table": {"10%": "20%", "100%": "100%"}},
    }
    profiles = [
        {"year": 2026, "sum_insured": 1e7, "premium": 2e5, "curve": name}
        for name in ("steep", "flat", "steep", "3", "3.0")
    ]
    case = simple(curve=None, curves=curves, profiles=profiles)
    rows = output("band-curves", write(case))["curves"]
    # The mean damage is one over the curve's slope at 0.
    assert sorted(column(rows, "mean_damage")) == approx([0.0872, 0.2, 0.5], abs=1e-4)
