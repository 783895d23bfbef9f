"""Where MRCP is served, who may call it, and its limits."""

import socket
from collections.abc import Sequence
from dataclasses import dataclass
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network

LOOPBACK = (ip_network("127.0.0.0/8"), ip_network("::1"))


@dataclass(frozen=True)
class MrcpSettings:
    sip_udp: socket.socket
    sip_tcp: socket.socket
    control: socket.socket
    rtp_ports: range
    networks: Sequence[IPv4Network | IPv6Network]
    """The networks that may call, which are also the only ones that audio is sent to."""
    address: str | None
    """The address to give clients in place of the server's own, as behind NAT."""
    most_calls: int
    timeout: float
    """The seconds that a call may be idle before its client is checked on, or last at shutdown."""

    def allows(self, host: str) -> bool:
        return any(ip_address(host) in network for network in self.networks)

    def allows_audio(self, host: str, caller: str) -> bool:
        """Return whether a caller may have audio sent to a host. A name is never looked up."""
        try:
            address = ip_address(host)
        except ValueError:
            return False
        # Another machine's loopback is not the server's.
        is_own = address.is_loopback and not ip_address(caller).is_loopback
        is_reachable = address.version == ip_address(caller).version and "%" not in host
        return is_reachable and self.allows(host) and not (is_own or address.is_multicast)
