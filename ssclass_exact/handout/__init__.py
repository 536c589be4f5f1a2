"""A policy for someone without Python: a page that asks the questions, and a stop table."""
