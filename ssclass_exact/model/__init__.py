"""Instances, their normal form, the stopping rule and the policy interface."""
