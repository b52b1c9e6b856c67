"""The few widgets that every page is drawn with."""
