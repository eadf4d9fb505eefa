description: Where, in Figure 9b, the optimum is better than every hold-back policy.
model: transshipment
form: line
fixed: {stock: 4, repair_capacity: single}
grid:
  load: {from: 0.2, to: 10, step: 0.2}
  cost_ratio: {from: 0.01, to: 0.6, step: 0.01}
policies: [optimal, hold_back]
quick:
  grid: {load: [0.2, 0.5, 1, 2, 10], cost_ratio: [0.01, 0.1, 0.3, 0.6]}
