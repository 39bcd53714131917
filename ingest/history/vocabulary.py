"""The headers and values that histories use. Add to these lists freely.

Headers are written as `squash` leaves them. Values are patterns for a whole cell, in lower case.
"""

# For each role, groups of headers, best first. A catalogue's names for sku and location count as well.
HEADERS = {
    "sku": ["uniqueid lineitemsku productsku variantsku matnr itemnbr seriesid"],
    "location": ["storenbr shop shopid outlet outletid werks lager"],
    "date": [
        "date ds datum fecha data postingdate budat buchungsdatum effectivedate dates",
        "orderdate invoicedate salesdate saledate transactiondate dateofsale bestelldatum rechnungsdatum "
        "datedecommande datedevente movementdate issuedate",
        "createdat timestamp datetime day period yearmonth yearweek weekstart weekstarting weekending tag jour",
        "week weekno weeknumber kw woche semaine semana",
        "month monat mois mes",
    ],
    "quantity": [
        "quantity qty lineitemquantity menge quantite qte cantidad quantidade qtd quantita aantal anzahl y demand "
        "unitssold quantitysold qtysold soldquantity soldqty salesquantity salesqty salesunits unitsales outqty "
        "qtyout quantityout",
        "orderquantity orderqty orderedquantity orderedqty quantityordered qtyordered orderdemand demandqty "
        "demandquantity usage consumption verbrauch absatz issued issues issuedqty issuedquantity qtyissued "
        "quantityissued qtyinunitofentry quantitydone qtydone",
        "units sold pieces pcs stuck shipped shippedquantity shippedqty quantityshipped qtyshipped deliveredquantity "
        "invoicedquantity out",
    ],
    "received": ["inqty qtyin quantityin"],
    "in_stock": ["instock isinstock"],
    "year": ["year jahr annee ano yr calendaryear kalenderjahr"],
    "month": ["month monat mois mes"],
    "unit": ["unit uom stockuom unitofmeasure unitofmeasurecode baseunit baseunitofmeasure unitofentry meins bun eun "
             "einheit mengeneinheit unite unitedemesure unidad unidade unitname"],
    "variant": ["variantcode variantencode codevariante"],
    "cancelled": ["cancelledat canceledat cancelledon canceledon cancellationdate"],
}  # fmt: skip
# Units in some files and money in others.
UNITS_OR_MONEY = "sales ventes ventas vendas weeklysales dailysales monthlysales"
BARE_IDS = "id no nr number ref reference # code"
# The units that may follow a quantity's header, as in Quantity (kg).
COUNTING_UNITS = "units|unit|pcs|pieces|ea|each|kg|stk|base"

MONEY = (
    r"¤|\b(?:values?|amounts?|revenues?|turnover|prices?|costs?|margin|profit|usd|eur|gbp|chf|umsatz|wert|betrag|"
    r"preis|montant|prix|importe|precio|valor|dmbtr)\b"
)
# Words beside a period that make its column something other than demand.
NOT_DEMAND = (
    rf"{MONEY}|\b(?:total|sum|ytd|cumulative|normali[sz]ed|forecast|fcst|budget|plan|target|stock|inventory|balance|"
    r"average|avg|mean|share|growth|last|purchases?|receipts?|received|returns?)\b|%"
)
QUANTITY_WORDS = r"\b(?:qty|quantity|units|demand|sold|usage|consumption|issues|pcs|menge|absatz)\b"
# A header with one of these words names the year of a row, if its cells are years and no other word says otherwise.
YEAR_WORDS = r"\b(?:year|yr|fy|fiscal|\w*jahr|ann[eé]e|exercice|a[nñ]o|ejercicio|exerc[ií]cio)\b"
OTHER_YEARS = r"model|launch|intro|vintage|birth|buil[dt]|bau|manufact|releas|publi|per\b|last|prior|previous|to date"
FISCAL = r"fiscal|financial|\bfy|\bgj|gesch[aä]e?ft|wirtschaft|exercice|ejercicio|exerc[ií]cio"
YEAR = r"(?:[cf]y|gj)?[ '-]?((?:19|20)?[0-9]{2})(?:\.0|\s*[/-]\s*(?:19|20)?[0-9]{2})?"
CALENDAR_HEADERS = (
    "year quarter month week day hour time weekday weekdayname dayofweek dayofmonth dayofyear weekofyear weekno "
    "weeknumber monthname holiday isholiday weekend isweekend jahr monat woche kw tag wochentag annee mois semaine "
    "jour index unnamed0 row"
)
TOTAL = (
    r"\W*(?:(?:grand |sub-? ?|row )?totals?|sum|summe|gesamt(?:summe|ergebnis)?|totale|total general|total général|"
    r"all items)(?: (?:units|qty|quantity|sales|sold|demand|\d{4}))?\W*"
)
MAY_BE_TOTAL = r".*\b(?:(?:sub)?totals?|sum|summe|zwischensumme|gesamt|ergebnis|all)\b.*"
OPENING = r"\W*(?:opening|closing)(?: balance| stock)?\W*"

# Columns that say what kind of movement a line is.
KIND_HEADERS = (
    "entrytype itemledgerentrytype vouchertype movementtype movetype mvt mvtype bwart bewegungsart buchungsart "
    "postenart transactiontype transtype txntype operationtype movement typedemouvement tipodemovimiento "
    "tipodemovimento"
)
LOOSE_KIND_HEADERS = "type kind typ tipo art direction documenttype doctype ordertype linetype measure metric keyfigure"
SALE = (
    r"actuals?|demand|"
    r"sales?|sold|issues?|issued|goods issue|out|outbound|outgoing|shipments?|delivery(?: note| orders?)?|"
    r"(?:sales |pos )?invoice|sales (?:order|shipment)|(?:assembly )?consumption|usage|verkauf|verbrauch|abgang|"
    r"warenausgang|vente|sortie|venta|salida|venda|saída"
)
RETURN = (
    r"(?:sales |customer )?returns?(?: receipt)?|refund|credit (?:note|memo)|sales credit memo|cancell?ation|"
    r"retoure?|gutschrift|storno|avoir|devolución|devolução"
)
NOT_A_SALE = (
    r"purchases?(?: .*)?|(?:goods )?receipts?|received|in|inbound|incoming|restock|(?:.* )?transfers?(?: .*)?|"
    r".*adj(?:ustment|mt)s?\.?|scrap|write-? ?off|(?:assembly )?output|production|stock (?:entry|reconciliation|count)|"
    r"forecast|budget|revenue|on hand|inventory|"
    r"opening(?: .*)?|einkauf|zugang|wareneingang|umlagerung|inventur|achat|entrée|transfert|compra|entrada|traspaso"
)
# SAP's movement types for issues to cost centres, projects, orders and customers, with their reversals and returns.
SAP_SALE = r"2[0268][12]|60[12]|65[1-4]"

STATUS_HEADERS = "status state orderstatus linestatus statut etat estado"
NOT_DONE = (
    r"cancell?ed|cancel|void(?:ed)?|draft|new|waiting(?: .*)?|(?:partially )?available|assigned|ready|staging|failed|"
    r"rejected|quot(?:e|ation)|returned|refunded|storniert|abgebrochen|entwurf|annulée?|brouillon|cancelad[oa]"
)
# The two ends of a stock move, as their headers start.
MOVE_ENDS = [("from", "to"), ("source", "destination"), ("von", "nach")]
CUSTOMER = r"(?:.*/)?\s*(?:customers?|kunden?|clients?|clientes?)"
