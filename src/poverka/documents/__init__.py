"""The papers, tables and upload, as bytes. Nothing here writes a file."""
