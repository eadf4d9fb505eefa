description: End of life with one unknown factor on the demand rates, learnt or ignored.
model: end_of_life
form: geometric
fixed: # a fifth of the base case's demand, in periods that are 2.5 times as long
  periods: 20
  total_demand: 100
  demand_decay: 0.77
  on_hand: 0
  unit_cost: 100
  setup_cost: 200
  holding_cost: 2.5
  shortage_penalty: 200
  outside_cost: 200
  outside_cost_decline: 0.025
  scrap_cost: 25
  discount_rate: 0.0125
grid:
  demand_uncertainty: [0, 0.1, 0.2, 0.3, 0.5]
  flexibility: [T/1/Z, D/1/Z, T/2/Z, D/inf/F]
policies: [optimal, trust_forecast]
quick:
  grid:
    demand_uncertainty: [0, 0.1]
