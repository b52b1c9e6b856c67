"""The seven steps of a verification."""
