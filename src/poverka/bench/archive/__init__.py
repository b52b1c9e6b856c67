"""What a laboratory asks of its past sessions."""
