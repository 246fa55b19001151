"""Takes results out of a lab: to another tab, or to a file that the user names.

What goes to another tab is a file too, so that its settings and its command work there like
any others. It keeps its name; `tui.base.sent_files` says where it lies and for how long.
A network carries notes on what was changed, which are shown when it is opened.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.base.errors import InputError, quoted
from engine.base.parameters import Source
from engine.files.options import join_name, short_name
from engine.files.writing import check_writable, unused_name, write_bytes
from engine.inputs.choice import NetworkChoice
from engine.network.graph import Network
from engine.runtime.context import RunContext
from tui.base.endings import check_ending, ending_of
from tui.base.sent_files import store_sent_file
from tui.figures.export import check_settings_beside, csv_files, write_files
from tui.figures.provenance import Provenance
from tui.labkit.controls import Option
from tui.labkit.host import WRITING, Host

BuildNetwork = Callable[[RunContext], Network]

_MAX_STEM_LENGTH = 60
_UNSAFE_IN_NAMES = re.compile(r"[^\w .,=+()-]+")
_EXTENSIONS = re.compile(r"\.\w{1,8}(\.(gz|bz2|xz|zip))?$")


def file_stem(file: str) -> str:
    """A file's name without its folders, options and extensions."""
    return _EXTENSIONS.sub("", short_name(file))


def send(host: Host, lab: str, name: str, make: Callable[[RunContext], bytes]) -> None:
    """Open data in another tab, as a file of this name."""
    _open_when_ready(host, lab, lambda context: _store(name, make(context)))


def send_network(host: Host, lab: str, stem: str, build: BuildNetwork) -> None:
    """Open a network, with its weights, signs, direction and modules, in another tab."""
    send_with_notes(host, lab, stem, lambda context: (build(context), ()))


def send_with_notes(
    host: Host, lab: str, stem: str, build: Callable[[RunContext], tuple[Network, Sequence[str]]]
) -> None:
    """Like `send_network`, where ``build`` also says how the network differs from its origin."""

    def store(context: RunContext) -> str:
        network, notes = build(context)
        return _store_network(lab, stem, network, notes)

    _open_when_ready(host, lab, store)


def send_to_modules(
    host: Host, sender: str, params: NetworkChoice, key: int, build: BuildNetwork
) -> None:
    """Open the network of a lab's watched run in Modules.

    Args:
        host: The app.
        sender: The name of the lab.
        params: The parameters of the run.
        key: The run's `unit_key`, which decides how a file's network is rewired.
        build: Builds the network if it is not from a file.
    """
    source = params.network
    if not isinstance(source, Source):
        note = f"generated in {sender.title()}; its known modules are those it was built with"
        send_with_notes(host, "modules", sender, lambda context: (build(context), [note]))
        return

    def find_or_store(context: RunContext) -> str:
        from engine.inputs.handover import network_to_send, original_network  # slow to import

        original = original_network(source, context.stop)
        if original is not None and not params.rewire:
            # Nothing has changed, and the file itself has more than any copy: its name, and
            # the names of its modules.
            return _asking_for_signs("modules", source.name, original)
        network, changes = network_to_send(params, original, key, context.stop)
        notes = [f"sent from {sender.title()}", *changes]
        return _store_network("modules", file_stem(source.name), network, notes)

    _open_when_ready(host, "modules", find_or_store)


def _open_when_ready(host: Host, lab: str, make_file: Callable[[RunContext], str]) -> None:
    host.run_in_background(f"Sending to {lab.title()}", make_file, partial(host.open_in, lab))


def _store_network(lab: str, stem: str, network: Network, notes: Sequence[str]) -> str:
    from engine.files.networks.packed import network_arrays, pack  # slow to import

    arrays = network_arrays(network)
    if notes:
        arrays["notes"] = np.array(notes)
    return _asking_for_signs(lab, _store(f"{stem}.npz", pack(arrays)), network)


def _asking_for_signs(lab: str, file: str, network: Network) -> str:
    """Modules drops negative links unless the file's name asks it to keep them."""
    if lab == "modules" and network.signed:
        return join_name(file, {"negative": "keep"})
    return file


def _store(name: str, data: bytes) -> str:
    """Write a file that is to be opened in another tab, and return its path."""
    stem, _, extension = name.rpartition(".")
    stem = _UNSAFE_IN_NAMES.sub("-", stem)[:_MAX_STEM_LENGTH].strip("-. ") or "data"
    return store_sent_file(f"{stem}.{extension}", data)


def network_file(network: Network, name: str, context: RunContext) -> bytes:
    """A network as .npz or GraphML, whichever the name ends in."""
    from engine.files.networks.graphml import graphml
    from engine.files.networks.packed import network_arrays, pack

    if check_network_name(name).lower().endswith(".npz"):
        return pack(network_arrays(network))
    columns: dict[str, list[str] | list[int]] = {
        "name": [network.name(node) for node in range(network.nodes)]
    }
    if network.modules > 1:
        columns["module"] = (network.membership + 1).tolist()
    return graphml(network, columns, context.stop).encode()


def check_network_name(name: str) -> str:
    """Refuse a name that `network_file` has no format for."""
    if not name.lower().endswith((".npz", ".graphml")):
        raise InputError(f"{quoted(name)} must end in .graphml or .npz")
    return name


def save_option(
    host: Host,
    label: str,
    note: str,
    name: str,
    make: Callable[[str, RunContext], bytes],
    *,
    provenance: Provenance | None = None,
    other_ending: str = "",
) -> Option:
    """A line of the save menu.

    Args:
        host: The app.
        label: What is saved.
        note: How it is saved, such as "as CSV".
        name: The name to suggest. Its ending gives the format.
        make: Makes the content, given the name that the user chose.
        provenance: For the settings beside a CSV file. By default those of the lab in front.
        other_ending: That of a second format which ``make`` can write.
    """
    ending = ending_of(name)
    # Unless the caller says so, the file does not depend on how far the lab's sweep is.
    record = provenance or replace(host.provenance(), unfinished="")

    def save(path: str, context: RunContext) -> None:
        content = make(path, context)
        if ending == ".csv":
            write_files(csv_files(path, content, record))
        else:
            write_bytes(path, content)

    def write(path: str) -> None:
        if not (other_ending and ending_of(path) == other_ending):
            check_ending(path, ending)
        check_writable(path)
        if ending == ".csv":
            check_settings_beside(path)
        host.run_in_background(
            WRITING,
            work=partial(save, path),
            then=lambda _: host.notify(f"Wrote {quoted(path)}."),
        )

    def ask_for_name() -> None:
        stem, dot, extension = name.rpartition(".")
        suggestion = unused_name(stem, dot + extension)
        host.prompt(f"Save: {label.lower()}", f"It is saved {note}.", suggestion, write)

    return Option(label, note, ask_for_name)


def save_network_option(host: Host, name: str, build: BuildNetwork) -> Option:
    """The line of the save menu for a network."""

    def make(path: str, context: RunContext) -> bytes:
        return network_file(build(context), check_network_name(path), context)

    return save_option(
        host,
        label="Network",
        note="as .graphml, or as a compact .npz",
        name=f"{name}.graphml",
        make=make,
        other_ending=".npz",
    )
