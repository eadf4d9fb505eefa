description: The full model with one parameter changed at a time (Tables 16 to 24).
model: end_of_life
form: shaped
fixed:
  shape: convex
  periods: 100
  total_demand: 500
  unit_cost: 100
  holding_cost: 1
  outside_cost: 200
  scrap_cost: 25
  outside_cost_decline: 0.01
  discount_rate: 0.005
  shortage_penalty: 200
instances:
  - {label.case: short, periods: 50}
  - {label.case: short_concave, periods: 50, shape: concave}
  - {label.case: short_misjudged, periods: 50, assumed_shape: linear}
  - {label.case: long}
  - {label.case: concave, shape: concave}
  - {label.case: steady_source, outside_cost_decline: 1.0e-6}
  - {label.case: high_penalty, shortage_penalty: 1000}
  - {label.case: steady_source_high_penalty, outside_cost_decline: 1.0e-6, shortage_penalty: 1000}
  - {label.case: undiscounted, discount_rate: 1.0e-6}
  - {label.case: scrap_revenue, scrap_cost: -25}
grid:
  setup_cost: [0, 1000, 5000]
  on_hand: [0, 100, 250, 300, 331, 350, 400, 435, 450, 500, 550, 600, 650, 700]
quick: {} # small enough to run whole
