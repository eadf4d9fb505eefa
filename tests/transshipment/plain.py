"""The model written straight from the paper, with no thought for speed."""

from fractions import Fraction
from itertools import product

import numpy as np

EMERGENCY = -1


def states(problem):
    return list(product(*(range(location.stock + 1) for location in problem.locations)))


def moved(state, shelf, step):
    return tuple(parts + step * (index == shelf) for index, parts in enumerate(state))


def outcome(problem, state, here, source):
    """The cost of meeting a demand at `here` from `source`, and the state that follows."""
    location = problem.locations[here]
    if source == EMERGENCY:
        return location.emergency_cost, state
    cost = location.transshipment_cost
    cost = cost[source] if isinstance(cost, tuple) else cost
    return (0 if source == here else cost), moved(state, source, -1)


def any_source(state, here):
    return [shelf for shelf, parts in enumerate(state) if parts] + [EMERGENCY]


def holding_back(levels):
    """The sources that a hold-back policy with these levels may choose from."""

    def allowed(state, here):
        if state[here]:
            return [here]
        return [shelf for shelf, parts in enumerate(state) if parts > levels[shelf]] or [EMERGENCY]

    return allowed


def servers_busy(problem, state, shelf):
    waiting = problem.locations[shelf].stock - state[shelf]
    return min(waiting, 1) if problem.repair_capacity == "single" else waiting


def chain(problem, rule, number=float):
    """The generator and the cost rates of `rule[state, here]`."""
    index = {state: row for row, state in enumerate(states(problem))}
    generator = np.full((len(index), len(index)), number(0))
    cost_rates = np.full(len(index), number(0))
    for (state, row), (here, location) in product(index.items(), enumerate(problem.locations)):
        cost, after = outcome(problem, state, here, rule[state, here])
        cost_rates[row] += number(location.demand_rate) * number(cost)
        if after != state:
            generator[row, index[after]] += number(location.demand_rate)
        if busy := servers_busy(problem, state, here):
            generator[row, index[moved(state, here, 1)]] += busy * number(location.repair_rate)
    return generator - np.diag(generator.sum(axis=1)), cost_rates


def gauss(matrix, right):
    rows = np.column_stack([matrix, right])
    for column in range(len(rows)):
        pivot = column + np.flatnonzero(rows[column:, column])[0]
        rows[[column, pivot]] = rows[[pivot, column]]
        rows[column] /= rows[column, column]
        for row in set(np.flatnonzero(rows[:, column])) - {column}:
            rows[row] -= rows[row, column] * rows[column]
    return rows[:, -1]


def evaluate(problem, rule, number=float):
    """The long-run cost, and the values relative to empty shelves."""
    generator, cost_rates = chain(problem, rule, number)
    generator[:, 0] = number(-1)
    cost, *values = (gauss if number is Fraction else np.linalg.solve)(-generator, cost_rates)
    return cost, dict(zip(states(problem), [0, *values], strict=True))


def decisions(problem):
    return list(product(states(problem), range(len(problem.locations))))


def rule_of(problem, policy):
    return {(state, here): int(policy.source[here][state]) for state, here in decisions(problem)}


def prices(problem, values, state, here, allowed=any_source, number=float):
    outcomes = {source: outcome(problem, state, here, source) for source in allowed(state, here)}
    return {source: number(cost) + values[after] for source, (cost, after) in outcomes.items()}


def optimum(problem, allowed=any_source, number=float):
    """Policy iteration; with `number=Fraction`, in exact arithmetic."""
    rule = {decision: allowed(*decision)[0] for decision in decisions(problem)}
    while True:
        cost, values = evaluate(problem, rule, number)
        before, tie = dict(rule), 0 if number is Fraction else 1e-10
        for decision, current in before.items():
            price = prices(problem, values, *decision, allowed, number)
            if min(price.values()) < price[current] - tie:
                rule[decision] = min(price, key=price.get)
        if rule == before:
            return float(cost), values


def brute_force(problem):
    """The least cost over every stationary policy."""
    choices = product(*(any_source(*decision) for decision in decisions(problem)))
    rules = (dict(zip(decisions(problem), choice, strict=True)) for choice in choices)
    return min(evaluate(problem, rule)[0] for rule in rules)


def value_functions(problem, events):
    """V_1, V_2, ... of the paper's recursion (1), as arrays over the shelves."""
    single = problem.repair_capacity == "single"
    capacity = [1 if single else location.stock for location in problem.locations]
    rate = sum(
        location.demand_rate + servers * location.repair_rate
        for location, servers in zip(problem.locations, capacity, strict=True)
    )
    values = dict.fromkeys(states(problem), 0.0)

    def step(state, here):
        location, busy = problem.locations[here], servers_busy(problem, state, here)
        repair = busy * values.get(moved(state, here, 1), 0)
        repair += (capacity[here] - busy) * values[state]
        demand = min(prices(problem, values, state, here).values())
        return location.repair_rate * repair + location.demand_rate * demand

    for _ in range(events):
        values = {x: sum(step(x, here) for here in range(len(x))) / rate for x in values}
        yield as_array(problem, values)


def as_array(problem, values):
    return np.reshape(list(values.values()), [owned + 1 for owned in problem.stock])


def erlang_loss(servers, load):
    loss = 1.0
    for server in range(1, servers + 1):
        loss = load * loss / (server + load * loss)
    return loss
