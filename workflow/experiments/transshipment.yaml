description: Examples 1 to 3 of van Wijk, Adan and van Houtum (2009).
model: transshipment
instances:
  - label.example: 1
    locations:
      - {stock: 4, demand_rate: 2, repair_rate: 0.3333333333333333, transshipment_cost: 5, emergency_cost: 25}
      - {stock: 4, demand_rate: 1, repair_rate: 0.3333333333333333, transshipment_cost: 2, emergency_cost: 10}
  - label.example: 2
    locations:
      - {stock: 4, demand_rate: 2, repair_rate: 0.3333333333333333, transshipment_cost: 5, emergency_cost: 25}
      - {stock: 4, demand_rate: 1, repair_rate: 0.3333333333333333, transshipment_cost: 4, emergency_cost: 20}
  - label.example: 3
    locations:
      - {stock: 1, demand_rate: 1, repair_rate: 0.3333333333333333, transshipment_cost: 175, emergency_cost: 1000}
      - {stock: 2, demand_rate: 1, repair_rate: 1, transshipment_cost: 10, emergency_cost: 10}
policies: [optimal, no_transshipment, pooling, hold_back]
quick: {}  # small enough as it is
