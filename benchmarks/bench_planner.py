"""The `sparelab` command on whole parts lists, by the wall clock, start-up included."""

import csv
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from openpyxl import Workbook

from benchmarks.harness import Row, Timed, timed
from sparelab.tables.limits import MAX_FILE_BYTES, MAX_PARTS_ROWS

PARTS = 5_000
Rows = list[dict[str, object]]


def contract(random: Random) -> Rows:
    systems = random.choice([3, 9, 27])
    return [
        {
            "periods": 50,
            "systems": systems,
            "allowed_long_downs": systems * random.randint(1, 3) // 3,
            "failure_probability": random.uniform(0.01, 0.1),
            "holding_cost": 10 ** random.uniform(-1, 1),
            "emergency_cost": 10,
            "penalty_cost": 100,
        }
    ]


def transshipment(random: Random) -> Rows:
    return [
        {
            "location": location,
            "stock": random.randint(3, 6),
            "demand_rate": random.uniform(0.5, 2.5),
            "repair_rate": 1 / 3,
            "transshipment_cost": random.uniform(2, 5),
            "emergency_cost": random.uniform(10, 25),
        }
        for location in ("north", "south")
    ]


def maintenance(random: Random) -> Rows:
    """Unlimited delays throughout, which is the slowest of the three."""
    return [
        {
            "planned_demand": random.randint(5, 25),
            "unplanned_rate": random.uniform(1, 5),
            "holding_cost": 1,
            "planned_delay_cost": random.uniform(1, 5),
            "unplanned_delay_cost": random.uniform(10, 50),
            "delays": "unlimited",
            "periods": random.choice([5, 25, ""]),
        }
    ]


def end_of_life(random: Random) -> Rows:
    return [
        {
            "periods": random.choice([50, 100]),
            "total_demand": random.uniform(450, 550),
            "demand_decay": random.uniform(0.9, 1),
            "on_hand": random.choice([0, 100, 250]),
            "unit_cost": 100,
            "setup_cost": random.choice([0, 1000, 5000]),
            "holding_cost": 1,
            "shortage_penalty": random.uniform(200, 1000),
            "outside_cost": 200,
            "outside_cost_decline": random.uniform(0, 0.01),
            "scrap_cost": random.uniform(-25, 25),
            "discount_rate": random.uniform(0, 0.005),
        }
    ]


def write_list(path: Path, draw: Callable[[Random], Rows], parts: int, **fixed: object) -> Path:
    random = Random(0)
    rows = [{"part": f"P{n}"} | row | fixed for n in range(parts) for row in draw(random)]
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_long_workbook(path: Path, rows: int) -> Path:
    """Written as XML, because openpyxl would take longer than all the measurements."""
    empty = BytesIO()
    Workbook().save(empty)
    cells = "".join(f'<c t="n"><v>{value}</v></c>' for value in range(8))
    sheet = f"<worksheet><sheetData>{f'<row>{cells}</row>' * rows}</sheetData></worksheet>"
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return path


def command(*arguments: object, says: str, status: int = 0, repeats: int = 1) -> Timed[None]:
    """Time the command, and stop if it does not do what is being timed."""

    def work() -> None:
        line = [sys.executable, "-m", "sparelab", *map(str, arguments)]
        done = subprocess.run(line, capture_output=True, encoding="utf-8", check=False)
        if done.returncode != status or says not in done.stdout + done.stderr:
            raise AssertionError(f"{line} ended with {done.returncode}: {done.stderr[-500:]}")

    return timed(work, repeats=repeats, clock=time.perf_counter, memory=False)


def solving(folder: Path, draw: Callable[[Random], Rows], parts: int) -> Timed[None]:
    path = write_list(folder / "parts.csv", draw, parts)
    output = folder / "out.csv"
    return command("solve", draw.__name__, path, "-o", output, says=f"Solved {parts:,} part")


def refusals(folder: Path) -> Iterator[Row]:
    heavy, long = folder / "heavy.csv", folder / "long.csv"
    with heavy.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    long.write_text("part\n" + "P1,50,9,3,0.05,1,10,100\n" * 2 * MAX_PARTS_ROWS)
    for work, path, status in (
        ("a file past the size limit", heavy, 2),
        ("a CSV file past the row limit", long, 2),
        ("a workbook past the row limit", write_long_workbook(folder / "long.xlsx", 10**6), 2),
        ("a part past the state limit", write_list(folder / "p.csv", contract, 1, periods=1e9), 1),
    ):
        refusal = command("solve", "contract", path, says="limit", status=status, repeats=2)
        yield Row(f"refusing {work}", refusal, target_seconds=2)


def run() -> Iterator[Row]:
    for arguments in (["--help"], ["solve", "--help"], ["solve", "repair", "--help"]):
        answer = command(*arguments, says="Usage", repeats=5)
        yield Row(
            f"sparelab {' '.join(arguments)}",
            answer,
            target_seconds=1 if "repair" in arguments else 0.5,
        )
    with TemporaryDirectory() as name:
        folder = Path(name)
        yield from refusals(folder)
        for draw, target in (
            (contract, 30),
            (transshipment, 30),
            (maintenance, 30),
            (end_of_life, 120),
        ):
            solving(folder, draw, 2)  # compiles whatever is not cached yet
            work = f"{draw.__name__}, {PARTS:,} different parts"
            yield Row(work, solving(folder, draw, PARTS), target_seconds=target)
        work = f"contract, ten times the rows: {10 * PARTS:,} different parts"
        yield Row(work, solving(folder, contract, 10 * PARTS))
