"""Find this machine's addresses without asking anyone else."""

from __future__ import annotations

import socket
from ipaddress import IPv4Address

import psutil
from streamlit import net_util


def keep_lookups_local(host: str) -> None:
    """Replace the two look-ups for which Streamlit has no setting.

    It asks a web service for the public address, and finds the local one by routing to a public
    DNS server: for its greeting on 0.0.0.0, and whenever a page of another origin connects.
    """
    addresses = own_addresses()
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    net_util.get_internal_ip = lambda: addresses[0] if addresses else None
    if host in ("0.0.0.0", "::") and len(addresses) > 1:
        print(f"This machine has several addresses: {', '.join(addresses)}", flush=True)


def own_addresses() -> list[str]:
    """The IPv4 addresses at which other machines may reach this one."""
    try:
        up = {name for name, state in psutil.net_if_stats().items() if state.isup}
        interfaces = [found for name, found in psutil.net_if_addrs().items() if name in up]
    except OSError:
        return []
    found = (
        IPv4Address(a.address) for all_ in interfaces for a in all_ if a.family == socket.AF_INET
    )
    return [
        str(address) for address in found if not address.is_loopback and not address.is_link_local
    ]
