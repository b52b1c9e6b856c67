"""Issuing papers: everything is checked and drawn first, then written all together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from poverka.bench import clock
from poverka.bench.papers.folders import usual_folder
from poverka.bench.papers.sources import Source
from poverka.documents import arshin, outcome, tables
from poverka.documents.certificate import certificate, notice, passport_entry
from poverka.documents.kinds import Paper
from poverka.documents.model import Document
from poverka.documents.pdf import to_pdf
from poverka.documents.protocol import protocol
from poverka.documents.stationery import Stationery
from poverka.documents.text import to_text
from poverka.language.i18n import _, speaking
from poverka.language.problem import Problem, Problems, after_colons
from poverka.method.evaluation import Evaluation
from poverka.method.record import KeyPath
from poverka.records.atomic import free_name, write_together
from poverka.records.text_file import about
from poverka.records.workspace import Workspace

_PAPERS = {
    "protocol": protocol,
    "certificate": certificate,
    "notice": notice,
    "passport": passport_entry,
}
_EDITABLE = (".docx", ".xlsx")  # never overwritten: the operator may have worked on them


@dataclass
class Issued:
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    papers: list[Document] = field(default_factory=list)  # to preview


def paper(kind: str, evaluation: Evaluation, language: str = "ru") -> Document:
    """Russian is the language of record. Only the protocol comes in English too."""
    with speaking(language if kind == "protocol" else "ru"):
        return _PAPERS[kind](evaluation)


def export(
    kind: str, sources: Sequence[Source], out: Path, workspace: Workspace, language: str = "ru"
) -> Issued:
    """One kind of paper, in the format that `out` names. A refusal leaves no file."""
    suffix = out.suffix.lower()
    if suffix not in (formats := Paper(kind).formats):
        remedy = _("End the name with one of: {formats}.").format(formats=", ".join(formats))
        raise Problem(_("This kind does not come in that format."), remedy, file=out)
    _require_no_obstacles(kind, sources)
    contents = _render(kind, suffix, [s.evaluation for s in sources], workspace, language)
    names = (out.with_stem(f"{out.stem}-{n}") for n in range(2, len(contents) + 1))
    files = dict(zip((out, *names), contents, strict=True))
    write_together(files)
    notes = [note for source in sources for note in _notes(kind, source)]
    if kind == "arshin" and len({s.evaluation.session.result for s in sources}) < len(sources):
        notes.append(_("The same verification is in the upload more than once."))
    return Issued(list(files), list(dict.fromkeys(notes)))


def issue_set(
    source: Source, workspace: Workspace, language: str, folder: Path | None = None
) -> Issued:
    """Everything that the outcome calls for, in a folder of the session's own."""
    evaluation, issued = source.evaluation, Issued()
    folder = folder or usual_folder(source, workspace)
    due = [kind for kind in outcome.due_papers(evaluation) if not any(obstacles(kind, source))]
    wanted = [(kind, suffix, "ru") for kind in due for suffix in (".pdf", ".docx")]
    if language != "ru":
        wanted.append(("protocol", ".pdf", language))
    wanted.append(("table", ".xlsx", language))
    issued.notes += outcome.reminders(due)
    if not any(obstacles("arshin", source)):
        wanted.append(("arshin", ".xml", "ru"))
        issued.notes += arshin.warnings(evaluation)
    elif len(due) > 1 and not evaluation.session.verification.simulated:
        issued.notes.append(_("No Arshin upload yet: some registry details are missing."))
    draft = "-superseded" if evaluation.superseded else "-draft" if evaluation.is_draft else ""
    files = {}
    for kind, suffix, spoken in wanted:
        (content,) = _render(kind, suffix, [evaluation], workspace, spoken)
        name = f"{kind}-{spoken}" if kind == "protocol" and spoken != "ru" else kind
        path = folder / f"{name}{draft}{suffix}"
        with about(folder):
            files[free_name(path, same_as=content) if suffix in _EDITABLE else path] = content
    write_together(files)
    issued.files += files
    issued.papers += (paper(kind, evaluation, language) for kind in reversed(due))
    return issued


def issue_one(kind: str, suffix: str, sources: Sequence[Source], workspace: Workspace) -> Issued:
    """As `export`, under a free name in the workspace's papers/."""
    day = workspace.papers / f"{clock.now():%Y-%m-%d}"
    _require_no_obstacles(kind, sources)
    folder = usual_folder(sources[0], workspace) if len(sources) == 1 else day
    out = free_name(folder / f"{kind}{suffix}")
    issued = export(kind, sources, out, workspace)
    issued.papers += [paper(kind, sources[0].evaluation)] if kind in _PAPERS else []
    return issued


def registry_gaps(evaluation: Evaluation) -> list[KeyPath]:
    if refusal := outcome.refusal("arshin", evaluation):
        raise refusal
    return [gap.path for gap in arshin.gaps(evaluation.session, evaluation.verdict)]


def obstacles(kind: str, source: Source) -> Iterator[Problem]:
    evaluation = source.evaluation
    refusal = outcome.refusal(kind, evaluation)
    gaps = (
        arshin.gaps(evaluation.session, evaluation.verdict)
        if kind == "arshin" and not refusal
        else ()
    )
    for problem in [refusal] if refusal else [gap.problem for gap in gaps]:
        problem.file = str(source.path)
        yield problem


def _require_no_obstacles(kind: str, sources: Sequence[Source]) -> None:
    if problems := [problem for source in sources for problem in obstacles(kind, source)]:
        raise Problems(problems)


def _notes(kind: str, source: Source) -> list[str]:
    evaluation = source.evaluation
    if kind == "arshin":
        return [after_colons(source.path.name, warning) for warning in arshin.warnings(evaluation)]
    notes = [] if kind == "table" else outcome.reminders(outcome.due_papers(evaluation))
    if kind == "certificate" and evaluation.session.verification.interval_months is None:
        notes.append(_("There is no interval, so the valid-until date is left blank."))
    return notes


def _render(
    kind: str, suffix: str, evaluations: list[Evaluation], workspace: Workspace, language: str
) -> list[bytes]:
    if kind == "arshin":
        return arshin.upload(evaluations)
    if kind == "table":
        return [tables.to_csv(evaluations) if suffix == ".csv" else tables.to_xlsx(evaluations)]
    papers = (paper(kind, evaluation, language) for evaluation in evaluations)
    stationery = Stationery(workspace.templates)
    with about(stationery.folder):
        if suffix == ".pdf":
            return [to_pdf(one, stationery) for one in papers]
        if suffix == ".txt":
            return ["\n".join((*to_text(one), "")).encode() for one in papers]
        from poverka.documents.word import to_docx

        return [to_docx(one, stationery) for one in papers]
