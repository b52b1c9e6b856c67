"""Where data meets people: the number parser, rounding, labels, messages, translation."""
