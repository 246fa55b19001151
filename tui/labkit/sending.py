"""Takes results out of a lab: to another tab, or to a file that the user names.

What goes to another tab is a file too, so that its settings and its command work there like
any others. It is named after its content, and stays until the user deletes it.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from engine.base.errors import InputError, RunError, quoted
from engine.files.writing import check_writable, unused_name, write_bytes
from engine.network.graph import Network
from engine.runtime.context import RunContext
from engine.runtime.machine import cache_folder, user_folder
from tui.labkit.controls import Option
from tui.labkit.host import Host

Make = Callable[[RunContext], bytes]


def sent_folder() -> Path:
    """Where such files go."""
    return user_folder("XDG_DATA_HOME", "~/.local/share") / "sent"


def send(host: Host, lab: str, name: str, make: Make) -> None:
    """Open data in another tab."""

    def write(context: RunContext) -> str:
        data, (stem, _, suffix) = make(context), name.rpartition(".")
        stem = re.sub(r"[^\w.=-]+", "-", stem)[:40].strip("-.")
        file = f"{stem}-{hashlib.sha256(data).hexdigest()[:8]}.{suffix}"
        for folder in filter(None, (sent_folder(), cache_folder())):
            with suppress(OSError, InputError, RunError):
                folder.mkdir(parents=True, exist_ok=True)
                write_bytes(folder / file, data, replace=True)
                return str(folder / file)
        raise InputError("there is no folder to pass it through; set XDG_DATA_HOME to one")

    host.run_in_background(f"Sending to {lab.title()}", write, partial(host.open_in, lab))


def send_network(host: Host, lab: str, name: str, build: Callable[[RunContext], Network]) -> None:
    """Open a network, with its modules, in another tab."""
    send(host, lab, f"{name}.npz", lambda context: network_file(build(context), ".npz", context))


def network_file(network: Network, name: str, context: RunContext) -> bytes:
    """A network as .npz or GraphML, whichever the name ends in."""
    from engine.files.networks.graphml import graphml
    from engine.files.networks.packed import network_arrays, pack

    if check_network_name(name).lower().endswith(".npz"):
        return pack(network_arrays(network))
    columns: dict[str, list[str] | list[int]] = {
        "name": list(map(network.name, range(network.nodes)))
    }
    columns |= {"module": (network.membership + 1).tolist()} if network.modules > 1 else {}
    return graphml(network, columns, context.stop).encode()


def check_network_name(name: str) -> str:
    """Refuse a name that `network_file` has no format for."""
    if not name.lower().endswith((".npz", ".graphml")):
        raise InputError(f"{quoted(name)} must end in .graphml or .npz")
    return name


def save_option(
    host: Host, label: str, note: str, name: str, make: Callable[[str, RunContext], bytes]
) -> Option:
    """A line of the save menu. ``make`` is given the name that the user chose."""

    def write(path: str) -> None:
        check_writable(path)
        wrote = partial(host.notify, f"Wrote {quoted(path)}.")
        host.run_in_background(
            "Writing", lambda context: write_bytes(path, make(path, context)), lambda _: wrote()
        )

    stem, dot, suffix = name.rpartition(".")
    ask = partial(host.prompt, f"Save: {label.lower()}", f"It is saved {note}.")
    return Option(label, note, lambda: ask(unused_name(stem, dot + suffix), write))


def save_network_option(host: Host, name: str, build: Callable[[RunContext], Network]) -> Option:
    """The line of the save menu for a network."""

    def make(path: str, context: RunContext) -> bytes:
        return network_file(build(context), check_network_name(path), context)

    return save_option(
        host, "Network", "as .graphml, or as a compact .npz", f"{name}.graphml", make
    )
