"""Each statement of the paper, evaluated on one instance in exact arithmetic."""
