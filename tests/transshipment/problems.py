"""The paper's examples, and random problems."""

import numpy as np
from hypothesis import strategies as st

from sparelab.models.transshipment import Location, Problem


def network(stock, demand, repair, lateral, emergency, capacity="ample", holding=None):
    """A problem from a list for each field; a single number stands for every location."""
    columns = [
        values if isinstance(values, list | tuple) else [values] * len(stock)
        for values in (stock, demand, repair, lateral, emergency, holding)
    ]
    rows = [
        dict(zip(Location.model_fields, row, strict=True)) for row in zip(*columns, strict=True)
    ]
    return Problem(locations=rows, repair_capacity=capacity)


EXAMPLE_1 = network([4, 4], [2, 1], 1 / 3, [5, 2], [25, 10])
EXAMPLE_2 = network([4, 4], [2, 1], 1 / 3, [5, 4], [25, 20])
EXAMPLE_3 = network([1, 2], 1, [1 / 3, 1], [175, 10], [1000, 10])
THREE = network([2, 3, 1], [1.5, 2, 0.5], [1, 0.7, 2], [(0, 2, 6), 3, (9, 1, 0)], [12, 7, 30])


@st.composite
def round_problems(draw, locations=(1, 2, 3), most_stock=3):
    """Small whole numbers, so that zeros and ties are common. No cost is bound by another."""
    count = draw(st.sampled_from(locations))

    def each(strategy):
        return draw(st.lists(strategy, min_size=count, max_size=count))

    cost = st.integers(0, 6)
    return network(
        each(st.integers(0, most_stock)),
        each(st.sampled_from([1, 0, 0.5, 2, 4])),
        each(st.sampled_from([1, 0.5, 2])),
        each(cost | st.tuples(*[cost] * count)),
        each(st.integers(0, 12)),
        draw(st.sampled_from(["ample", "single"])),
    )


def random_problem(seed, *, locations=2, most_stock=5, capacity="ample", equal_repair=True):
    """A problem inside the paper's assumptions, in which ties have no chance."""
    generator = np.random.default_rng(seed)
    stock = generator.integers(1, most_stock + 1, locations)
    repair = generator.uniform(0.3, 2, 1 if equal_repair else locations) * np.ones(locations)
    demand = generator.uniform(0.2, 1.6, locations) * repair * (stock if capacity == "ample" else 1)
    emergency = 10 ** generator.uniform(0.5, 1.7, locations)
    lateral = emergency * generator.uniform(0, 1, locations) ** 2
    return network(*(v.tolist() for v in (stock, demand, repair, lateral, emergency)), capacity)
