description: The proposed and the practical policy against the optimum in a shop of three parts, each with its stock search.
model: repair
# The paper's two parts at a repair ratio of 4, and a third between them. Each brings a third of the
# load, and per unit of repair time their costs are as 1 to 1.5 to 2.
fixed:
  parts:
    - {repair_rate: 1, holding_cost: 0.1}
    - {repair_rate: 2, holding_cost: 0.075}
    - {repair_rate: 4, holding_cost: 0.05}
together:
  - parts.*.installed: [5, 5, 10, 10]
    label.load: [0.84, 0.96, 0.84, 0.96]
    parts.0.failure_rate: [0.056, 0.064, 0.028, 0.032]
    parts.1.failure_rate: [0.112, 0.128, 0.056, 0.064]
    parts.2.failure_rate: [0.224, 0.256, 0.112, 0.128]
    parts.0.emergency_cost: [30, 30, 60, 60]
    parts.1.emergency_cost: [22.5, 22.5, 45, 45]
    parts.2.emergency_cost: [15, 15, 30, 30]
  - parts.0.backorder_cost: [0.7, 3.1, 6.1]
    parts.1.backorder_cost: [0.525, 2.325, 4.575]
    parts.2.backorder_cost: [0.35, 1.55, 3.05]
policies: [optimal, proposed, practical]
quick:
  together:
    - parts.*.installed: [2]
      label.load: [0.84]
      parts.0.failure_rate: [0.14]
      parts.1.failure_rate: [0.28]
      parts.2.failure_rate: [0.56]
      parts.0.emergency_cost: [12]
      parts.1.emergency_cost: [9]
      parts.2.emergency_cost: [6]
    - parts.0.backorder_cost: [0.7, 6.1]
      parts.1.backorder_cost: [0.525, 4.575]
      parts.2.backorder_cost: [0.35, 3.05]
