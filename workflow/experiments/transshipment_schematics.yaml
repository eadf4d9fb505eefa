description: Our instances for Figures 1 to 4 and 8, which the paper sketches without numbers.
model: transshipment
instances:
  - label.shows: thresholds
    repair_capacity: single
    locations:
      - {stock: 8, demand_rate: 2, repair_rate: 1, transshipment_cost: 1, emergency_cost: 15}
      - {stock: 8, demand_rate: 2, repair_rate: 2, transshipment_cost: 1, emergency_cost: 50}
  - label.shows: hold back
    locations:
      - {stock: 6, demand_rate: 5, repair_rate: 1, transshipment_cost: 6, emergency_cost: 10}
      - {stock: 6, demand_rate: 5, repair_rate: 1, transshipment_cost: 6, emergency_cost: 12}
  - label.shows: pooling
    locations:
      - {stock: 6, demand_rate: 5, repair_rate: 1, transshipment_cost: 1, emergency_cost: 12}
      - {stock: 6, demand_rate: 5, repair_rate: 1, transshipment_cost: 6, emergency_cost: 12}
  - label.shows: symmetry
    locations:
      - {stock: 4, demand_rate: 3, repair_rate: 1, transshipment_cost: 6.5, emergency_cost: 10}
      - {stock: 4, demand_rate: 3, repair_rate: 1, transshipment_cost: 6.5, emergency_cost: 10}
quick: {}  # small enough as it is
