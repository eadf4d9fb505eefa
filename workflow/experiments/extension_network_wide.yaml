description: The stock in rows of locations that are too long to solve exactly.
model: transshipment
form: line
fixed: {load: 1.2, holding_cost: 0.02, cost_ratio: 0.1, cost_spread: 3, distance_surcharge: 0.02}
grid:
  location_count: [12, 50]
policies: [optimal, no_transshipment]
quick:
  grid: {location_count: [9]}
