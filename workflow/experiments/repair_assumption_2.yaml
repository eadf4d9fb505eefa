description: Tables 2 and A.10.1 and Figure 4, where Assumption 2 holds (Section 6.3).
model: repair
form: study
fixed: {as_published: true, repair_ratio: 1}
grid:
  installed: [10, 25, 50]
  load: [0.8, 0.9, 0.95, 1]
  backorder_cost: {from: 0.1, to: 9.7, step: 0.6}
policies: [optimal, pp1, pp2]
quick:
  grid: {installed: [10], load: [0.95], backorder_cost: [0.7, 4.9, 9.1]}
