description: The heuristics against the optimum, on contracts for a few parts drawn at random.
model: contract
form: random_parts
fixed: {periods: 26, systems: 10, holding_cost: 3, emergency_cost: 10}
grid:
  part_count: [2, 3, 4]
  failure_probability: [0.005, 0.05]
  allowed_long_downs: [2, 8]
  penalty_cost: [100, 2000]
  parts_seed: [1, 2]
policies: [optimal, coordinated, priced, steady_state]
quick:
  grid: {part_count: [2], failure_probability: [0.05], penalty_cost: [100], parts_seed: [1]}
