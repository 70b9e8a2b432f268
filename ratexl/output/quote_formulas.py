"""The workbook's formulas from a layer's expected loss to its premium and its offer."""

from ratexl.case.case import Loadings
from ratexl.output.workbook import Book
from ratexl.tables.report import Report
from ratexl.tables.table import Kind, Table, each_as, ratio

SHARES = list(Loadings().shares)
COSTS = ("brokerage", "commission", "expenses")
RETURNS = ("profit_commission", "no_claims_bonus")


def quote_terms(report: Report) -> Table:
    """The figures from the annual loss's distribution, which a formula cannot work out."""
    case = report.run.case
    rows = []
    for quote, layer in zip(report.quotes, case.layers):
        figures = {
            "share": layer.share,
            "kept_by_terms": quote.kept_by_terms,
            "reinstatements": quote.reinstatements,
            "risk_load": quote.risk_load_ratio,
            **(case.loadings or Loadings()).shares,
        }
        if case.payments:
            figures["discount_factor"] = quote.discount_factor
            figures["reinstatements_at_inception"] = quote.reinstatements_at_inception
        if any(each.returns_premium for each in case.layers):
            for name in RETURNS:
                figures[name] = ratio(getattr(quote, name), quote.premium) or 0.0
        if case.loadings and case.loadings.fixed_expense:
            figures["fixed_expense"] = case.loadings.fixed_expense
        rows.append((layer.name, *figures.values()))
    columns: dict[str, Kind] = {"layer": "text", **each_as("percent", figures)}
    if "fixed_expense" in columns:
        columns["fixed_expense"] = "money"
    return Table(
        name="quote_terms",
        title="What the walk rests on",
        columns=columns,
        rows=rows,
        note=(
            "All but the share and the loadings come from the annual loss distribution, and stay "
            "fixed here. A profit commission is a share of the premium. An offer's p loss, swing "
            "and commission stay fixed too. After a large "
            "change, quote again."
        ),
    )


def _walk(book: Book, row: int) -> None:
    walk = book.cells("quote_walk", row)
    terms = book.cells("quote_terms", row)
    reinstated = terms.get("reinstatements_at_inception", terms["reinstatements"])
    shares = "-".join(terms[name] for name in SHARES)
    loss = walk["expected_loss"]
    formulas = {}
    if "discount" in walk:
        formulas["discount"] = f"{loss}*({terms['discount_factor']}-1)"
        loss = f"({loss}+{walk['discount']})"
    returns = [name for name in RETURNS if name in walk]
    outgo = f"({'+'.join([loss, *(walk[name] for name in returns)])})" if returns else loss
    # What is given back follows the premium, so the premium cannot refer to it.
    for_the_loss = f"{loss}/(1+{reinstated})" if returns else walk["pure_premium"]
    for name in returns:
        formulas[name] = f"{walk['premium']}*{terms[name]}"
        shares += f"-{terms[name]}/(1+{reinstated})"
    loaded = f"{for_the_loss}+{walk['risk_load']}"
    if "fixed_expense" in walk:
        formulas["fixed_expense"] = f"{terms['fixed_expense']}/(1+{reinstated})"
        book.mark_input("quote_terms", "fixed_expense", row)
        loaded += f"+{walk['fixed_expense']}"
    formulas |= {
        "loss_before_terms": f"{book.cell('price', 'expected_loss', row)}*{terms['share']}",
        "annual_terms": f"{walk['loss_before_terms']}*({terms['kept_by_terms']}-1)",
        "expected_loss": f"{walk['loss_before_terms']}+{walk['annual_terms']}",
        "reinstatement_credit": f"-{outgo}*{reinstated}/(1+{reinstated})",
        "pure_premium": f"{outgo}+{walk['reinstatement_credit']}",
        "risk_load": f"{for_the_loss}*{terms['risk_load']}",
        "premium": f"({loaded})/(1-{shares})",
    }
    for name in SHARES:
        formulas[name] = f"{walk['premium']}*{terms[name]}"
        book.mark_input("quote_terms", name, row)
    for name, formula in formulas.items():
        book.formula("quote_walk", name, row, formula)


def _quote(book: Book, row: int) -> None:
    walk = book.cells("quote_walk", row)
    terms = book.cells("quote_terms", row)
    price = book.cells("price", row)
    formulas = {name: walk[name] for name in ("expected_loss", "pure_premium", "premium")}
    formulas |= {
        "reinstatement_premium": f"{walk['premium']}*{terms['reinstatements']}",
        "rate": f"{walk['premium']}/{book.cell('basis', 'premium')}",
        "rol": f"{walk['premium']}/({price['top']}-{price['priority']})/{terms['share']}",
    }
    for name, formula in formulas.items():
        book.formula("quote", name, row, formula)
    for name in ("premium", "rate", "rol", "reinstatement_premium"):
        book.formula("summary", name, row, book.cell("quote", name, row))


def _offer(book: Book, row: int, of_quote: int, *, is_flat: bool) -> None:
    """The offered premium can be typed over, unless the slip ties other figures to it."""
    cells = book.cells("offer", row)
    terms = book.cells("quote_terms", of_quote)
    quote = book.cells("quote", of_quote)
    income = cells["expected_premium"]
    outgo = f"{cells['expected_loss']}+{cells['profit_commission']}"
    if "fixed_expense" in terms:
        outgo += f"+{terms['fixed_expense']}"
    judged = f"{income}/(1+{terms['reinstatements']})"
    formulas = {
        "expected_loss": quote["expected_loss"],
        "loss_ratio": f"{cells['expected_loss']}/{income}",
        "combined_ratio": f"({outgo})/{income}+{'+'.join(terms[name] for name in COSTS)}",
        "adequacy": f"{judged}/{quote['premium']}",
    }
    if is_flat:
        book.mark_input("offer", "premium", row)
        formulas["expected_premium"] = f"{cells['premium']}*(1+{terms['reinstatements']})"
    for name, formula in formulas.items():
        book.formula("offer", name, row, formula)


def quote_formulas(book: Book, report: Report) -> None:
    """Put formulas behind each layer's walk, its quote and its offer."""
    for row in range(len(report.quotes)):
        _walk(book, row)
        _quote(book, row)
    offered = [(i, layer) for i, layer in enumerate(report.run.case.layers) if layer.has_offer]
    for row, (of_quote, layer) in enumerate(offered):
        _offer(book, row, of_quote, is_flat=not (layer.swing or layer.returns_premium))
