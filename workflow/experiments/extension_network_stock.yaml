description: The best stock in a row of locations, beside the approximate policy's.
model: transshipment
form: line
fixed: {load: 1.2, holding_cost: 0.02, cost_ratio: 0.1, cost_spread: 3, distance_surcharge: 0.02}
grid:
  location_count: [1, 2, 3, 4]
policies: [optimal, approximate, no_transshipment]
quick:
  grid: {location_count: [2]}
