"""The five steps before measuring: meter, standard, conditions, inspection and trial."""

from functools import partial

from msgspec.structs import replace

from poverka.bench import laboratory, point_work
from poverka.bench.steps import Step
from poverka.instruments.ivtm7 import Climate
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.labels import label, placement_text, term
from poverka.language.problem import Problem
from poverka.language.quantities import parse_pressure_unit
from poverka.method import bounds
from poverka.method.findings import Finding
from poverka.records.register import load_register
from poverka.tui.forms.fields import Fields
from poverka.tui.forms.rows import Link, Row, Section, Text
from poverka.tui.forms.sheets import Sheet
from poverka.tui.keys import Action
from poverka.tui.lab.meter_rows import detail_rows, type_rows
from poverka.tui.lab.standard_rows import laboratory_rows, means_rows, room_row
from poverka.tui.session.point_menu import placement_rows
from poverka.tui.session.step_form import StepForm


class MeterStep(StepForm):
    step = Step.METER

    def step_rows(self) -> list[Row]:
        meter, verification = self.root.at("meter"), self.root.at("verification")
        on_form = _("5.1  For the protocol.")
        laboratory = Link(
            _("Laboratory"), self._edit_laboratory, self.desk.session.laboratory.name or "—"
        )
        return [
            Section(_("This verification")),
            self._serial_row(meter, on_form),
            verification.text("submitted_by", on_form, required=True),
            verification.text("verifier", _("5.1  Who signs. It is remembered."), required=True),
            *type_rows(self.host, meter),
            Section(_("Details")),
            verification.text("number"),
            verification.day("date", _("2.1  The equipment must be in date on this day.")),
            verification.choice(
                "kind", {k: term(k) for k in ("periodic", "primary")}, required=False
            ),
            verification.choice(
                "authority",
                {k: term(k) for k in ("state", "departmental")},
                _("5.2, 5.3  State: a certificate. Departmental: an entry in the passport."),
                required=False,
            ),
            verification.whole("interval_months", _("It gives the valid-until date.")),
            verification.text("sticker", _("It is 11 digits.")),
            meter.text("inventory_number", _("For a meter that has no serial number.")),
            *detail_rows(meter),
            laboratory,
        ]

    def _serial_row(self, meter: Fields, hint: str) -> Row:
        row = meter.text("serial", hint, required=not meter.get("inventory_number"))
        store = row.accept

        def accept(text: str) -> None:
            store(text)
            if text and row.wanted and any(loop.factors for loop in meter.get("loops")):
                self._ask_whose_factors(meter)

        row.accept = accept
        return row

    def _ask_whose_factors(self, meter: Fields) -> None:
        """Unlike the rest of a type, they belong to one specimen."""

        def answer(*, keep: bool) -> None:
            if not keep:
                meter.set(loops=tuple(replace(loop, factors=()) for loop in meter.get("loops")))
            self.host.back()
            self.move_on(was_wanted=True)

        rows: list[Row] = [
            Text(_("The antenna factors are those last entered for this type.")),
            Link(_("They hold for this meter too"), partial(answer, keep=True)),
            Link(_("Enter this meter's own"), partial(answer, keep=False)),
        ]
        self.host.show(Sheet(label("meter.loops.factors"), lambda: rows))

    def _edit_laboratory(self) -> None:
        self.host.show(Sheet(_("Laboratory"), lambda: laboratory_rows(self.root.at("laboratory"))))


class StandardStep(StepForm):
    step = Step.STANDARD

    def step_rows(self) -> list[Row]:
        hint = _("A session keeps its own copy. This replaces it with today's.")
        update = Link(
            _("Take the laboratory's current details and equipment"), self._update, hint=hint
        )
        return [*means_rows(self.host, self.root), update]

    def _update(self) -> None:
        register = load_register(self.desk.workspace)
        if not register.standard.antennas:
            raise Problem(_("The laboratory's register has no standard yet."))
        self.sitting.change(lambda session: laboratory.with_todays_equipment(session, register))
        self.say(_("The session's own copy is replaced. F8 undoes that."))


class ConditionsStep(StepForm):
    step = Step.CONDITIONS

    def step_rows(self) -> list[Row]:
        conditions, stored = self.root.at("conditions"), self.desk.session.conditions
        hint = _("3.1  Measure it now. Outside the range, note 1 allows working conditions.")
        rows: list[Row] = [Section(_("Climate and mains (3.1)"))]
        for key in stored.measured:
            if key.startswith("pressure"):
                unit_hint = _("3.1  In kPa or mm Hg: 99.8 or 749.")
                row = conditions.either(
                    ("pressure_kpa", "pressure_mmhg"), unit_hint, parse_pressure_unit
                )
                row.aside = conditions.number(key, window=bounds.CONDITIONS[key]).aside
            else:
                row = conditions.number(key, hint, bounds.CONDITIONS[key])
            rows.append(row)
        return [
            *rows,
            *(self._allowance_rows() if stored.outside else ()),
            Section(_("Room (3.3–3.5)")),
            room_row(conditions),
            *map(self.checklist_row, ("manuals_followed", "room_clear", "standard_unheated")),
        ]

    def step_actions(self) -> list[Action]:
        connected = self.sitting.rig.climate
        return [Action(("f5",), _("Capture"), self._capture)] if connected else []

    def _allowance_rows(self) -> list[Row]:
        allowance = self.root.at("conditions", "allowance")
        reason = allowance.text(
            "reason", _("3.1, note 1  It goes into the protocol."), required=True
        )
        reason.suggestion = _("actual conditions of the laboratory")
        return [
            Section(_("Allowance (3.1, note 1)")),
            reason,
            allowance.yes_no(
                "within_working_conditions",
                _("3.1, note 1  Do all the instruments' manuals allow these conditions?"),
            ),
            allowance.either(
                ("extra_error_db", "extra_error_percent"),
                _("From the meter's manual, in dB or %. It widens the limit. Zero is allowed."),
            ),
        ]

    def _capture(self) -> None:
        def taken(climate: Climate) -> None:
            self.sitting.enter_climate(climate)
            self.arrive()

        if hygrometer := self.sitting.rig.climate:
            self.discard()
            self.say(_("Waiting for an answer…"), "warn")
            self.host.wait_for(lambda _cancelled: hygrometer.read(), taken)


class InspectionStep(StepForm):
    step = Step.INSPECTION

    def step_rows(self) -> list[Row]:
        return [
            Section(_("External inspection (4.1)")),
            self.checklist_row(
                "complete", _("Compare it with its passport. “No” rejects the meter.")
            ),
            self.checklist_row(
                "undamaged",
                _("Look at the mounts, controls and connectors. “No” rejects the meter."),
            ),
        ]


class TrialStep(StepForm):
    step = Step.TRIAL

    def arrive(self, finding: Finding | None = None) -> None:
        point_work.plan(self.desk)
        super().arrive(finding)

    def step_rows(self) -> list[Row]:
        rejects = _("Try it. “No” rejects the meter.")
        return [
            Section(_("Trial (4.2)")),
            *(self.checklist_row(item, rejects) for item in ("positions", "rotates", "responds")),
            Section(_("Setting up (4.3.2–4.3.6)")),
            *self._plan_rows(),
            self.checklist_row(
                "circuit",
                _("Generator to the antenna, millivoltmeter to its thermoconverter. See F1."),
            ),
            self.checklist_row("coaxial", _("Both loops on one axis, facing each other.")),
        ]

    def following(self, rows: list[Row], was_wanted: bool) -> int | None:
        rejected = any(f.level == "rejects" for row in rows for f in row.findings)
        return None if rejected and was_wanted else super().following(rows, was_wanted)

    def _plan_rows(self) -> list[Row]:
        evaluation = self.desk.evaluation
        if not evaluation.points:
            return []
        rows = placement_rows(self.desk, 0)
        for row in rows if len(evaluation.session.standard.antennas) > 1 else rows[1:]:
            row.wanted = evaluation.session.checklist.coaxial is None  # a proposal until then
        plan = _("Planned points: {count}.").format(count=len(evaluation.points))
        changes = [
            _("From {frequency}: {placement}.").format(
                frequency=display.quantity(result.point.frequency_mhz or 0, "MHz"),
                placement=placement_text(result),
            )
            for index, result in enumerate(evaluation.points)
            if point_work.differs_from_previous(evaluation, index)
        ]
        return [Text(" ".join((plan, *changes[:3])), "muted", lead="  "), *rows]


FORM_STEPS: dict[Step, type[StepForm]] = {
    page.step: page for page in (MeterStep, StandardStep, ConditionsStep, InspectionStep, TrialStep)
}
