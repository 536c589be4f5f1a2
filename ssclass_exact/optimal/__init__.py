"""Exact optimal policies, the best fixed order, and the offline lower bound."""
