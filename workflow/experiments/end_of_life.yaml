description: The paper's 384 settings (Tables 4 and 25), under the four models of Tables 7, 10 and 12.
model: end_of_life
form: shaped
fixed:
  total_demand: 500
  unit_cost: 100
  holding_cost: 1
  outside_cost: 200
grid:
  # The first six axes are in the order that numbers the settings 1 to 128.
  shape: [convex, concave, linear, constant]
  periods: [50, 100]
  scrap_cost: [25, -25]
  outside_cost_decline: [0.01, 1.0e-6]
  discount_rate: [0.005, 1.0e-6]
  shortage_penalty: [200, 1000]
  setup_cost: [0, 1000, 5000]
  flexibility: [D/inf/F, D/1/F, D/1/Z, S/1/Z]
  on_hand: [0, 100, 250] # last, because one recursion serves every starting stock
quick:
  grid:
    shape: [convex, constant]
    periods: [50]
    scrap_cost: [25]
    outside_cost_decline: [0.01]
    discount_rate: [0.005]
    shortage_penalty: [200]
