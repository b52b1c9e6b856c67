"""One verification as a whole: starting, changing, logging and sealing it."""
