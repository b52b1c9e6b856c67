"""The screen. It draws, takes keys and calls bench/."""
