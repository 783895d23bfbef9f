"""The options of `huiyin serve` for MRCPv2."""

import re
from argparse import ArgumentTypeError, Namespace
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import TYPE_CHECKING

from huiyin.cli.command import Parser, positive
from huiyin.errors import HuiyinError, quoted
from huiyin.messages import tr

if TYPE_CHECKING:
    from huiyin.serving.mrcp.settings import MrcpSettings

_RTP_PORTS, _MOST_CALLS, _TIMEOUT_SECONDS = "7000-7999", 500, 60
"""The defaults. These ports are clear of those that Asterisk, FreeSWITCH and UniMRCP use."""


def configure(parser: Parser) -> None:
    add = parser.add_argument_group("MRCPv2").add_argument
    add(
        "--mrcp-port",
        type=int,
        metavar="PORT",
        help=tr("also serve MRCPv2, with SIP over UDP and TCP on this port, usually 8060"),
    )
    add(
        "--mrcp-allow",
        type=_networks,
        action="extend",
        metavar="NETWORKS",
        help=tr("who may call and be sent audio, such as 10.1.0.0/16 (default: only loopback)"),
    )
    add(
        "--mrcp-address",
        type=_address,
        metavar="IP",
        help=tr("the address to give clients, if the server is behind NAT"),
    )
    add(
        "--mrcp-control-port",
        type=int,
        metavar="PORT",
        help=tr("the TCP port of the control connections (default: any free one)"),
    )
    add(
        "--mrcp-rtp-ports",
        type=_port_range,
        metavar="LOW-HIGH",
        help=tr(
            "the UDP ports of the audio; a call takes an even one (default: {ports})",
            ports=_RTP_PORTS,
        ),
    )
    add(
        "--mrcp-calls",
        type=positive,
        metavar="N",
        help=tr("the most calls at one time (default: {most})", most=_MOST_CALLS),
    )
    add(
        "--mrcp-timeout",
        type=positive,
        metavar="SECONDS",
        help=tr(
            "how long a call may be idle before its client is checked on, "
            "and may go on after SIGTERM (default: {seconds})",
            seconds=_TIMEOUT_SECONDS,
        ),
    )


def settings_of(options: Namespace) -> "MrcpSettings | None":
    """Bind MRCP's ports, if it is to be served."""
    from huiyin.serving.mrcp.settings import LOOPBACK, MrcpSettings
    from huiyin.serving.server import bind, bind_both

    if options.mrcp_port is None:
        for name, value in vars(options).items():
            if name.startswith("mrcp_") and value is not None:
                raise HuiyinError.tr("--{name} needs --mrcp-port.", name=name.replace("_", "-"))
        return None
    return MrcpSettings(
        *bind_both(options.host, options.mrcp_port),
        control=bind(options.host, options.mrcp_control_port or 0),
        rtp_ports=options.mrcp_rtp_ports or _port_range(_RTP_PORTS),
        networks=options.mrcp_allow or LOOPBACK,
        address=options.mrcp_address,
        most_calls=options.mrcp_calls or _MOST_CALLS,
        timeout=options.mrcp_timeout or _TIMEOUT_SECONDS,
    )


def warnings(options: Namespace, *, is_loopback: bool) -> list[str]:
    """Return a warning if only one of --host and --mrcp-allow lets other machines call."""
    allows_others = any(not network.is_loopback for network in options.mrcp_allow or ())
    if allows_others == (not is_loopback):
        return []
    missing = "--host" if is_loopback else "--mrcp-allow"
    return [f"huiyin: warning: only this machine can call MRCP. Give {missing} too."]


def _networks(text: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each.strip(), strict=False) for each in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(
            tr(
                "{text} is not a network. "
                "Give IP addresses or networks, such as 10.1.2.3,192.168.0.0/24",
                text=quoted(text),
            )
        ) from None


def _address(text: str) -> str:
    try:
        return str(ip_address(text))
    except ValueError:
        raise ArgumentTypeError(tr("{text} is not an IP address", text=quoted(text))) from None


def _port_range(text: str) -> range:
    found = re.fullmatch("([0-9]{1,5})-([0-9]{1,5})", text)
    ports = range(int(found[1]), int(found[2]) + 1) if found else range(0)
    if not any(port % 2 == 0 for port in ports[:2]) or ports[0] < 1 or ports[-1] >= 1 << 16:
        raise ArgumentTypeError(
            tr(
                "{text} is not a range of ports. "
                "Give a range that has an even port, such as {ports}",
                text=quoted(text),
                ports=_RTP_PORTS,
            )
        )
    return ports
