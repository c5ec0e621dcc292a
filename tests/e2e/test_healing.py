"""Faults of devices, clients and the daemon itself. tests/unit/test_faults.c has every offset."""
import fcntl
import json
import os
import random
import signal
import socket
import threading

import pytest

from harness import A4, A7, F7806, K612, PATIENCE, STANDARD, section, sign


@pytest.mark.parametrize("fault", ["drop 7", "corrupt 7 64", "power-cycle"])
@pytest.mark.parametrize("model, options, keys", [
    (A4, [], {}), (A7, ["--packet"], {"mode": "packet"}), (K612, [], {}),
    (F7806, [], {"refresh": 0.3}), (A4, ["--no-return"], {"refresh": 0.3})])
def test_the_picture_comes_right(lab, model, options, keys, fault):
    sim = lab.sim("tty", model, *options)
    daemon = lab.daemon(sign("d", model, sim.link, **{"refresh": 0.5 * ("power" in fault), **keys}))
    daemon.ok("PUT", "d/screens/s?wait=shown&y=1", "Before")
    sim.shows(daemon.frame("d"))
    sim.control(fault)
    daemon.ok("PUT", "d/screens/s?y=1", "Behind")
    sim.shows(daemon.frame("d"))


def test_a_device_comes_back_under_another_name_and_the_cause_is_logged_once(lab):
    link = lab.directory / "by-id"
    daemon = lab.daemon(sign("d", A7, link))
    rpc = daemon.rpc()
    rpc.call("subscribe")
    for name in ["ttyUSB0", "ttyUSB1"]:
        sim = lab.sim(name, A7)
        daemon.ok("PUT", "d/screens/s", name)
        link.symlink_to(sim.link)
        rpc.event(event="online")
        sim.shows(daemon.frame("d"))
        daemon.ok("PUT", "d/screens/s", "Pulled in mid-frame, " * 9)
        link.unlink()
        sim.stop(signal.SIGKILL)
        assert rpc.event(event="offline")["cause"]
    causes = [line for line in daemon.lines if "port d" in line]
    assert all(a != b for a, b in zip(causes, causes[1:]))


def test_a_port_that_another_holds_is_left_alone_and_ours_is_locked(lab):
    sim = lab.sim("tty", A7)
    with open(os.open(sim.link, os.O_RDWR | os.O_NOCTTY)) as other:
        fcntl.flock(other, fcntl.LOCK_EX)
        daemon = lab.daemon(sign("d", A7, sim.link))
        daemon.ok("PUT", "d/screens/s", "Later")
        assert "held by another process" in daemon.get("d")["last_error"]
        assert sim.state["bytes"] == 0
    sim.shows(daemon.frame("d"))
    with pytest.raises(OSError), open(os.open(sim.link, os.O_RDWR | os.O_NOCTTY)) as other:
        fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_a_tcp_link_that_goes_silent(lab):
    sim = lab.sim("sim.sock", K612, "--baud", 19200, via="--socket")
    listener = socket.create_server(("127.0.0.1", 0))

    def pump(source, sink):
        try:
            while data := source.recv(4096):
                sink.sendall(data)
        except OSError:
            pass
        sink.close()

    def serve():
        with listener:
            near, far = listener.accept()[0], socket.socket(socket.AF_UNIX)
        far.connect(str(sim.link))
        threading.Thread(target=pump, args=(far, near), daemon=True).start()
        pump(near, far)

    threading.Thread(target=serve, daemon=True).start()
    daemon = lab.daemon(sign("d", K612, "tcp:127.0.0.1:%d" % listener.getsockname()[1], baud=19200,
                             verify="on"))
    daemon.ok("PUT", "d/screens/s?wait=shown", "One")
    rpc = daemon.rpc()
    rpc.call("subscribe")
    sim.control("mute")
    daemon.ok("PUT", "d/screens/s", "Two")
    assert "does not answer" in rpc.event(event="offline")["cause"]
    sim.control("unmute")
    rpc.event(event="online")
    sim.shows(daemon.frame("d"))


def test_a_link_that_fails_as_it_opens_does_not_flood_the_log(lab):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        daemon = lab.daemon(sign("d", A7, "tcp:127.0.0.1:%d" % listener.getsockname()[1]))
        for _ in range(5):
            listener.accept()[0].close()
        # A stall of this test could let one of those links pass for good.
        assert sum("port d: online" in line for line in daemon.lines) <= 2


def test_rude_clients_delay_nobody(daemon):
    deaf, halting, gone = daemon.rpc(), daemon.rpc(), daemon.rpc()
    deaf.socket.settimeout(1)
    request = json.dumps({"jsonrpc": "2.0", "id": 1, "method": "display.list"}).encode() + b"\n"
    # It can be left waiting only if the daemon has stopped taking more.
    with pytest.raises(socket.timeout):
        for _ in range(1000):
            deaf.socket.sendall(request * 1000)
    halting.socket.sendall(request[:20])
    daemon.ok("PATCH", "hall", {"mode": "direct"})
    gone.send("screen.put", display="hall", name="s", screen={"text": "x"}, wait="shown")
    watcher = daemon.rpc()
    watcher.call("subscribe")
    gone.call("screen.put", display="panel", name="gone", screen={"text": "x"})
    gone.close()
    watcher.event(event="hidden", name="gone")
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as half:
        half.sendall(b"PUT /v1/displays/door/screens/h HTTP/1.1\r\nContent-Length: 9\r\n\r\nHal")
        daemon.ok("PUT", "door/screens/s?wait=shown", "Served")
    halting.socket.sendall(request[20:])
    assert "result" in halting.receive() and daemon.stack("door") == ["s"]


def test_too_many_connections_are_refused_and_the_next_works(daemon):
    crowd = [daemon.rpc() for _ in range(401)]
    assert crowd[-1].receive()["error"]["data"]["code"] == "too_many"
    crowd[0].call("subscribe")
    crowd[1].call("screen.put", display="door", name="s", screen={"text": "x"})
    crowd[1].close()
    crowd[0].event(event="hidden")
    daemon.rpc().call("health")


def test_200_kills_during_writes_lose_nothing_acknowledged(lab):
    chance = random.Random(1)
    lab.configure(sign("d", K612), misc_fixed="off")
    saved = {}
    for turn in range(201):
        daemon = lab.daemon()
        rpc = daemon.rpc()
        rpc.call("hello", client="c")
        found = {s["name"]: int(s["screen"]["text"])
                 for s in rpc.call("screen.list", display="d")["screens"]}
        assert all(found.get(name, -1) >= number for name, number in saved.items()), turn
        for n in range(turn * 10, turn * 10 + 10):
            rpc.send("screen.put", n, display="d", name=f"s{n % 23}", screen={"text": str(n)},
                     wait="saved")
        for _ in range(chance.randrange(5)):
            reply = rpc.receive()
            saved[reply["result"]["name"]] = reply["id"]
        daemon.stop(signal.SIGKILL)
        rpc.close()
    assert len(saved) > 20 and not list(lab.state.parent.glob("*damaged*"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_files_as_windows_saves_them(lab, encoding):
    def windows(text):
        return ("\ufeff" + text.replace("\n", "\r\n")).encode(encoding)

    lab.write("screens.d/A.JSON", windows('{"display": "door",\n"text": "Łódź"}\n'))
    lab.write("vfdd.conf", windows(section("DAEMON", HTTP="127.0.0.1:0", Socket="s") + STANDARD))
    daemon = lab.daemon()
    daemon.ok("PUT", "hall/screens/s", windows("Łódź\n"))
    assert "#" in daemon.frame("door") == daemon.frame("hall")
