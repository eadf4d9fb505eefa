description: The heuristics as the text defines them, on the instances of the tables that print them.
model: repair
form: study
fixed: {as_published: false}
together:
  - repair_ratio: [1, 1, 3, 3, 4, 4, 5, 5, 6, 6]
    policy: [pp1, pp2, proposed, pp1, proposed, pp1, proposed, pp1, proposed, pp1]
grid:
  installed: [10, 25, 50]
  load: [0.8, 0.9, 0.95, 1]
  backorder_cost: {from: 0.1, to: 9.7, step: 0.6}
quick:
  together:
    - repair_ratio: [1, 1, 4, 4]
      policy: [pp1, pp2, proposed, pp1]
  grid: {installed: [10], load: [0.95], backorder_cost: [0.7, 4.9, 9.1]}
