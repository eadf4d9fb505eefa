"""The headings under which ERP systems, forecasting tools and people write each column."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from sparelab.tables.cells import Cell, Row, as_label, as_text, is_blank, name_key
from sparelab.tables.units import unit_in_heading

ROWS_ABOVE_HEADINGS = 100

# Where a file has several of a column's headings, the first of them counts.
_SYNONYMS = {
    "part": """partnumber partno partnr partid sku itemcode item itemnumber material uniqueid
        materialnumber materialno materialnr materialcode materialid matnr materialnummer partcode
        partnum partref pn skuid skucode skunumber itemno itemnr itemid itemref itemrefno stockcode
        stocknumber stockno nsn articlenumber articleno articlecode article artikelnummer artikelnr
        artikel teilenummer productcode productid productnumber productno internalreference
        defaultcode productvariant product sparepart seriesid seriesname rowlabels""",
    "date": """month week period day quarter orderdate postingdate ds pstngdate budat buchungsdatum
        transactiondate txndate movementdate issuedate dateissued demanddate salesdate saledate
        invoicedate effectivedate shipdate documentdate docdate datum fecha datetime timestamp
        postingdatetime yearmonth monthyear yearweek calendarmonth calendarweek calendaryearmonth
        calendaryearweek weekstart weekstarting weekending weeknumber weekno wk kw monthnumber
        monthno monthname monat maand qtr fiscalperiod postingperiod yearperiod
        fiscalyearperiod""",
    "year": "yr calendaryear jahr jaar annee année año anno rok fiscalyear financialyear fy",
    "quantity": """qty demand sales usage consumption units y menge quantityissued qtyissued
        issuedquantity issuedqty issuequantity issueqty issues issued outqty qtyout quantityout
        outquantity out outgoing outward abgang verbrauch qtychange actualqty stockqty
        qtyinunitofentry qtyinunofentry quantityinune qtyinune quantitydone qtydone done productqty
        demandqty demandquantity quantityused qtyused used quantitysold qtysold unitssold
        salesqty quantite quantité cantidad aantal""",
    "receipts": """inqty qtyin quantityin inquantity in incoming inward received receiptqty
        receivedqty qtyreceived quantityreceived zugang""",
    "returns": "returned returnqty returnedqty qtyreturned quantityreturned returnquantity",
    "unit_of_measure": """uom bun baseunitofmeasure baseunit baseuom stockuom stockunit meins eun
        unitofentry productuom mengeneinheit einheit um unit units""",
    "location": "plant site warehouse depot werk",
    "description": """materialdescription itemdescription partdescription productdescription
        itemname partname productname materialname desc descr shorttext materialkurztext
        bezeichnung omschrijving name""",
    "price": """unitprice priceeach unitcost costprice purchaseprice standardprice standardcost
        stdprice stdcost movingaverageprice movingavgprice movingprice averagecost avgcost
        valuationrate itemprice itemcost partprice costeach preis stückpreis prijs prix precio""",
    "currency": "crcy curr ccy currencycode currencykey waers währung valuta devise moneda",
    "on_hand": """stockonhand quantityonhand qtyonhand onhandqty onhandquantity onhandstock soh qoh
        instock qtyinstock currentstock unrestricted unrestrictedstock unrestricteduse
        lagerbestand""",
    "on_order": """stockonorder quantityonorder qtyonorder onorderqty onorderquantity onorderstock
        openorders openorderqty openpoqty openpoquantity duesin""",
    "current_stock_level": """currentlevel currentbasestock orderuptolevel maximumstocklevel
        maxstocklevel maximumstock maxstock""",
    "criticality": "criticalityweight",
}
_DURATIONS = ("periods", "lead_time")
_RATES = (
    *("holding_cost", "backorder_cost", "_delay_cost", "_rate", "_variance", "_decline"),
    *("planned_demand", "quantity"),
)
_FILLER = re.compile(
    r"[(\[][^()\[\]]*[)\]]|(?:\b(?:per|pro) |/ ?)(?:unit|part|piece|item|pc|ea|period)\b"
    r"|(?:\bin )?\b(?:eur|usd|gbp|chf)\b"
)


def is_duration(name: str) -> bool:
    """Whether the column `name` counts periods."""
    return name in _DURATIONS


def is_rate(name: str) -> bool:
    """Whether the column `name` doubles when the period does."""
    return name.endswith(_RATES)


def spellings(name: str) -> list[str]:
    """The keys of the headings that stand for `name`, best first."""
    return [name_key(name), *_SYNONYMS.get(name, "").split()]


@lru_cache(maxsize=2**14)
def bare_key(heading: Cell, *, timed: bool) -> str:
    """The key of `Price EUR` without its currency, and if `timed` that of `Lead time in days`."""
    stated = unit_in_heading(as_text(heading))
    return "" if stated.unit and not timed else name_key(_FILLER.sub("", stated.rest))


@dataclass(frozen=True)
class Choice:
    """One `--column NAME=HEADING`. A blank heading says that no column holds NAME."""

    text: str
    name: str
    heading: str

    @classmethod
    def parse(cls, text: str) -> "Choice":
        """Read the option. NAME may bring a unit, as in `lead_time (days)=LT`."""
        name, equals, heading = (piece.strip() for piece in text.partition("="))
        if not (name and equals):
            raise ValueError(f"--column {text}: it needs the form NAME=HEADING")
        return cls(text, name, heading.strip('"'))

    def among(self, names: Iterable[str]) -> str | None:
        """The one of `names` that is meant."""
        keys = (name_key(self.name), bare_key(self.name, timed=True))
        return next((name for name in names if name_key(name) in keys), None)


def places_of(heading: str, headings: Sequence[Cell]) -> list[int]:
    """Where a heading that the user typed stands. `#3` is the third column."""
    labels = [as_label(each) for each in headings]
    exact = [at for at, label in enumerate(labels) if label.casefold() == heading.casefold()]
    if not exact and re.fullmatch(r"#\d+", heading):
        return [at for at in range(len(labels)) if at + 1 == int(heading[1:])]
    key = name_key(heading)
    return exact or [at for at, label in enumerate(labels) if key and name_key(label) == key]


@dataclass(frozen=True)
class HeadingRow:
    """A row that may be the headings, with the number of its known names and filled cells."""

    index: int = 0
    known: int = 0
    filled: int = 0

    @property
    def score(self) -> tuple[int, int]:
        """How well a separator splits the file."""
        return self.known, self.filled


def known_headings(names: Collection[str], choices: Iterable[Choice]) -> dict[str, str]:
    """The name for which each key stands."""
    keys = {key: name for name in names for key in spellings(name) if key != "y"}  # or Yes
    keys |= {name_key(name): name for name in names}
    chosen = {name_key(choice.heading): choice.among(names) for choice in choices}
    return keys | {key: name for key, name in chosen.items() if key and name}


def find_heading_row(rows: Iterable[Row], keys: dict[str, str]) -> HeadingRow:
    """The first row with the most known names. A title is narrow, and so loses a tie."""
    candidates: list[HeadingRow] = []
    for index, row in enumerate(islice(rows, ROWS_ABOVE_HEADINGS)):
        filled = [cell for cell in row if not is_blank(cell)]
        names = [keys.get(name_key(cell)) if isinstance(cell, str) else None for cell in filled]
        known = set(names) - {None}
        # Export details such as "Period: 2024" use our words too, but never alone name a table.
        count = len(known) if "part" in known or len(known) > 1 else 0
        # Nor does "Material" or "Item" as a value in a row of data.
        below_table = bool(candidates) and candidates[-1].filled >= len(filled)
        if count == 1 and below_table and not names[0]:
            count = 0
        candidates.append(HeadingRow(index, count, len(filled)))
    wide = max(2, max((row.filled for row in candidates), default=0) / 2)
    return max(
        candidates,
        key=lambda row: (row.known, row.filled >= (2 if row.known else wide)),
        default=HeadingRow(),
    )
