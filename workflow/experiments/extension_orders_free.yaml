description: At most M orders at end of life, without a setup cost, when far more orders pay.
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
  setup_cost: 0
grid:
  shape: [convex, concave, linear, constant]
  flexibility:
    [D/1/F, D/2/F, D/3/F, D/4/F, D/5/F, D/6/F, D/7/F, D/8/F, D/9/F, D/10/F, D/11/F, D/12/F,
     D/13/F, D/14/F, D/15/F, D/16/F, D/17/F, D/18/F, D/19/F, D/20/F, D/21/F, D/22/F, D/23/F,
     D/24/F, D/25/F, D/26/F, D/27/F, D/28/F, D/29/F, D/30/F, D/31/F, D/32/F, D/33/F, D/34/F,
     D/35/F, D/36/F, D/37/F, D/38/F, D/39/F, D/40/F, D/41/F, D/42/F, D/43/F, D/44/F, D/inf/F]
  on_hand: [0, 250]
quick:
  grid:
    shape: [convex]
    flexibility: [D/1/F, D/2/F, D/3/F, D/4/F, D/inf/F]
