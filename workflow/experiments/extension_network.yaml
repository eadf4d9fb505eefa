description: What simple rules lose among two to five locations in a row.
model: transshipment
form: line
together:
  - {stock: [2, 2, 3, 3], load: [1, 2, 1.5, 3]}
grid:
  location_count: [2, 3, 4, 5]
  cost_spread: [1, 3]
  cost_ratio: [0.1, 0.25, 0.4]
  distance_surcharge: [0, 0.15]
policies: [optimal, hold_back, pooling, no_transshipment]
quick:
  together:
    - {stock: [2], load: [2]}
  grid: {location_count: [2, 3], cost_ratio: [0.25]}
