"""The rows of a table that hold no data: more headings, units, rules and totals."""

import re

from sparelab.tables.cells import Cell, Row, as_label, as_text, is_blank, name_key
from sparelab.tables.dates import readings, undated
from sparelab.tables.headings import spellings
from sparelab.tables.table import Table
from sparelab.tables.units import unit_in_heading

_WORDS = (
    r"(?:grand |sub[ -]?|overall )?(?:totals?|result)|sum|(?:zwischen|gesamt)?(?:summe|ergebnis)"
    r"|gesamt|(?:eind|sub)?totaal|(?:sous-)?total(?: général| general)?|totale|razem|celkem|toplam"
)
_TOTAL = re.compile(
    rf"\**\s*(?:(?:{_WORDS})(?: for| of)?\b:? ?(?P<after>.*)|(?P<before>.*) (?:{_WORDS}):?)",
    re.IGNORECASE,
)


def total_of(cell: Cell) -> str | None:
    """What a cell such as `2023 Total` is the total of: "" for `Total`, None for other text."""
    match = _TOTAL.fullmatch(as_label(cell)[:200]) if isinstance(cell, str) else None
    return (match["after"] or match["before"] or "").strip() if match else None


def join_upper_headings(table: Table) -> None:
    """Complete a heading that is blank or a mere unit, or has its unit, in the row above."""
    if not table.above:
        return
    headings = list(table.headings)
    for at, (upper, own) in enumerate(zip(table.above[-1], headings, strict=True)):
        if not at or is_blank(upper) or readings(upper) or undated(upper):
            continue
        if is_blank(own):
            headings[at] = upper
        elif _is_unit(own) != _is_unit(upper) and not (readings(own) or undated(own)):
            name, unit = (upper, own) if _is_unit(own) else (own, upper)
            headings[at] = f"{as_label(name)} ({as_label(unit).strip('()[]')})"
    table.headings = tuple(headings)


def _is_unit(cell: Cell) -> bool:
    """`days` and `per year` are units, where `Day` and `Year` are headings of their own."""
    stated = unit_in_heading(as_label(cell))
    is_heading = as_label(cell).casefold() in (*spellings("date"), *spellings("year"))
    return bool(stated.unit) and not name_key(stated.rest) and not is_heading


def set_aside(table: Table, part: int) -> None:
    """Mark each row that holds no data, given the column that names the parts."""
    if len(table.rows) < 2:
        return
    _find_lower_headings(table, part)
    names = {row[part] for row in table.rows}
    suspects = {name for name in names if _is_no_name(name) or total_of(name) is not None}
    suspects.add(table.headings[part])
    labels: set[str] = set()
    for index, row in enumerate(table.rows):
        if row[part] not in suspects or index in table.asides:
            continue
        if row == table.headings or row in table.below:
            table.asides[index] = "repeated headings"
        elif all(re.fullmatch(r"[-=_:+ ]*", as_text(cell)) for cell in row):
            table.asides[index] = "dashes"
        elif _is_no_name(row[part]):
            if as_label(row[part]).startswith("*") or _leads_with_total(row):
                table.asides[index] = "totals"
        elif (subject := total_of(row[part])) is not None:
            # "Pumps total" is one if the table has pumps; "Total Quartz 9000" is an oil.
            if subject and not labels:
                labels = {as_label(cell) for cell in set().union(*table.rows)}
            if not subject or subject in labels or as_label(row[part])[:3].casefold() == "sub":
                table.asides[index] = "totals"
    table.overlong -= table.asides.keys()


def _is_no_name(cell: Cell) -> bool:
    return not as_label(cell).strip("*-=_:+ ")


def _leads_with_total(row: Row) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
    return any(total_of(text) == "" for text in texts) or (
        0 < len(texts) <= 2 and total_of(texts[-1]) is not None
    )


def _find_lower_headings(table: Table, part: int) -> None:
    """Rows without a part, right below the headings: units, or the months of a year above."""
    for index, row in enumerate(table.rows[:-1][:2]):
        if as_label(row[part]) not in ("", "-", as_label(table.headings[part])):
            return
        has_digits = any(re.search(r"\d(?!/)", as_text(cell)) for cell in row)
        splits = _splits_headings(table.headings, row)
        if index and (not splits or any(as_label(cell).isdigit() for cell in row)):
            return
        if has_digits and not splits:
            return
        table.below.append(row)
        table.asides[index] = "headings" if splits else "units"
        if index in table.overlong:
            table.overlong.clear()  # the upper row merely ends after its last year


def _splits_headings(upper: Row, lower: Row) -> bool:
    """Whether a heading stands over several cells of the row below, and either row has dates."""
    spans = any(
        not is_blank(lower[at]) and (is_blank(upper[at]) or upper[at] == upper[at - 1])
        for at in range(1, len(upper))
    )
    moments = (moment for cell in (*upper, *lower) for moment in readings(cell).values())
    return spans and any(moment.span != "period" for moment in moments)
