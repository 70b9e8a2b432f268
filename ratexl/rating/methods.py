"""The methods that put a rate on a layer, and their names."""

from enum import StrEnum


class Method(StrEnum):
    """A method, whose value is its column's name in the tables. Desmedt et al. (2012), table 11."""

    TRM = "trm"
    """The traditional method: the burning cost of the indexed claims."""
    HPE = "hpe"
    """Historic profile evolutions: the burning cost of the as-if claims."""
    PER = "per"
    """Pure exposure rating: the loss ratio times the layer's share of each band."""
    PARETO = "pareto"
    EVENT = "event"

    @property
    def label(self) -> str:
        """The name that a reader sees."""
        return {Method.PARETO: "Pareto", Method.EVENT: "event curve"}.get(self, self.name)


ALWAYS_SHOWN = (Method.TRM, Method.HPE, Method.PER)
SIDE_BY_SIDE = (*ALWAYS_SHOWN, Method.PARETO)
"""The methods that have a column beside the selected rate."""
