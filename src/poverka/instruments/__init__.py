"""Talking to instruments: ports, framing, profiles, drivers and levelling."""
