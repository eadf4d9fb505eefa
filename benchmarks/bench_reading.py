"""Reading and fitting a history at two sizes, beside a few lines of pandas that check nothing."""

import csv
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pandas as pd
from openpyxl import Workbook

from benchmarks.harness import Row, Timed, require_agreement, timed
from sparelab.planner.history.fitting import History, fit_history
from sparelab.tables.messages import Messages
from sparelab.tables.table import Reading

MONTHS = [f"{2019 + month // 12}-{month % 12 + 1:02}" for month in range(60)]
# Ten times the cells may take this many times as long.
GROWTH = 13
Rows = Iterator[list[object]]


def by_column(cells: int) -> Rows:
    random = Random(0)
    yield ["Material", "Price", *MONTHS]
    for part in range(cells // (len(MONTHS) + 2)):
        yield [f"P{part}", 12.5, *random.choices([0, 0, 0, 1, 2, 9], k=len(MONTHS))]


def ledger(cells: int) -> Rows:
    random, rows = Random(0), cells // 6
    yield ["Material", "Document", "Movement Type", "Posting Date", "Quantity", "BUn"]
    for number in range(rows):
        day = date(2019, 1, 1) + timedelta(number * 1826 // rows)
        kind, quantity = random.choice([(261, -1), (261, -2), (261, -9), (101, 20)])
        yield [f"P{random.randrange(rows // 50)}", number, kind, f"{day}", quantity, "EA"]


def write(path: Path, rows: Rows) -> Path:
    if path.suffix == ".xlsx":
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)
    else:
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return path


def ours(path: Path, **options: object) -> float:
    fits = fit_history(History(path, **options), Reading(), Messages())
    return sum(fit.mean for fit in fits.by_key.values())


def summed_means(table: pd.DataFrame) -> float:
    fits = pd.DataFrame({"mean": table.mean(axis=1), "variance": table.var(axis=1)})
    return fits["mean"].sum()


def pandas_by_column(path: Path) -> float:
    frame = pd.read_excel(path) if path.suffix == ".xlsx" else pd.read_csv(path)
    return summed_means(frame[MONTHS])


def pandas_ledger(path: Path) -> float:
    frame = pd.read_csv(path, parse_dates=["Posting Date"]).query("`Movement Type` == 261")
    month = frame["Posting Date"].dt.to_period("M")
    table = -frame.groupby(["Material", month])["Quantity"].sum().unstack(fill_value=0)
    return summed_means(table)


def two_sizes(
    work: str,
    path: Path,
    rows: Callable[[int], Rows],
    cells: int,
    read: Callable[[Path], float],
    peer: Callable[[Path], float],
) -> Iterator[Row]:
    small: Timed | None = None
    for size in (cells, 10 * cells):
        write(path, rows(size))
        mine = timed(partial(read, path), repeats=2, memory=small is None)
        theirs = timed(partial(peer, path), repeats=2, memory=small is None)
        require_agreement(mine.answer, theirs.answer)
        target = GROWTH * small.seconds if small else None
        yield Row(f"{work}, {size:,} cells", mine, theirs, "pandas", target_seconds=target)
        small = mine


def run() -> Iterator[Row]:
    issues = partial(ours, where=["Movement Type=261"], issues="negative")
    with TemporaryDirectory() as name:
        text, book = Path(name, "history.csv"), Path(name, "history.xlsx")
        yield from two_sizes("months as columns", text, by_column, 150_000, ours, pandas_by_column)
        yield from two_sizes("the same in xlsx", book, by_column, 30_000, ours, pandas_by_column)
        yield from two_sizes("a ledger of movements", text, ledger, 150_000, issues, pandas_ledger)
