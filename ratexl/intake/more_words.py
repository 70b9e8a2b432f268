"""Further words of loss runs and schedules, for the columns that those of words.py do not find.

They are less sure, so a column that they name must also hold the right kind of cell.
"""

from ratexl.intake.words import Naming

CONCEPTS = {
    "value": "t i v, t s i, insurable value, insurable values, total value, total values, "
    "declared value, declared values, "
    "replacement value, replacement cost, property value, value insured",
    "risk": "loc, site, account",
    "premium": "allocated premium, gnp, gpi, gnepi, egnpi",
    "claim": "incident, injury, occurence, acc, clm",
    "amount": "ultimate, ult, reported, incurred to date, indemnity, claim size, loss size, "
    "tot incr, tot inc, tot incurred, total inc, total incr, inc loss",
    "outstanding": "case, unpaid, reserve balance",
    "date": "dt, doa, doi, d o l, date time",
    "year": "origin, origin period, accident period, loss period",
    "id": "identifier, key, code, file",
    "index": "index, indices, indice, indexes, indexwert, cpi, level",
    "costs": "inflation, construction, building, wage, wages, price, prices",
    "tariff": "tariff, tarif, tarifa, tariffa, tarief",
    "valuation": "valuation, valued, val, eval, evaluation, evaluated, as at, as of, asat, asof, "
    "snapshot, cut off, cutoff, development, dev, age, lag, maturity, stichtag, "
    "bewertungsstichtag, abwicklungsjahr, arrete, valoracion, valutazione, peildatum",
    "attachment": "attachment, attachment point",
    "month": "month, months, quarter",
}
FILLERS = frozenset({"at", "current", "latest", "cumulative", "cum", "100pc"})

COLUMNS = {
    "premium": Naming(["premium"], optional="amount risk"),
    "sum_insured": Naming(["value"], optional="amount risk"),
    "id": Naming(["claim id", "claim number"], optional="id number"),
    "attachment": Naming(["attachment"]),
    "valuation": Naming(["valuation"], optional="date year month"),
}
INDICES = {
    "claims index": Naming(["index", "costs"], optional="claim amount costs index"),
    "tariff index": Naming(["index", "tariff"], optional="rate premium tariff index"),
}
"""By the name of the table, since one sheet may hold both."""

_NUMBERED = "(?:id|no|nr|nbr|num|number|numero|nummer|#|ref|reference|code|key)"
LOCATION_ID = (
    f"(?:(?:loc|location|site|risk|premises|property|object|objekt|standort|risiko) ?{_NUMBERED}"
    f"|{_NUMBERED} (?:de |du )?(?:site|risque|riesgo))"
)
LOCATION_NAME = "(?:loc|location|site|risk)(?: name| address)?|(?:street )?address|standort|adresse"
POLICY = (
    "(?:policy|pol|account|acc|contract|policen?|poliza|polizza|polis|vertrags?|insured)"
    f"(?: ?{_NUMBERED}| name)?|{_NUMBERED} (?:de |di )?(?:police|poliza|polizza)"
)
EVENT = f"(?:event|cat|catastrophe) (?:{_NUMBERED}|name)|event"
CLAIM_COUNT = (
    "(?:number|no|nr|nbr|num|n|#|count|nombre|nb|numero|anzahl|aantal) (?:of |de |di |der )?"
    "(?:reported |closed |open )?(?:claims|losses|sinistres|siniestros|sinistri|schaden|schades)"
    "|(?:reported |total )?(?:claims?|loss) counts?|count|anzahl|schadenanzahl|schadenzahl"
)
MAY_BE_PREMIUM = "prem|pram|praem|prime|prima|beitr|income|revenue|gwp|gnpi|\\brate\\b|\\btaux\\b"
MAY_BE_VALUE = (
    r"value|tiv|insured|building|contents|stock|machinery|\bbi\b|interruption|wert|cost"
    "|business income"
)
VALUE_PARTS = (
    r"building|contents?\b|stock|inventory|machine|equipment|\bbi\b|interruption|business income"
    "|time element|rent|profits"
)
OTHER_DATES = "built|construct|upgrad|renovat|birth|expir|valuation|apprais|survey|baujahr"
"""A column of years or dates with one of these in its header is not the year of its row."""
RECOVERY = "recover|salvage|subrog|regress|recours|recobro|recuper|verhaal"
OF_THE_LOSS = (
    r"loss|accident|occur|incident|injury|event|\bdo[lai]\b|d o l|schade|sinistr|siniestr|surven"
)
"""A date with one of these in its header is that of the loss, not of its report or a payment."""
