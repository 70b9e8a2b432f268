import numpy as np
import pytest

from ratexl.intake.conditions import Condition, Values, any_of
from ratexl.intake.texts import Coded

NAN = float("nan")
CLASSES = Values(lambda: Coded.of(["Fire", " ", "FIRE", "> 15m"]), lambda: np.full(4, NAN))
FIGURES = Values(None, lambda: np.array([0, 0.1 * 3 * 1e6, 2e6, NAN]))
DATES = Values(
    lambda: Coded.of(["31/12/2022", "01/01/2023", "30/06/2023", "01/01/2024"]),
    lambda: np.full(4, NAN),
    holds_times=True,
)


def meeting(values, *texts):
    conditions = [Condition.of(text) for text in texts]
    met = any_of(conditions, [values.meeting(each) for each in conditions])
    return np.flatnonzero(met.rows).tolist()


@pytest.mark.parametrize(
    ("values", "texts", "rows"),
    [
        (CLASSES, ["fire"], [0, 2]),
        (CLASSES, [""], [1]),
        (CLASSES, ["> 15m"], [3]),
        (CLASSES, ["!= Fire", "<> > 15m"], [1]),
        (FIGURES, ["> 0"], [1, 2]),
        (FIGURES, ["> 300k"], [2]),
        (FIGURES, ["300000", "0"], [0, 1]),
        (FIGURES, [">= 1", "< 2m"], [1]),
        (FIGURES, ["< 1", "≥ 2m"], [0, 2]),
        (DATES, ["2023"], [1, 2]),
        (DATES, ["<= 2023"], [0, 1, 2]),
        (DATES, ["> 2023-01-01"], [2, 3]),
        (DATES, ["2023-06-30"], [2]),
    ],
)
def test_the_rows_that_meet_a_list(values, texts, rows):
    assert meeting(values, *texts) == rows


def test_what_cannot_be_compared():
    with pytest.raises(ValueError, match="neither a figure nor a date"):
        meeting(FIGURES, "> lots")
    unclear = Values(lambda: Coded.of(["01/09/2023"]), lambda: np.full(1, NAN), holds_times=True)
    assert meeting(unclear, "2023") == [0]
    with pytest.raises(ValueError, match="order of day, month and year"):
        meeting(unclear, "> 2023-06-30")
