description: The best policy without emergency repairs (NER*), for Figures 3 and 4.
model: repair
form: study
fixed: {load: 0.95}
grid:
  installed: [10, 50]
  repair_ratio: [4, 1]
  backorder_cost: {from: 0.1, to: 9.7, step: 0.6}
policies: [no_emergency]
quick:
  grid: {installed: [10], backorder_cost: [0.7, 4.9, 9.1]}
