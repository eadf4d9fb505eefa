description: Table A.10.2, the proposed policy at each stock, as published and as the text has it.
model: repair
form: study
fixed: {installed: 10, repair_ratio: 4, load: 1, backorder_cost: 9.1, stock: [0, 0]}
grid:
  as_published: [true, false]
  stock.0: {from: 0, to: 17, step: 1}
  stock.1: {from: 0, to: 14, step: 1}
policies: [proposed]
quick:
  grid: {as_published: [true, false]}  # the whole table is quick enough
