"""Planning, placing and measuring points."""
