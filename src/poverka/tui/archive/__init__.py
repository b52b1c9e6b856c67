"""Reviewing the records: search, history, recall and what falls due."""
