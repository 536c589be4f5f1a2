"""The algorithms that the paper compares with, and a list tuned to the cutoffs."""
