"""The demo, and the invented laboratory behind it."""
