description: The test bed of Lamghari-Idrissi, Basten and van Houtum (2020), behind Tables 1-3 and Appendix B.
model: contract
fixed: {periods: 50, emergency_cost: 10, penalty_cost: 100}
together:
  # The allowance is a third of the systems, two thirds, or all of them.
  - systems: [3, 3, 3, 9, 9, 9, 27, 27, 27]
    allowed_long_downs: [1, 2, 3, 3, 6, 9, 9, 18, 27]
grid:
  failure_probability: [0.01, 0.05, 0.1]
  holding_cost: [0.1, 1, 10]
  # Heuristic 1 (steady_state) as the tables print it, and as the text defines it.
  as_published: [true, false]
policies: [optimal, steady_state, best_constant, myopic]
quick:
  grid: {failure_probability: [0.05]}
