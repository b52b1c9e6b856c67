"""What is kept on disk: sessions, the laboratory's register, imports and the archive."""
