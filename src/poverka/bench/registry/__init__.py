"""From the seal to both registries: what is unsent, and the portal's receipt."""
