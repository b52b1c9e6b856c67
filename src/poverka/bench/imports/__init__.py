"""Taking tables into a session, the register or a meter type."""
