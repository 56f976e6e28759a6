"""`labrig resources`."""

from typing import Annotated

import typer

from labrig.cli.terminal import printable, say
from labrig_instruments.transport import list_resources


def command(
    network: Annotated[
        bool, typer.Option("--network", help="Also search the local network, by broadcast.")
    ] = False,
) -> None:
    """List the serial, USB and GPIB resources of this computer, as a rig description names them."""
    resources = list_resources(network)
    for resource in resources:
        typer.echo(printable(resource))
    if not resources:
        say("No resource was found. USB and GPIB need a vendor's VISA library, or PyUSB or gpib-ctypes.")
    if not network:
        say("The network was not searched. An instrument on it is TCPIP::ADDRESS::INSTR; or add --network.")
