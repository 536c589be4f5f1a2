"""The steps of the argument that hold for all instances, and certificates for constants."""
