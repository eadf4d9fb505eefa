description: Figure 1. The level S*_t(K) is the first level of a contract with t periods and allowance K.
model: contract
fixed: {systems: 10, failure_probability: 0.1, holding_cost: 3, emergency_cost: 30, penalty_cost: 100}
grid:
  periods: {from: 1, to: 50, step: 1}
  allowed_long_downs: {from: 0, to: 5, step: 1}
quick:
  grid:
    periods: {from: 1, to: 20, step: 1}
