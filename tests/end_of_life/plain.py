"""A slow, direct solver: costs by quadrature from their definitions, and every order size tried."""

from functools import cache

import numpy as np
from hypothesis import strategies as st
from scipy.stats import poisson

from sparelab.models.end_of_life import Problem
from sparelab.models.end_of_life.forms import Shaped
from sparelab.models.end_of_life.periods import periods_of

TERMS = {
    "on_hand": 0,
    "unit_cost": 100,
    "setup_cost": 0,
    "holding_cost": 1,
    "shortage_penalty": 200,
    "outside_cost": 200,
    "outside_cost_decline": 0.01,
    "scrap_cost": 25,
    "discount_rate": 0.005,
}
FLEXIBILITIES = [f"{a}/{b}/{c}" for a in "DST" for b in (0, 1, 2, "inf") for c in "FZ"]

_nodes, _weights = np.polynomial.legendre.leggauss(48)
NODES, WEIGHTS = (_nodes + 1) / 2, _weights / 2


def small(**changes):
    defaults = {"demand_rates": (4, 3, 2, 1), "setup_cost": 60, "holding_cost": 8}
    return Problem(**TERMS | defaults | changes)


def base_case(**changes):
    demand = {"shape": "convex", "periods": 50, "total_demand": 500}
    return Shaped(**TERMS | demand | changes).problem()


@st.composite
def problems(draw, flexibility=None, falling=False):
    """Small problems. Round values and zeros make ties common."""

    def number(high):
        return draw(st.integers(0, 20)) * high / 20

    rates = [number(5) for _ in range(draw(st.integers(1, 5)))]
    unit_cost, holding_cost, discount_rate = number(10), number(2), number(0.2)
    scrap_cost = number(4) if falling else max(number(12) - 6, -unit_cost)
    return Problem(
        demand_rates=sorted(rates, reverse=True) if falling else rates,
        on_hand=draw(st.integers(0, 12)),
        unit_cost=unit_cost,
        setup_cost=number(10),
        holding_cost=holding_cost + falling * discount_rate * scrap_cost,
        shortage_penalty=number(40),
        outside_cost=number(30),
        outside_cost_decline=number(0.4),
        scrap_cost=scrap_cost,
        discount_rate=discount_rate,
        flexibility=flexibility or draw(st.sampled_from(FLEXIBILITIES)),
    )


def random_problem(seed, flexibility="D/inf/F"):
    """A problem in which ordering, continuing and stopping all compete."""
    rng = np.random.default_rng(seed)
    return Problem(
        demand_rates=rng.uniform(0.3, 5, 5).tolist(),
        on_hand=int(rng.integers(6)),
        unit_cost=rng.uniform(4, 8),
        setup_cost=rng.uniform(0, 6),
        holding_cost=rng.uniform(0.3, 1.5),
        shortage_penalty=rng.uniform(5, 30),
        outside_cost=rng.uniform(15, 25),
        outside_cost_decline=rng.uniform(0, 0.25),
        scrap_cost=rng.uniform(-3, 3),
        discount_rate=rng.uniform(0, 0.2),
        flexibility=flexibility,
    )


def period_costs(problem, k, top):
    """Holding and shortage cost by stock, and the outside cost, of period k, at time k."""
    rate, waits = problem.demand_rates[k], NODES
    weights = WEIGHTS * np.exp(-problem.discount_rate * waits)
    price = problem.outside_cost * np.exp(-problem.outside_cost_decline * (k + waits))
    stock = np.arange(top + 1)[:, None]
    in_stock = poisson.cdf(stock - 1, rate * waits)
    holding = problem.holding_cost * in_stock.cumsum(axis=0) @ weights
    empty = poisson.sf(stock - 1, rate * waits)
    shortage = rate * empty @ (weights * (problem.shortage_penalty + price))
    return holding, shortage, rate * weights @ price


def solvers_period_cost(problem, k, top):
    """C(k, y) as the solver has it."""
    _, (head,), slope = periods_of(problem)(k)
    stock, edge = np.arange(top + 1), len(head) - 1
    return head[np.minimum(stock, edge)] + slope * np.maximum(stock - edge, 0)


def equation_3_5(problem, k, stock, last):
    """The paper's reformulated period cost, with its final sum running to `last`."""
    rate, weights = problem.demand_rates[k], WEIGHTS * np.exp(-problem.discount_rate * NODES)
    price = problem.outside_cost * np.exp(-problem.outside_cost_decline * (k + NODES))
    held = sum(poisson.cdf(n, rate * NODES) for n in range(stock))
    spared = (problem.shortage_penalty + price) * poisson.cdf(last, rate * NODES)
    return weights @ (problem.holding_cost * held + rate * (problem.shortage_penalty - spared))


def transitions(rate, top):
    stock = np.arange(top + 1)
    taken = stock[:, None] - stock
    matrix = np.where(taken >= 0, poisson.pmf(stock, rate)[np.abs(taken)], 0)
    matrix[:, 0] = poisson.sf(stock - 1, rate)
    return matrix


class Plain:
    """The recursion over (period, orders left), with a vector over stock for each."""

    def __init__(self, problem, top=None):
        total = sum(problem.demand_rates)
        self.problem, self.periods = problem, len(problem.demand_rates)
        self.top = top or max(problem.on_hand, int(total + 8 * total**0.5 + 15))
        self.stock = np.arange(self.top + 1)
        costs = [period_costs(problem, k, self.top) for k in range(self.periods)]
        self.holding, self.shortage, self.outside = map(np.array, zip(*costs, strict=True))
        self.running = self.holding + self.shortage
        self.moves = [transitions(rate, self.top) for rate in problem.demand_rates]

    def stopping(self, k):
        discounts = np.exp(-self.problem.discount_rate * np.arange(self.periods - k))
        return self.problem.scrap_cost * self.stock + discounts @ self.outside[k:]

    def choices(self, end=None):
        """A function from (period, orders left) to the cost of each open action, by stock."""
        problem = self.problem
        stopping, _, first_order = problem.flexibility.split("/")
        end = self.periods if end is None else end
        size = self.stock - self.stock[:, None]
        price = np.where(size > 0, problem.setup_cost + problem.unit_cost * size, np.inf)

        @cache
        def going_on(k, left):
            future = np.min(list(costs(k + 1, left).values()), axis=0)
            return self.running[k] + np.exp(-problem.discount_rate) * self.moves[k] @ future

        def costs(k, left):
            if k == end:
                return {"stop": self.stopping(k)}
            found = {"stop": self.stopping(k)} if stopping == "D" else {}
            found["continue"] = going_on(k, 0 if (k, first_order) == (0, "Z") else left)
            if left:
                found["order"] = (price + going_on(k, left - 1)).min(axis=1)
            return found

        return costs

    def values(self):
        """V(0, x) for every x."""
        stopping, orders, _ = self.problem.flexibility.split("/")
        ends = range(self.periods + 1) if stopping == "S" else [self.periods]
        firsts = [self.choices(end)(0, float(orders)) for end in ends]
        return np.min([cost for first in firsts for cost in first.values()], axis=0)

    def cost(self):
        return self.values()[self.problem.on_hand]

    def cost_of(self, decide):
        """The cost of `decide(period, stock)`, summed over every path of the stock."""
        problem = self.problem

        @cache
        def cost(k, stock):
            quantity = decide(k, stock) if k < self.periods else -1
            if quantity < 0:
                return self.stopping(k)[stock]
            after = stock + quantity
            future = sum(self.moves[k][after, x] * cost(k + 1, x) for x in range(after + 1))
            buying = problem.setup_cost * (quantity > 0) + problem.unit_cost * quantity
            return buying + self.running[k, after] + np.exp(-problem.discount_rate) * future

        return cost(0, problem.on_hand)


def switching_cost(problem, time, top):
    """Equation 3.6, C(x, τ) for x = 0, ..., top, by quadrature over pieces of constant rate."""
    periods, stock = len(problem.demand_rates), np.arange(top + 1)[:, None]
    totals = np.append(0, np.cumsum(problem.demand_rates))
    edges = np.unique([*range(periods + 1), time])
    lengths = np.diff(edges)[:, None]
    times = (edges[:-1, None] + lengths * NODES[None]).ravel()
    weights = (lengths * WEIGHTS).ravel() * np.exp(-problem.discount_rate * times)
    rates = np.array(problem.demand_rates)[np.minimum(times.astype(int), periods - 1)]
    price = problem.outside_cost * np.exp(-problem.outside_cost_decline * times)

    def in_stock(at):
        return poisson.cdf(stock - 1, np.interp(at, range(periods + 1), totals))

    served = in_stock(times)
    before = problem.holding_cost * served.cumsum(axis=0)
    before += (1 - served) * rates * (problem.shortage_penalty + price)
    scrap = problem.scrap_cost * np.exp(-problem.discount_rate * time) * in_stock(time).cumsum()
    return np.where(times < time, before, rates * price) @ weights + scrap
