"""Hunting for instances that strain a claim or the ratio to the optimum."""
