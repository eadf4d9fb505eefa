"""Simulated exports: a row for each part, with its price, its lead time and its monthly demand.

`python -m benchmarks.histories` prints data/examples/history.csv.
"""

import numpy as np
import pandas as pd

_THINGS = """Bearing Seal Valve Relay Filter Gasket Sensor Coupling Hose Bush Contactor Damper
    Spring Nozzle Belt Switch Pump Actuator Lamp Bolt"""
_PLACES = "bogie door brake cab compressor pantograph gearbox cooling"


def _export(demand: np.ndarray, price: np.ndarray, lead_time: np.ndarray) -> pd.DataFrame:
    months = pd.period_range("2021-01", periods=demand.shape[1], freq="M").astype(str)
    parts = [f"P{number:05}" for number in range(1, len(demand) + 1)]
    terms = {"part": parts, "price": np.maximum(price.round(2), 0.01), "lead_time": lead_time}
    return pd.concat([pd.DataFrame(terms), pd.DataFrame(demand, columns=months)], axis=1)


def poisson(parts: int, months: int, seed: int) -> pd.DataFrame:
    """Steady demand, at rates from a few a decade to tens a month."""
    random = np.random.default_rng(seed)
    demand = random.poisson(random.lognormal(-1, 1.4, (parts, 1)), (parts, months))
    return _export(demand, random.lognormal(3, 1.7, parts), random.integers(0, 7, parts))


def lumpy(parts: int, months: int, seed: int, lead_times: int = 15) -> pd.DataFrame:
    """Demand in about one month in seven, in lumps that are largest for cheap parts."""
    random = np.random.default_rng(seed)
    price = random.lognormal(3, 1.9, parts)
    size = random.lognormal(1.6 - 0.35 * np.log(price), 0.9)[:, None]
    lumps = 1 + random.poisson(size * random.lognormal(-0.3, 0.8, (parts, months)))
    demand = lumps * (random.random((parts, months)) < random.beta(3, 18, (parts, 1)))
    return _export(demand, price, random.integers(0, lead_times + 1, parts))


def example() -> pd.DataFrame:
    """As an ERP system would give it, where today's level is a year's demand."""
    export, random = lumpy(160, 60, seed=1, lead_times=6), np.random.default_rng(1)
    level = np.ceil(12 * export.iloc[:, 3:].iloc[:, :36].mean(axis=1)).astype(int)
    on_order = random.binomial(level, 0.2)
    own = {
        "Description": [f"{a}, {b}" for b in _PLACES.split() for a in _THINGS.split()],
        "On hand": level - on_order,
        "On order": on_order,
        "Current stock level": level,
    }
    for at, (heading, cells) in zip((1, 4, 5, 6), own.items(), strict=True):
        export.insert(at, heading, cells)
    names = {"part": "Material", "price": "Price (€)", "lead_time": "Lead time (months)"}
    return export.rename(columns=names)


if __name__ == "__main__":
    print(example().to_csv(index=False), end="")
