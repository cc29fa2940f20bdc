"""From a case to advice: decide once, and then word it.

`recommend` and `recommend_group` decide, and return the frozen records of `recommendation`. `words/` turns a record
into sentences, and decides nothing. `what_ifs/` answers side questions, and only when a page asks.
`corridor_advice` bundles the three for the terminal, JSON and the reports.
"""
