"""One physical model of the bench, behind the same wire protocols as real instruments."""
