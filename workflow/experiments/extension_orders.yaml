description: At most M orders at end of life, when each order has a setup cost.
model: end_of_life
form: shaped
fixed:
  periods: 50
  total_demand: 500
  unit_cost: 100
  holding_cost: 1
  outside_cost: 200
  scrap_cost: 25
  outside_cost_decline: 0.01
  discount_rate: 0.005
  shortage_penalty: 200
grid:
  shape: [convex, concave, linear, constant]
  setup_cost: [100, 1000, 5000]
  flexibility:
    [D/1/F, D/2/F, D/3/F, D/4/F, D/5/F, D/6/F, D/7/F, D/8/F, D/9/F, D/10/F, D/11/F, D/12/F,
     D/13/F, D/14/F, D/15/F, D/inf/F]
  on_hand: [0, 250]
quick:
  grid:
    shape: [convex]
    flexibility: [D/1/F, D/2/F, D/3/F, D/4/F, D/inf/F]
