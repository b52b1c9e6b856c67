"""The kinds of paper, and the formats that each comes in."""

from enum import StrEnum

_PAGES = (".pdf", ".docx", ".txt")


class Paper(StrEnum):
    PROTOCOL = "protocol"
    CERTIFICATE = "certificate"
    NOTICE = "notice"
    PASSPORT = "passport"
    TABLE = "table"
    ARSHIN = "arshin"
    SET = "papers"  # all that the outcome calls for, in a folder

    @property
    def formats(self) -> tuple[str, ...]:
        return {Paper.TABLE: (".xlsx", ".csv"), Paper.ARSHIN: (".xml",)}.get(self, _PAGES)
