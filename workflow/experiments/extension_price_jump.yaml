description: End of life when the unit cost jumps, by so many per cent, after the first period.
model: end_of_life
form: geometric
fixed: # a fifth of the base case's demand, in periods that are 2.5 times as long
  periods: 20
  total_demand: 100
  demand_decay: 0.77
  on_hand: 0
  setup_cost: 200
  holding_cost: 2.5
  shortage_penalty: 200
  outside_cost: 200
  outside_cost_decline: 0.025
  scrap_cost: 25
  discount_rate: 0.0125
instances:
  - {label.jump: 0, unit_cost: 100}
  - label.jump: 25
    unit_cost: [100, 125, 125, 125, 125, 125, 125, 125, 125, 125,
                125, 125, 125, 125, 125, 125, 125, 125, 125, 125]
  - label.jump: 50
    unit_cost: [100, 150, 150, 150, 150, 150, 150, 150, 150, 150,
                150, 150, 150, 150, 150, 150, 150, 150, 150, 150]
  - label.jump: 100
    unit_cost: [100, 200, 200, 200, 200, 200, 200, 200, 200, 200,
                200, 200, 200, 200, 200, 200, 200, 200, 200, 200]
grid:
  demand_uncertainty: [0, 0.3]
policies: [optimal, last_time_buy]
quick:
  grid:
    demand_uncertainty: [0]
