description: What sharing one allowance saves over its best fixed split, as the parts grow in number.
model: contract
form: random_parts
fixed:
  {periods: 13, systems: 10, penalty_cost: 500, failure_probability: 0.01, holding_cost: 3,
   emergency_cost: 10}
grid:
  part_count: [1, 2, 3, 5, 20, 50, 100]
  allowed_long_downs: [3, 10]
quick:
  grid: {part_count: [2, 20], allowed_long_downs: [3]}
