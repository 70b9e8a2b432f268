"""The conventions of location files in Oasis's Open Exposure Data format (OED)."""

import re
from collections.abc import Sequence

from ratexl.intake.header_cells import HeaderCell

SHARE_OF_VALUE = 2
"""The type of a deductible or a limit that is a share of the insured value; 0 is an amount."""

_VALUE_PART = re.compile("(?:building|other|contents|bi)tiv")
_TERM = re.compile(
    r"((?:loc|pol|acc|cond)(?:ded|limit))([1-6](?:building|other|contents|bi|pd|all))"
)


def _glued(header: str) -> str:
    return re.sub("[ _]", "", header).lower()


def value_parts(cells: Sequence[HeaderCell]) -> list[HeaderCell]:
    """BuildingTIV, OtherTIV, ContentsTIV and BITIV; none if a header may be yet another part."""
    with_tiv = [cell for cell in cells if re.search(r"tiv(?![a-z])", _glued(cell.text))]
    are_parts = all(_VALUE_PART.fullmatch(_glued(cell.text)) for cell in with_tiv)
    are_distinct = len({_glued(cell.text) for cell in with_tiv}) == len(with_tiv)
    return with_tiv if are_parts and are_distinct else []


def is_term(header: str) -> bool:
    """Whether it is like LocDed6All or LocLimit1Building. A limit of 0 there means none."""
    return _TERM.fullmatch(_glued(header)) is not None


def type_of_term(cells: Sequence[HeaderCell], header: str) -> HeaderCell | None:
    """LocDedType6All, for LocDed6All."""
    term = _TERM.fullmatch(_glued(header))
    wanted = f"{term[1]}type{term[2]}" if term else None
    return next((cell for cell in cells if _glued(cell.text) == wanted), None)
