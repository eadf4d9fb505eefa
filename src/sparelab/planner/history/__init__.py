"""Demand history to a series on one calendar, and a mean and a variance, for each part.

`fitting` tells the two layouts apart. `log` reads dated rows, with `stamps` for their dates and
`movements` for which of them are demand; `grid` reads a column for each period, with
`period_headings`. Both place their periods on the calendar of `periods`.
"""
