"""What the EMF can do wrong, each with its likely cause."""

from poverka.instruments.faults import Fault, OutOfReach
from poverka.language import display
from poverka.language.i18n import _
from poverka.method.standard import Antenna


def overload(emf: float) -> Fault:
    return Fault(
        _("Overload: the EMF is {value}.").format(value=_millivolts(emf)),
        _("Check that the right antenna is connected, and have it checked."),
    )


def too_high(antenna: Antenna) -> Fault:
    return Fault(
        _("The EMF is too high for antenna “{name}” at this level.").format(name=antenna.name),
        _(
            "Check that the right antenna is connected, with no amplifier, and that the generator "
            "adds no offset, second channel or noise."
        ),
    )


def fieldless_heat(share: float) -> Fault:
    cause = _("A current of {share} of nominal heats the thermoconverter but gives no field.")
    return Fault(
        cause.format(share=display.fixed(share, 2)),
        _("Look at the generator's output for an offset, a second channel or noise."),
    )


def out_of_scale() -> Fault:
    return Fault(
        _("The current does not scale with the level."),
        _("Check the antenna's curve, and the generator for an offset, a second channel or noise."),
    )


def stays_hot(emf: float) -> Fault:
    return Fault(
        _("The EMF stays at {value} with the output off.").format(value=_millivolts(emf)),
        _("Check the voltmeter's leads, and that this generator feeds the antenna."),
    )


def negative() -> Fault:
    return Fault(_("The EMF is negative."), _("Swap the voltmeter's leads."))


def no_answer() -> Fault:
    return Fault(_("The EMF does not answer the generator."), _check_the_circuit())


def not_following() -> Fault:
    return Fault(_("The EMF has ceased to follow the level."), _check_the_circuit())


def unsettled() -> Fault:
    return Fault(_("The EMF does not settle."), _("Check the leads, and shield it from draughts."))


def out_of_reach(emf: float) -> OutOfReach:
    cause = _("The generator cannot reach the current: the EMF stops at {value}.")
    return OutOfReach(
        cause.format(value=_millivolts(emf)),
        _("Use an antenna of lower nominal current or smaller size (4.3.15, note 1)."),
    )


def _check_the_circuit() -> str:
    return _("Check the voltmeter's leads, the antenna's cable and the thermoconverter.")


def _millivolts(emf: float) -> str:
    return display.with_unit(display.brief(emf), "mV")
