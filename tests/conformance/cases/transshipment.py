from sparelab.conformance import Case
from tests.transshipment.plain import erlang_loss
from tests.transshipment.problems import EXAMPLE_1, EXAMPLE_3, THREE, network

CASES = [
    Case("example_1", EXAMPLE_1),
    Case("unequal_repair_rates", EXAMPLE_3),
    Case("single_server", network([3, 4], [0.8, 1.5], [1, 2], [2, 3], [20, 9], "single")),
    Case("one_location", network([10], 20, 1, 0, 2), 2 * 20 * erlang_loss(10, 20)),
    Case("zero_demand", network([2, 3], 0, 1, 1, 5), 0),
    Case("zero_stock", network([0, 0], [2, 1], 1, 1, [25, 10]), 2 * 25 + 10),
    Case("zero_costs", network([2, 1], [2, 1], 1, 0, 0), 0),
    Case("very_heavy_load", network([5, 0], [1e6, 0], 1, 0, 2), 2e6 * erlang_loss(5, 1e6)),
    Case("stock_to_choose", network([None, None, 1], [2, 1, 0.5], 1, 2, [25, 10, 8], holding=1.5)),
    Case("beyond_exact_reach", network([3] * 10, 2.5, 1, 1, 6), policies=("optimal", "pooling")),
    Case("three_locations_priced_by_lender", THREE),
    Case("five_locations", network([3] * 5, [2, 3, 1, 2, 4], 1, [1, 2, 3, 2, 1], [9, 7, 20, 8, 6])),
]
