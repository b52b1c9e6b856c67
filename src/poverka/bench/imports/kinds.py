from enum import StrEnum


class ImportKind(StrEnum):
    READINGS = "readings"
    CURVE = "curve"
    FACTORS = "factors"
    BANDS = "bands"

    @property
    def needs_table(self) -> str:
        """What a file must hold to take it."""
        return {ImportKind.READINGS: "points", ImportKind.CURVE: "standard"}.get(self, "meter")
