"""The commands. They parse arguments, call bench/ and print."""
