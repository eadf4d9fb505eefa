description: Five locations with six parts each.
model: transshipment
form: line
fixed: {location_count: 5, stock: 6, load: 4, cost_ratio: 0.25, cost_spread: 3, distance_surcharge: 0.15}
policies: [optimal, hold_back, pooling, no_transshipment]
quick:
  fixed: {location_count: 3, stock: 3, load: 2.5}
