description: The value of delaying, as planned demand grows from nothing.
model: maintenance
fixed: {unplanned_rate: 5, holding_cost: 1, unplanned_delay_cost: 50}
grid:
  planned_delay_cost: [1, 5]
  planned_demand: {from: 0, to: 10, step: 1}
  delays: [none, once, unlimited]
quick:
  grid: {planned_demand: [0, 2, 5]}
