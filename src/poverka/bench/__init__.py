"""What an operator can do to a session, whether from the screen or the shell."""
