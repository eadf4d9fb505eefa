description: What assuming Poisson demand costs, as the variance goes from 1 to 6 times the mean.
model: maintenance
form: variance_ratio
fixed: {holding_cost: 1, planned_delay_cost: 5, unplanned_delay_cost: 50, delays: unlimited}
grid:
  planned_demand: [0, 5]
  unplanned_rate: [0.5, 2, 5]
  variance_ratio: {from: 1, to: 6, step: 0.25}
policies: [optimal, assume_poisson]
quick:
  grid: {variance_ratio: [1, 2, 6]}
