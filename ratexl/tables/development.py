"""The tables of step 2 that show how the years are developed."""

from typing import TYPE_CHECKING

from ratexl.steps.pipeline import Pipeline
from ratexl.tables.table import Kind, Row, Table, each_as

if TYPE_CHECKING:
    from ratexl.steps.estimate import Estimate

DEVELOPMENT: dict[str, Kind] = {
    "year": "year",
    "age": "count",
    "growth": "number",
    "reported": "percent",
    "layer_development": "number",
}
AGE_FACTORS: dict[str, Kind] = {
    "age": "text",
    "claims": "count",
    "growth": "number",
    "growth_used": "number",
    "number_before": "count",
    "number_after": "count",
    "number": "number",
    "number_used": "number",
}
THOUSANDS_FROM = 1e6
"""A triangle with a sum this large is shown to a reader in thousands."""


def _by_year(run: Pipeline) -> Table:
    years = run.development.years
    has_layer_factors = any(each.in_layer != 1 for each in years.values())
    names = list(DEVELOPMENT) if has_layer_factors else list(DEVELOPMENT)[:-1]
    rows = [
        (year, each.age, each.growth, each.reported, each.in_layer)[: len(names)]
        for year, each in years.items()
    ]
    note = "Growth multiplies each known claim. A year counts as far as it is reported."
    columns = {name: DEVELOPMENT[name] for name in names}
    return Table("development", "Development to ultimate", columns, rows, note)


def _triangle(name: str, title: str, kind: Kind, cells: dict[int, dict[int, float]]) -> Table:
    """A row for each year and age; for a reader, with the ages across."""
    rows: list[Row] = [(year, *each) for year, by_age in cells.items() for each in by_age.items()]
    ages = sorted({age for by_age in cells.values() for age in by_age})
    unit = 1000 if max(row[-1] for row in rows) >= THOUSANDS_FROM else 1
    across: list[Row] = [
        (year, *(round(by_age[age] / unit) if age in by_age else "" for age in ages))
        for year, by_age in cells.items()
    ]
    shown: dict[str, Kind] = {"year": "year", **each_as("count", map(str, ages))}
    brief = Table("", f"{title}, in thousands" if unit > 1 else title, shown, across)
    return Table(
        name, title, {"year": "year", "age": "year", name.split("_")[1]: kind}, rows, brief=brief
    )


def _triangles(estimate: "Estimate") -> list[Table]:
    large = {year: estimate.triangle.large(year) for year in estimate.triangle.starts}
    counts, amounts = (
        {year: {age: each[i] for age, each in by_age.items()} for year, by_age in large.items()}
        for i in (0, 1)
    )
    return [
        _triangle("triangle_claims", "Large claims by year of development", "count", counts),
        _triangle("triangle_amount", "Their amounts as listed", "money", amounts),
    ]


def _age_factors(run: Pipeline, estimate: "Estimate") -> Table:
    rows: list[Row] = [
        (
            str(age),
            step.claims,
            step.growth,
            growth,
            step.number_before,
            step.number_after,
            step.number,
            number,
        )
        for age, (step, growth, number) in enumerate(
            zip(estimate.steps, estimate.growth, estimate.number), start=1
        )
    ]
    growth_tail, number_tail = (each.tail or 1.0 for each in run.case.experience.age_factors)
    rows.append(("tail", None, None, growth_tail, None, None, None, number_tail))
    note = (
        "Growth is that of the claims which were large at that age. Their number is counted above "
        "the threshold before, and above the threshold times that growth after, so that a claim "
        "which only grows is not taken for a late one."
    )
    return Table(
        "age_factors", "From each year of development to the next", AGE_FACTORS, rows, note
    )


def development_tables(run: Pipeline) -> list[Table]:
    """None if every year is given as final."""
    years, estimate = run.development
    if estimate:
        return [*_triangles(estimate), _age_factors(run, estimate), _by_year(run)]
    if all(each.growth == each.reported == each.in_layer == 1 for each in years.values()):
        return []
    return [_by_year(run)]
