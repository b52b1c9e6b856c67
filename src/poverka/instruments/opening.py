"""Which transport an address calls for."""

from poverka.instruments.address import Address
from poverka.instruments.profile import Profile
from poverka.instruments.transport import SerialTransport, Transport
from poverka.instruments.visa import VisaTransport


def open_transport(address: Address, profile: Profile) -> Transport:
    if "::" in address.port and "://" not in address.port:
        return VisaTransport(address, profile)
    return SerialTransport(address, profile)
