"""Through a real sshd on loopback with throw-away keys, and inside tmux."""

import getpass
import os
import shlex
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support import MODTUI, SMALL, Terminal, wait_until

SSHD = shutil.which("sshd", path=f"{os.defpath}:/usr/sbin")
APP = [MODTUI, *SMALL, "--networks", "5"]


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def ssh(tmp_path):
    if not SSHD or (os.getuid() == 0 and not Path("/run/sshd").is_dir()):
        pytest.skip("needs sshd")
    for name in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", name], check=True)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    Path("config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path}/host\nPidFile none\nUsePAM no\n"
        f"AuthorizedKeysFile {tmp_path}/user.pub\nStrictModes no\nPasswordAuthentication no\n"
    )
    Path("known").write_text(f"[127.0.0.1]:{port} {Path('host.pub').read_text()}")
    server = subprocess.Popen([SSHD, "-D", "-f", tmp_path / "config"])
    try:
        wait_until(lambda: accepts(port), 30)
        yield [
            "-F",
            "none",
            "-t",
            "-p",
            port,
            "-i",
            "user",
            "-o",
            "UserKnownHostsFile=known",
            "-o",
            "IdentitiesOnly=yes",
            f"{getpass.getuser()}@127.0.0.1",
        ]
    finally:
        server.kill()
        server.wait()


def test_over_ssh_a_dropped_link_loses_nothing(ssh):
    remote = shlex.join(
        ["env", "LC_ALL=C.UTF-8", f"XDG_STATE_HOME={os.environ['XDG_STATE_HOME']}", *APP]
    )
    with Terminal(*ssh, remote, program="ssh") as terminal:
        terminal.expect("2,560 starts")
        terminal.send("\r0.37\r")
        terminal.expect("◂0.37▸")
        terminal.child.kill(9)
    wait_until(lambda: list(Path(".state/modtui/sessions").glob("[0-9]*")), 30)
    with Terminal(*ssh, remote, program="ssh") as terminal:
        terminal.expect("was cut off")
        terminal.send("\r")
        terminal.expect("◂0.37▸")
        terminal.send("q")
        assert terminal.exit_status() == 0


@pytest.mark.skipif(not shutil.which("tmux"), reason="needs tmux")
def test_in_tmux_it_survives_detach_and_resize_and_copies():
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        tmux = ["-u", "-f", os.devnull, "-S", f"{folder}/socket"]
        try:
            with Terminal(*tmux, "new", shlex.join(APP), program="tmux", size=(80, 25)) as terminal:
                terminal.expect("2,560 starts")
                terminal.send("\x02d")
                assert terminal.exit_status() == 0
            with Terminal(*tmux, "attach", program="tmux", size=(50, 12)) as terminal:
                terminal.expect("needs 60x18")
                terminal.resize(130, 41)
                terminal.expect("watched start")
                terminal.send("\x1b[C")
                terminal.expect("◂0.15▸")
                terminal.send("c")
                terminal.expect("tmux's buffer")
                copied = subprocess.check_output(["tmux", *tmux, "show-buffer"], text=True)
                assert copied.startswith("modtui sweep")
        finally:
            subprocess.run(["tmux", *tmux, "kill-server"], capture_output=True)
