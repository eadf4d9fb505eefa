description: The base case under every model of the taxonomy (Tables 6, 8, 9, 11 and 13 to 15).
model: end_of_life
form: shaped
fixed:
  shape: convex
  periods: 50
  total_demand: 500
  unit_cost: 100
  holding_cost: 1
  outside_cost: 200
  scrap_cost: 25
  outside_cost_decline: 0.01
  discount_rate: 0.005
  shortage_penalty: 200
instances:
  - {flexibility: T/1/Z, as_published: false}
  - {flexibility: T/1/F, as_published: false}
  - {flexibility: T/inf/F, as_published: false}
  - {flexibility: S/1/Z, as_published: false}
  - {flexibility: S/1/F, as_published: false}
  - {flexibility: S/inf/F, as_published: false}
  - {flexibility: D/1/Z, as_published: false}
  - {flexibility: D/1/F, as_published: false}
  - {flexibility: D/inf/F, as_published: false}
  # The printed never-stop results need a variant; the notebook shows both.
  - {flexibility: T/1/Z, as_published: true}
  - {flexibility: T/1/F, as_published: true}
  - {flexibility: T/inf/F, as_published: true}
grid:
  setup_cost: [0, 1000, 5000]
  on_hand: [0, 100, 250]
quick: {} # small enough to run whole
