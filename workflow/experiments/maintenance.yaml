description: The 48 settings of Table 1 under all seven approaches, as published and exact.
model: maintenance
fixed: {lead_time: 0, holding_cost: 1}
instances:
  - {delays: none, policy: optimal}
  - {delays: once, policy: optimal}
  - {delays: unlimited, policy: optimal}
  - {delays: unlimited, policy: lb_myopic}
  - {delays: unlimited, policy: ub_myopic}
  - {delays: unlimited, policy: no_delay}
  - {delays: unlimited, policy: one_delay}
grid:
  as_published: [true, false]
  periods: [5, 25, null]  # null is the long run
  planned_demand: [5, 25]
  unplanned_rate: [1, 5]
  planned_delay_cost: [1, 5]
  unplanned_delay_cost: [10, 50]
quick: {}  # the whole grid takes about a second
