"""The tables of step 2 that show how the years are developed."""

from ratexl.steps.pipeline import Pipeline
from ratexl.tables.table import Kind, Table

DEVELOPMENT: dict[str, Kind] = {
    "year": "year",
    "age": "bound",
    "growth": "number",
    "reported": "percent",
    "layer_development": "number",
}


def _by_year(run: Pipeline) -> Table:
    years = run.development.years
    has_layer_factors = any(each.in_layer != 1 for each in years.values())
    names = list(DEVELOPMENT) if has_layer_factors else list(DEVELOPMENT)[:-1]
    rows = [
        (year, run.case.year - year, each.growth, each.reported, each.in_layer)[: len(names)]
        for year, each in years.items()
    ]
    note = "Growth multiplies each known claim. A year counts as far as it is reported."
    columns = {name: DEVELOPMENT[name] for name in names}
    return Table("development", "Development to ultimate", columns, rows, note)


def development_tables(run: Pipeline) -> list[Table]:
    """None if every year is final."""
    years = run.development.years.values()
    if all(each.growth == each.reported == each.in_layer == 1 for each in years):
        return []
    return [_by_year(run)]
