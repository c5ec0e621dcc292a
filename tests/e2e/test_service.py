"""The daemon as a service, with this file playing systemd; and the files installed with it."""
import json
import os
import re
import signal
import socket
import subprocess
import sys

import pytest
from harness import (A4, BUILD, K612, MODELS, PATIENCE, SOURCE, STANDARD, Daemon, Rpc, peer, run,
                     section, sign)

with_systemd = pytest.mark.skipif(
    "#define HAVE_SYSTEMD 1" not in (BUILD / "autoconfig.h").read_text(),
    reason="built without libsystemd")

# Moves the descriptors to 3 and up, by way of numbers that none of them has.
ACTIVATE = """
import fcntl, os, sys
passed = [fcntl.fcntl(int(fd), fcntl.F_DUPFD_CLOEXEC, 100) for fd in sys.argv[1].split()]
for index, fd in enumerate(passed):
    os.dup2(fd, 3 + index)
os.environ.update(LISTEN_PID=str(os.getpid()), LISTEN_FDS=str(len(passed)))
os.execv(sys.argv[2], sys.argv[2:])
"""


def bound(lab, family, address, kind=socket.SOCK_STREAM):
    lab.connections.append(end := socket.socket(family, kind))
    end.settimeout(PATIENCE)
    end.bind(address)
    if kind == socket.SOCK_STREAM:
        end.listen()
    return end


class Manager:
    def __init__(self, lab, **variables):
        path = str(lab.directory / "notify")
        self.socket = bound(lab, socket.AF_UNIX, path, socket.SOCK_DGRAM)
        self.how = {"env": {**os.environ, "NOTIFY_SOCKET": path, **variables}}

    def next(self):
        return dict(line.split("=", 1) for line in self.socket.recv(4096).decode().split("\n"))

    def until(self, name, value=None):
        while name not in (notice := self.next()) or value not in (None, notice[name]):
            pass
        return notice


@with_systemd
def test_the_status_follows_the_displays(lab):
    manager = Manager(lab)
    daemon = lab.daemon(sign("a", A4) + sign("b", K612, device="b"), manager.how)
    assert manager.next()["READY"] == "1"
    manager.until("STATUS", "1 of 2 displays online; offline: b; picture confirmed: a")
    sim = lab.sim("b", K612)
    manager.until("STATUS", "2 of 2 displays online; line confirmed, but not the address: b; "
                  "picture confirmed: a")
    sim.stop()
    manager.until("STATUS", "1 of 2 displays online; offline: b; picture confirmed: a")
    daemon.stop()
    manager.until("STOPPING", "1")


@with_systemd
def test_a_reload_ends_in_ready_even_if_it_is_refused(lab):
    manager = Manager(lab)
    daemon = lab.daemon(sign("a", A4), manager.how)
    for text, status in [("colour = red\n", r"1 of 1 displays online; reload refused: .*colour.*"),
                         (sign("b", A4), r". of 2 displays online((?!reload refused).)*")]:
        lab.configure(sign("a", A4) + text)
        daemon.reload()
        assert int(manager.until("RELOADING", "1")["MONOTONIC_USEC"]) > 0
        assert re.fullmatch(status, manager.until("READY", "1")["STATUS"])


@with_systemd
def test_the_watchdog_is_fed_again_and_again(lab):
    manager = Manager(lab, WATCHDOG_USEC="300000")
    daemon = lab.daemon(sign("a", A4), manager.how)
    for _ in range(3):
        manager.until("WATCHDOG", "1")
    # A queue that nobody reads would fill, and hold up the daemon.
    manager.socket.close()
    daemon.stop()


def activation(lab, *sockets):
    numbers = [end.fileno() for end in sockets]
    return (["-c", ACTIVATE, " ".join(map(str, numbers)), BUILD / "vfdd", "-c", lab.path],
            {"pass_fds": numbers})


def activate(lab, *sockets):
    arguments, options = activation(lab, *sockets)
    return Daemon(lab, *arguments, program=sys.executable, **options)


def refusal(lab, *sockets):
    arguments, options = activation(lab, *sockets)
    result = subprocess.run([sys.executable, *arguments], capture_output=True, text=True,
                            timeout=PATIENCE, **options)
    assert result.returncode == 1, result.stderr
    return result.stderr


@with_systemd
def test_passed_sockets_replace_the_configured_ones_and_outlast_the_daemon(lab):
    path = lab.directory / "passed"
    unix, tcp = bound(lab, socket.AF_UNIX, str(path)), bound(lab, socket.AF_INET, ("127.0.0.1", 0))
    lab.configure(STANDARD, http="off")
    for order in [(unix, tcp), (tcp, unix)]:
        lab.connections.append(early := Rpc(path))
        early.send("display.list")
        daemon = activate(lab, *order)
        assert len(early.receive()["result"]["displays"]) == 3
        assert (daemon.port, daemon.socket) == (tcp.getsockname()[1], str(path))
        assert daemon.get("door")["name"] == "door" and not (lab.directory / "vfdd.sock").exists()
        daemon.stop()


@with_systemd
def test_a_passed_socket_beyond_loopback_needs_a_token(lab):
    # It has the wildcard address, but is reached only through the loopback device.
    lab.connections.append(tcp := socket.socket())
    tcp.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"lo")
    tcp.bind(("0.0.0.0", 0))
    tcp.listen()
    lab.configure(STANDARD)
    assert "anybody could draw" in refusal(lab, tcp)
    lab.write("token", "sesame")
    lab.configure(STANDARD + section("client till", token_file="token"))
    daemon = activate(lab, tcp)
    lab.configure(STANDARD)
    assert "anybody could draw" in daemon.reload()
    assert daemon.http("GET", "door").status == 401
    lab.configure(STANDARD, open="yes")
    assert "say anonymous =" in daemon.reload()
    lab.configure(STANDARD, open="yes", anonymous="draw")
    assert daemon.reload() == "reloaded"
    daemon.get("door")


@with_systemd
def test_unfit_sockets_are_refused(lab):
    def unix(name):
        return bound(lab, socket.AF_UNIX, str(lab.directory / name))

    def loopback(*kind):
        return bound(lab, socket.AF_INET, ("127.0.0.1", 0), *kind)

    lab.configure(STANDARD)
    assert "not a listening" in refusal(lab, loopback(socket.SOCK_DGRAM))
    assert "more than one TCP" in refusal(lab, loopback(), loopback())
    assert "more than one Unix" in refusal(lab, unix("a"), unix("b"))
    assert "abstract" in refusal(lab, bound(lab, socket.AF_UNIX, f"\0{lab.directory}"))


def last_pictures(sim):
    sim.stop()
    state = json.loads(sim.lines[-1])
    assert state["bad_commands"] == 0, state["last_fault"]
    return [unit["picture"] for unit in state["units"]]


def test_each_sign_is_left_as_its_on_stop_says_and_none_of_it_is_stored(lab):
    sim = lab.sim("chain", K612, "--address", "1,2,3")
    choices = {"kept": {}, "blank": {"on_stop": "blank"}, "bye": {"farewell": "Back soon"}}
    daemon = lab.daemon(section("port p", device="chain") + "".join(
        section(f"display {name}", port="p", model=K612, address=address, **keys)
        for address, (name, keys) in enumerate(choices.items(), 1)))
    daemon.ok("PUT", "bye/screens/model?font=auto&align=center&valign=middle", "Back soon")
    farewell = daemon.frame("bye")
    daemon.ok("PUT", "all/screens/s?layer=1000", "Open")
    daemon.rpc().call("screen.put", display="kept", name="passing", wait="shown",
                      screen={"text": "Passing", "layer": 1000})
    kept, opened = daemon.frame("kept"), daemon.frame("blank")
    sim.shows(opened, 1)
    sim.shows(opened, 2)
    daemon.stop()
    assert last_pictures(sim) == [kept, opened.replace("#", "."), farewell]
    daemon = lab.daemon()
    assert [daemon.frame(name) for name in choices] == [opened] * 3


@pytest.mark.parametrize("model", MODELS)
def test_a_farewell_ends_direct_mode(lab, model):
    sim = lab.sim("a", model)
    daemon = lab.daemon(sign("a", model, device="a") + "farewell = Bye\n")
    daemon.ok("PUT", "a/screens/s?font=auto&align=center&valign=middle", "Bye")
    farewell = daemon.frame("a")
    daemon.ok("PUT", "a/screens/s?wait=shown", "Hello")
    daemon.ok("PATCH", "a", {"mode": "direct"})
    daemon.stop()
    assert last_pictures(sim) == [farewell]


def test_an_offline_sign_does_not_hold_up_the_stop(lab):
    daemon = lab.daemon(sign("a", A4, device="missing") + "farewell = Bye\n")
    daemon.stop()
    assert "last picture" not in "".join(daemon.lines)


@pytest.mark.parametrize("signals", [1, 2])
def test_the_wait_for_a_slow_sign_is_bounded(lab, signals):
    # More than the line can carry in the time. A second signal ends the wait.
    daemon = lab.daemon(section("port p", device="sim", mode="web", broadcast="off") + "".join(
        section(f"display d{n}", port="p", model=K612, address=n, farewell="ЖЩЮФДЯ" * 4)
        for n in range(1, 32)))
    client = daemon.rpc()
    client.call("screen.put", display="d1", name="s", screen={"text": "x"}, wait="shown")
    if signals == 2:
        daemon.process.send_signal(signal.SIGINT)
        assert client.file.read() == b""
    daemon.stop()
    assert ("before it has its last picture" in "".join(daemon.lines)) == (signals == 1)


@with_systemd
@pytest.mark.skipif(not peer("systemd-analyze"), reason="needs systemd-analyze")
def test_the_service_is_hardened():
    report = subprocess.run(
        [peer("systemd-analyze"), "security", "--offline=true", BUILD / "systemd/vfdd.service"],
        capture_output=True, text=True, timeout=PATIENCE, check=True)
    assert float(re.search(r"exposure level for \S+ ([\d.]+)", report.stdout).group(1)) <= 2
    assert "vfdd.service:" not in report.stderr


def manual(page):
    result = subprocess.run(["groff", "-Kutf8", "-t", "-man", "-wmac", "-Tutf8", "-rLL=97n",
                             "-P-cbou", BUILD / "man" / page],
                            capture_output=True, encoding="utf-8", timeout=PATIENCE, check=True)
    assert result.stderr == ""
    return result.stdout


def complete(program, *words):
    script = (f'. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _{program} "$1" '
              '"${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
    return set(subprocess.run(
        ["bash", "-c", script, SOURCE / "completion" / program, BUILD / program, *words],
        capture_output=True, text=True, timeout=PATIENCE, check=True).stdout.split())


def options(text):
    return set(re.findall(r"--[a-z][a-z-]*", text)) | {"--help", "--version"}


@pytest.mark.parametrize("page", ["vfdd.8", "vfdctl.1", "vfdsim.1"])
def test_the_help_the_manual_and_the_completion_have_the_same_options(page):
    program = page.split(".")[0]
    helped = options(run(program, "--help").stdout)
    assert len(helped) > 5 and helped == options(manual(page)) == complete(program, "--")


def test_they_have_the_same_verbs():
    verbs = set(re.findall(r"^  ([a-z][a-z-]*) ", run("vfdctl", "--help").stdout, re.M))
    listed = re.search(r"^VERBS\n(.*?)^OPTIONS", manual("vfdctl.1"), re.M | re.S).group(1)
    assert len(verbs) > 10 and verbs == set(re.findall(r"^ {3,7}([a-z][a-z-]*) ", listed, re.M))
    assert complete("vfdctl", "--json", "-n", "list", "") == verbs


def test_displays_and_models_are_completed(daemon):
    assert complete("vfdctl", "-s", daemon.socket, "text", "") >= {"all", "door", "hall", "panel"}
    assert complete("vfdsim", "--model", "") == set(MODELS)


def test_the_manual_has_every_key_of_the_configuration_page():
    page = (SOURCE / "docs/configuration.md").read_text()
    keys, text = re.findall(r"^\| `(\w+)`", page, re.M), manual("vfdd.conf.5")
    assert len(keys) > 20 and [key for key in keys if not re.search(rf"\n +{key}\b", text)] == []
    assert "`" not in text and "](" not in text
