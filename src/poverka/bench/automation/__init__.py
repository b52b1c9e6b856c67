"""Working with connected instruments."""
