"""The laboratory: its register, meter types, tables and instruments."""
