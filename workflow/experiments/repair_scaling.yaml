description: Figure A.10.1, with emergency costs that grow like the root of n, or like n to the 1.5.
model: repair
form: study
fixed: {as_published: true, installed: 50, load: 0.95, repair_ratio: 1}
grid:
  emergency_exponent: [0.5, 1.5]
  backorder_cost: {from: 0.1, to: 9.7, step: 0.6}
policies: [optimal, pp1]
quick:
  fixed: {installed: 10}
  grid: {backorder_cost: [0.7, 4.9, 9.1]}
