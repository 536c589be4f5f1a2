"""Adaptive policies for several scores. Floats choose the tests, and the exact rule stops them."""
