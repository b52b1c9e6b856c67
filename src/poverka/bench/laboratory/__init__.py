"""The laboratory's register and its meter types."""
