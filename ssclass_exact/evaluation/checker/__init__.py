"""The check of a decision tree, whoever wrote it.

It works from the user's own points and cutoffs, in plain fractions. It shares nothing with the
engines, the normal form or the stopping rule, so that a fault in those cannot hide from it.
"""
