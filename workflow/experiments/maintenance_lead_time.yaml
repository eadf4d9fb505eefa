description: The value of one delay, as the lead time grows.
model: maintenance
fixed: {unplanned_rate: 5, holding_cost: 1, planned_delay_cost: 1, unplanned_delay_cost: 50}
grid:
  planned_demand: [2, 5, 25]
  lead_time: {from: 0, to: 12, step: 1}
  delays: [none, once]
quick:
  grid: {lead_time: [0, 4]}
