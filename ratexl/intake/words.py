"""The trade's words for each column, in English, German, French, Spanish, Italian and Dutch.

A header is reduced to the set of concepts in it, and the set names the column. A header with a
word that is not here names nothing, so `Premium rate` is never taken for the premium.
"""

from typing import NamedTuple

# Each concept, and the phrases that mean it.
CONCEPTS = {
    "value": "sum at risk, sums at risk, insured capital, "
    "sum insured, sums insured, suminsured, insured value, insured values, insured sum, "
    "insured amount, amount insured, si, tsi, tiv, mpl, pml, eml, size, exposure value, "
    "versicherungssumme, versicherungssummen, vers summe, gesamtversicherungssumme, vs, vsu, "
    "somme assuree, sommes assurees, capitaux assures, capital assure, capitaux, valeur assuree, "
    "valeurs assurees, smp, suma asegurada, sumas aseguradas, capital asegurado, valor asegurado, "
    "somma assicurata, somme assicurate, capitale assicurato, valore assicurato, verzekerde som, "
    "verzekerde sommen, verzekerd bedrag, verzekerde bedragen, verzekerde waarde",
    "premium": "premium, premiums, prem, pr, gwp, gep, gnpi, epi, pramie, pramien, praemie, "
    "praemien, beitrag, beitrage, bruttopramie, nettopramie, jahrespramie, gesamtpramie, "
    "bruttobeitrag, pramienvolumen, prime, primes, prima, primas, premio, premi, premie, premies",
    "count": "count, nb, nbre, anzahl, anz, stuck, stuckzahl, risikoanzahl, nombre, "
    "cantidad, aantal",
    "number": "number, no, nos, nr, nbr, num, n, #, numero, nummer",
    "risk": "risk, policy, location, contract",
    "risks": "risks, policies, locations, contracts, risiken, policen, vertrage, risques, polices, "
    "contrats, riesgos, polizas, rischi, polizze, risicos, risico s, polissen",
    "from": "from, lower, low, min, minimum, lb, start, von, ab, untergrenze, untere, inferieure, "
    "inferieur, inf, desde, inferior, minimo, da, inferiore, vanaf, ondergrens",
    "to": "to, up to, upper, high, max, maximum, ub, end, bis, obergrenze, obere, jusqu a, "
    "superieure, superieur, sup, hasta, superior, maximo, fino a, superiore, massimo, tot, "
    "t m, bovengrens",
    "band": "band, bands, banding, range, bracket, interval, bound, boundary, klasse, "
    "grossenklasse, summenklasse, summenband, bereich, grenze, tranche, tranches, borne, tramo, "
    "tramos, banda, rango, fascia, fasce, scaglione, schijf",
    "limit": "limit, limits, limite",
    "mean": "mean, average, avg, av, durchschnitt, durchschnittliche, mittlere, mittel, moyenne, "
    "moyen, media, medio, promedio, gemiddelde, gemiddeld",
    "asi": "asi",
    "year": "year, yr, uy, uwy, ay, yoa, jahr, zeichnungsjahr, schadenjahr, anfalljahr, "
    "geschaftsjahr, annee, exercice, ano, anio, ejercicio, anno, esercizio, jaar, schadejaar, "
    "tekenjaar, boekjaar",
    "basis": "underwriting, uw, u w, treaty, calendar, profile, souscription, suscripcion, "
    "sottoscrizione",
    "date": "date, dol, datum, schadentag, schadendatum, schadedatum, fecha, data",
    "claim": "claim, claims, loss, losses, accident, occurrence, event, schaden, sinistre, "
    "sinistres, survenance, siniestro, siniestros, ocurrencia, sinistro, sinistri, accadimento, "
    "avvenimento, schade",
    "amount": "amount, amt, incurred, cost, fgu, from ground up, ground up, value, betrag, "
    "aufwand, "
    "schadenhohe, schadenbetrag, schadenaufwand, schadensumme, gesamtschaden, gesamtaufwand, "
    "montant, charge, cout, importe, monto, coste, costo, incurrido, importo, ammontare, bedrag, "
    "schadebedrag, schadelast",
    "paid": "paid, payment, payments, paid to date, bezahlt, gezahlt, zahlung, zahlungen, paye, "
    "payes, regle, reglements, paiements, pagado, pagos, pagato, pagamenti, liquidato, betaald",
    "outstanding": "outstanding, o s, os, oslr, reserve, reserves, reserved, case reserve, "
    "case reserves, ruckstellung, rueckstellung, schadenreserve, ausstehend, provision, "
    "provisions, "
    "suspens, sap, reserva, reservas, pendiente, riserva, riservato, openstaand, voorziening",
    "id": "id, ref, reference, schadennummer, schadennr, schadenummer, referencia, riferimento",
    "description": "description, cause, insured, name, details, beschreibung, ursache, "
    "schadenursache, versicherungsnehmer, assure, descripcion, causa, asegurado, descrizione, "
    "assicurato, omschrijving, oorzaak, verzekerde",
    "segment": "segment, lob, line of business, sparte, branche, ramo, segmento",
    "frequency": "frequency, exceedance frequency, frequenz, frequence, frecuencia, frequenza, "
    "frequentie",
    "period": "return period, rp, wiederkehrperiode, periode de retour, periodo de retorno, "
    "periodo di ritorno, terugkeerperiode",
    "factor": "factor, factors, ilf, lev, elf, increased limit factor, increased limits factor, "
    "excess loss factor, excess ratio, faktor, facteur, fattore",
    "rate": "rate, dr, destruction rate, damage ratio",
    "g": "g, g x, exposure",
}

FILLERS = frozenset(
    "of in the per total totals gross net written earned annual subject inforce force aggregate "  # noqa: SIM905
    "income volume original estimated sum summe "
    "years der gesamt brutto netto gebuchte de des du d en totale totales totaux brute brutes brut "
    "nette nettes emises acquises del la el bruta brutas bruto neta netas di dei della lordo lordi "
    "van totaal".split()
)
# Alone these are the bounds of a band; among other words they mean "of" or "to".
ALONE = {"de": "from", "van": "from", "a": "to"}


class Naming(NamedTuple):
    """The concepts, parted by spaces, that make a header name a column."""

    one_of: list[str]
    """The header has all the concepts of one of these."""
    optional: str = ""
    """It may have these too, and no others."""


_SIZE = "value band limit"

COLUMNS = {
    "year": Naming(["year"], optional="basis claim risk"),
    "date": Naming(["date"], optional="claim"),
    "lower": Naming(["from"], optional=_SIZE),
    "upper": Naming(["to"], optional=_SIZE),
    "band": Naming(["band"], optional="value risk"),
    "mean": Naming(["mean value", "mean", "asi"], optional="risk"),
    "premium": Naming(["premium"], optional="amount"),
    # "Policy No." is an identifier, and a bare "No." is a count only beside bands.
    "risks": Naming(["count risk", "count", "risks", "number"], optional="count number"),
    "sum_insured": Naming(["value"], optional="amount"),
    "size": Naming(["value"]),
    "segment": Naming(["segment"]),
    "paid": Naming(["paid"], optional="claim amount"),
    "outstanding": Naming(["outstanding"], optional="claim amount"),
    "id": Naming(["id", "number"], optional="id number claim"),
    "description": Naming(["description"], optional="claim"),
    "amount": Naming(["amount", "claim", "claim value"], optional="claim amount"),
    "loss": Naming(["amount", "claim"], optional="claim amount"),
    "frequency": Naming(["frequency"]),
    "return_period": Naming(["period"]),
    "factor": Naming(["factor"]),
    "rate": Naming(["rate"]),
    "exposure": Naming(["g"]),
}

# Columns that change the price go by their own name only; these words earn a warning.
LIKELY = {
    "attachment": "attachment|attach|deductible|ded|excess|xs|sir|retention|underlying|selbstbehalt"
    "|franchise|deducible|franquicia|franchigia|eigen risico",
    "limit": "limits?|limite|limiet|haftung|haftungslimit|deckungssumme|massimale|plafond",
    "share": "share|participation|coinsurance|signed line|line %|anteil|part|quote part"
    "|participacion|quota|aandeel",
    "curve": "curve|kurve|courbe|curva",
    "loss_ratio": "loss ratio|lr|elr|ulr|schadenquote|s p|siniestralidad|schaderatio",
    "claim_rate": "claims? rate|frequency|frequenz|frequence|frecuencia|frequenza|frequentie",
    "alae": "alae|expenses?|defen[cs]e",
}

CURRENCIES = (
    "eur|euros?|usd|gbp|chf|jpy|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|cny|inr|brl|mxn|zar|sgd|hkd"
    "|us\\$|[€$£¥₹]"
)
CURRENCY_HEADERS = "currency|ccy|curr?|w[aä]hrung|devise|moneda|divisa|valuta"
UNITS = {
    1e3: "k|000s?|tsd|tausend|thousands?|milliers|miles|migliaia|duizend|duizenden",
    1e6: "m|mn|mm|mio|mln|mill|millions?|millionen|millones|milioni|miljoen|miljoenen",
    1e9: "bn|mrd|mld|billions?|milliarden|milliards?|miliardi|miljard",
}
TOTALS = (
    "total|totals|totale|totaal|totaux|totales|sum|summe|gesamt|gesamtsumme|insgesamt|somme|suma"
    "|gesamtergebnis"
)
TOTAL_STEMS = (b"tot", b"sum", b"sam", b"som", b"all", b"erg")
"""Every label of a total has one of these in it."""
MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|maa|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mei|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "dec|dez|dic",
)
