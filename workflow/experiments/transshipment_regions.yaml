description: Figure 9. The cost of each hold-back level at two equal locations.
model: transshipment
form: line
fixed: {stock: 4}
grid:
  repair_capacity: [ample, single]
  load: {from: 0.1, to: 10, step: 0.1}
  hold_back: [[0, 0], [1, 1], [2, 2], [3, 3], [4, 4]]
  cost_ratio: [0, 1]  # a fixed policy's cost is linear in it, so two values give all
policies: [hold_back]
quick:
  grid: {load: [0.1, 0.5, 1, 2, 4, 10]}
