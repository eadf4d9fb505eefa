description: The paper's rule and the practical one against the optimum, as emergencies grow cheaper.
model: repair
# Two equal parts, in hours: ten machines each, and a repair of 14 days.
fixed:
  parts:
    - {installed: 10, repair_rate: 0.00297619, holding_cost: 0.23}
    - {installed: 10, repair_rate: 0.00297619, holding_cost: 0.23}
together:
  # Downtime as cheap as in the paper, and as dear as in industry. An emergency costs as much as
  # 10, 100, 300, 1,000, 3,000 or 6,000 hours of it.
  - parts.*.backorder_cost: [5, 5, 5, 5, 5, 5, 5000, 5000, 5000, 5000, 5000, 5000]
    parts.*.emergency_cost:
      [50, 500, 1500, 5000, 15000, 30000, 50000, 500000, 1500000, 5000000, 15000000, 30000000]
grid:
  parts.*.failure_rate: [0.00004, 0.0001, 0.000135]
policies: [optimal, proposed, practical]
quick:
  together:
    - parts.*.backorder_cost: [5000, 5000]
      parts.*.emergency_cost: [50000, 15000000]
  grid:
    parts.*.failure_rate: [0.00004]
