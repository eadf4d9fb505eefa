description: Three parts with 33 units each, the size that the paper calls computationally challenging.
model: repair
fixed:
  stock: [12, 9, 9]
  parts:
    - {installed: 21, failure_rate: 0.015, repair_rate: 1, holding_cost: 0.1, backorder_cost: 3.1, emergency_cost: 138}
    - {installed: 24, failure_rate: 0.027, repair_rate: 2, holding_cost: 0.075, backorder_cost: 2.325, emergency_cost: 103.5}
    - {installed: 24, failure_rate: 0.054, repair_rate: 4, holding_cost: 0.05, backorder_cost: 1.55, emergency_cost: 69}
policies: [optimal, proposed]
quick:
  fixed: {stock: [1, 1, 1], parts.*.installed: 6}
