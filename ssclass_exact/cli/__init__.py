"""The commands of the library. The auditor adds its own to them."""
