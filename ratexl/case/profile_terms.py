"""Each policy's attachment, limit and share, from the rows of a profile table."""

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.case.profile_rows import NEUTRAL_TERMS, ProfileRows


def read_terms(rows: ProfileRows, size: Array, used: Array) -> dict[str, Values]:
    """The fields of a `Profile` that hold its policy terms; `size` is each row's insured value."""
    columns = rows.frame.columns
    terms: dict[str, Values] = {
        name: np.where(np.isnan(columns[name]), neutral, columns[name])
        for name, neutral in NEUTRAL_TERMS.items()
        if name in columns
    }
    for name in ("attachment", "limit"):
        is_share = used & rows.frame.percentages.get(name, False)
        if is_share.any():
            _check_shares(rows, name, is_share, size)
            terms[name] = np.where(is_share, columns[name] * size, terms[name])
            terms[f"{name}_follows_value"] = is_share
            rows.notes.assume(
                "profiles",
                f"A percentage in `{name}` is a share of each risk's insured value, and is "
                "indexed with it.",
            )
    if "attachment" in terms:
        in_money = used & np.logical_not(terms.get("attachment_follows_value", False))
        rows.fault(
            in_money & (terms["attachment"] >= size),
            "attachment",
            "the attachment {} is not below the insured value.",
            "Give the value from the ground up.",
        )
    return terms


def _check_shares(rows: ProfileRows, name: str, is_share: Array, size: Array) -> None:
    shares = rows.frame.columns[name]
    unsized = is_share & np.isnan(size)
    if np.isnan(size).all():
        unsized &= np.cumsum(unsized) == 1  # The fault is the whole table's.
    rows.fault(
        unsized,
        name,
        f"{name} is a percentage, and there is no insured value to take it of.",
        "Give `sum_insured`, or write the amounts.",
    )
    mend = "Write a lower share, or the amount."
    if name == "limit":
        rows.fault(is_share & (shares > 1), name, "limit is over 100% of the insured value.", mend)
    else:
        found = "attachment is 100% of the insured value or more."
        rows.fault(is_share & (shares >= 1), name, found, mend)
