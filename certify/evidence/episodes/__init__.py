"""Finds every episode: each maximal stretch of time in which one pair has a gap below a margin.

Each encounter gives `spans` of such time: in floats for `straight` motion where that is sure, and
otherwise by `roots`. Those of one pair are joined, together with the time that a robot spends
`inside` an obstacle. Which episodes exist is decided exactly. Their figures are floats.
"""
