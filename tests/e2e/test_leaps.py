"""What takes minutes or hours, in a daemon whose clocks the test moves on."""
import http.client
import os
import select
import socket
import struct
import sys
import time

import pytest

from harness import K612, PATIENCE, SOURCE, blocks, free_port, peer, sign, tool

pytestmark = pytest.mark.skipif(sys.maxsize < 1 << 32, reason="leap.c needs 64-bit system calls")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("leap") / "leap.so"
    tool("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", SOURCE / "tests/data/leap.c", "-o", path)
    return path


class Leaper:
    def __init__(self, lab, library):
        self.path, self.fifo = lab.write("seconds", bytes(16)), lab.directory / "step"
        self.passed = self.stepped = 0
        os.mkfifo(self.fifo)
        self.daemon = lab.daemon(sign("door", K612, verify="off"), how={"env": {
            **os.environ, "LD_PRELOAD": str(library), "VFD_LEAP": str(lab.directory), "TZ": "UTC",
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}})

    def write(self):
        with open(self.path, "r+b") as file:
            file.write(struct.pack("qq", self.passed, self.passed + self.stepped))

    def leap(self, seconds):
        self.passed += seconds
        self.write()
        # The loop sleeps by the real clock, so a call has to wake it.
        rpc = self.daemon.rpc()
        rpc.call("health")
        rpc.call("health")

    def step_to(self, moment):
        self.stepped = moment - int(time.time()) - self.passed
        self.write()
        self.fifo.write_bytes(bytes(8))


@pytest.fixture
def clocks(lab, library):
    return Leaper(lab, library)


def listen(port):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
    connection.request("GET", "/v1/events")
    stream = connection.getresponse()
    assert stream.readline() == b": subscribed\n"
    return stream


def test_an_idle_connection_is_closed_and_a_quiet_stream_is_not(clocks):
    stream = listen(clocks.daemon.port)
    with socket.create_connection(("127.0.0.1", clocks.daemon.port), PATIENCE) as idle:
        clocks.daemon.get("door")
        clocks.leap(30)
        assert b": alive\n" in iter(stream.readline, b"")
        assert select.select([idle], [], [], 0)[0] == []
        clocks.leap(32)
        assert idle.recv(1) == b""
    clocks.daemon.ok("PUT", "door/screens/s", "x")
    assert b"event: shown\n" in iter(stream.readline, b"")


def test_a_step_of_the_calendar_moves_schedules_but_no_ttl(clocks):
    daemon, rpc = clocks.daemon, clocks.daemon.rpc()
    daemon.ok("PUT", "door/screens/brief?ttl=1000", "x")
    daemon.ok("PUT", "door/screens/later", {"w": 1, "when": {"from_date": "2100-01-01"}})
    rpc.call("subscribe")
    clocks.step_to(4102444800 + 3600)
    rpc.event(event="shown", name="later")
    clocks.step_to(3600)
    rpc.event(event="hidden", name="later")
    assert daemon.stack("door") == ["later", "brief"]


@pytest.mark.skipif(not peer("nginx"), reason="needs nginx")
@pytest.mark.parametrize("documented", [False, True])
def test_events_and_heartbeats_come_through_nginx(lab, clocks, documented):
    daemon, port = clocks.daemon, free_port()
    location = blocks("nginx")[0] if documented else (
        "location / { proxy_pass http://127.0.0.1:8612; }")
    paths = "".join(f"{kind}_temp_path {lab.directory};"
                    for kind in ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"])
    conf = lab.write("nginx.conf", f"""
        daemon off; master_process off; pid nginx.pid; error_log stderr info; events {{}}
        http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port};
            {location.replace(":8612", f":{daemon.port}")} }} }}""")
    lab.spawn(peer("nginx"), "-p", lab.directory, "-c", conf, "-e", "stderr").until("RLIMIT")
    stream = listen(port)
    daemon.ok("PUT", "door/screens/s", "x")
    assert b"event: shown\n" in iter(stream.readline, b"")
    for _ in range(2):
        clocks.leap(30)
        assert b": alive\n" in iter(stream.readline, b"")
    if documented:
        daemon.port = port
        daemon.ok("PUT", "door/screens/s", "The console", Origin=f"http://127.0.0.1:{port}")
