description: What an uneven maintenance schedule costs, against a level one of the same mean.
model: maintenance
fixed: {holding_cost: 1, planned_delay_cost: 2, unplanned_delay_cost: 30}
grid:
  # Four jobs a period on average: always 4, then 3 or 5, 2 or 6, 1 or 7, and 0 or 8.
  planned_distribution:
    - [0, 0, 0, 0, 1]
    - [0, 0, 0, 0.5, 0, 0.5]
    - [0, 0, 0.5, 0, 0, 0, 0.5]
    - [0, 0.5, 0, 0, 0, 0, 0, 0.5]
    - [0.5, 0, 0, 0, 0, 0, 0, 0, 0.5]
  unplanned_rate: [0.5, 2, 5]
  delays: [none, once, unlimited]
quick:
  grid: {unplanned_rate: [2], delays: [once, unlimited]}
