description: The heuristics as the text defines them, on the smallest instances of the tables.
model: repair
form: study
fixed: {as_published: false, installed: 10}
grid:
  repair_ratio: [1, 3, 4, 5, 6]
  load: [0.8, 0.9, 0.95, 1]
  backorder_cost: {from: 0.1, to: 9.7, step: 0.6}
policies: [proposed, pp1, pp2]
quick:
  grid: {repair_ratio: [1, 4], load: [0.95], backorder_cost: [0.7, 4.9, 9.1]}
