description: Tables 1 and A.10.3, Figure 3, and the local search against enumeration (Section 6.2).
model: repair
form: study
fixed: {as_published: true}
grid:
  installed: [10, 25, 50]
  repair_ratio: [3, 4, 5, 6]
  load: [0.8, 0.9, 0.95, 1]
  backorder_cost: {from: 0.1, to: 9.7, step: 0.6}
policies: [optimal, proposed, proposed_enumerated, pp1]
quick:
  grid: {installed: [10], repair_ratio: [4], load: [0.95], backorder_cost: [0.7, 4.9, 9.1]}
