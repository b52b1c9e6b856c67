"""Any kind of paper, in any of its formats, as the bytes of its files."""

from collections.abc import Sequence
from dataclasses import dataclass

from poverka.documents import factors, tables
from poverka.documents.certificate import certificate, notice, passport_entry
from poverka.documents.kinds import Paper
from poverka.documents.model import Document
from poverka.documents.pdf import to_pdf
from poverka.documents.protocol import protocol
from poverka.documents.registries import arshin, fsa
from poverka.documents.stationery import Stationery
from poverka.documents.text import to_text
from poverka.language.i18n import speaking
from poverka.method.evaluation import Evaluation
from poverka.records.register import load_register
from poverka.records.text_file import about
from poverka.records.workspace import Workspace

PAGES = {
    Paper.PROTOCOL: protocol,
    Paper.CERTIFICATE: certificate,
    Paper.NOTICE: notice,
    Paper.PASSPORT: passport_entry,
    Paper.FACTORS: factors.page,
}
_BILINGUAL = (Paper.PROTOCOL, Paper.TABLE, Paper.FACTORS)  # Russian is the language of record


@dataclass(frozen=True)
class Press:
    workspace: Workspace
    language: str = "ru"
    attach_protocols: bool = False  # to every upload; a reduced scope has its own anyway

    def page(self, kind: Paper, evaluation: Evaluation) -> Document:
        with speaking(self.language if kind in _BILINGUAL else "ru"):
            return PAGES[kind](evaluation)

    def staff(self) -> fsa.Staff:
        verifiers = load_register(self.workspace).verifiers
        return {v.name: fsa.Employee(v.last, v.first, v.middle, v.snils) for v in verifiers}

    def render(self, kind: Paper, suffix: str, evaluations: Sequence[Evaluation]) -> list[bytes]:
        match kind, suffix:
            case Paper.ARSHIN, _:
                return arshin.upload(arshin.record(e, self._attachment(e)) for e in evaluations)
            case Paper.FSA, _:
                return fsa.report(evaluations, self.staff())
            case Paper.TABLE, ".csv":
                return [tables.to_csv(evaluations, self.language)]
            case Paper.FACTORS, ".csv":
                return [file for e in evaluations for file in factors.to_keysight(e)]
            case _, ".xlsx":
                with speaking(self.language):
                    if kind is Paper.TABLE:
                        return [tables.to_xlsx(evaluations)]
                    return list(map(factors.to_xlsx, evaluations))
        return [self._drawn(self.page(kind, evaluation), suffix) for evaluation in evaluations]

    def _attachment(self, evaluation: Evaluation) -> bytes:
        if not (self.attach_protocols or evaluation.scope.extent == "reduced"):
            return b""
        return Press(self.workspace).render(Paper.PROTOCOL, ".pdf", [evaluation])[0]

    def _drawn(self, page: Document, suffix: str) -> bytes:
        stationery = Stationery(self.workspace.templates)
        with about(stationery.folder):
            if suffix == ".pdf":
                return to_pdf(page, stationery)
            if suffix == ".txt":
                return "\n".join((*to_text(page), "")).encode()
            from poverka.documents.word import to_docx

            return to_docx(page, stationery)
