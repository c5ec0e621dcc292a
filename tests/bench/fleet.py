"""One publisher, one Mosquitto and a fleet of daemons, each with vfdsim on a pty.

It reports the time from one publish to the last emulated glass, and the time in which all converge
after the broker has restarted empty. It fails if any glass does not show what it should.
"""
import argparse
import importlib
import pathlib
import socket
import statistics
import sys
import tempfile
import time
from typing import Any

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parent.parent))
harness: Any = importlib.import_module("harness")

BAUD = 38400


class Broker:
    """Mosquitto, and a publisher that is already connected, so that no program has to start."""

    def __init__(self, lab: Any, port: int) -> None:
        program = harness.peer("mosquitto")
        if not program:
            sys.exit("this needs mosquitto, which ./bootstrap check unpacks")
        self.server = lab.spawn(program, "-c", lab.write(
            "mosquitto.conf", f"listener {port} 127.0.0.1\nallow_anonymous true\n"))
        self.server.until("running")
        self.socket = socket.create_connection(("127.0.0.1", port), harness.PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.send(0x10, b"\0\4MQTT\4\2\0\0\0\0")  # CONNECT: 3.1.1, clean, no keep-alive or name
        if self.socket.recv(4, socket.MSG_WAITALL) != b"\x20\2\0\0":
            sys.exit("the broker refused the publisher")

    def send(self, kind: int, body: bytes) -> None:
        assert len(body) < 128, "the length must fit in one byte"
        self.socket.sendall(bytes([kind, len(body)]) + body)

    def retain(self, name: str, text: str) -> None:
        topic = f"vfdd/all/sign/screens/{name}".encode()
        self.send(0x31, len(topic).to_bytes(2, "big") + topic + text.encode())

    def stop(self) -> None:
        self.socket.close()
        self.server.stop()


class Fleet:
    def __init__(self, lab: Any, port: int, size: int) -> None:
        self.judge = lab.daemon(harness.sign("sign", harness.A4))
        self.sims = [lab.sim(f"tty{i}", harness.A4, "--baud", BAUD) for i in range(size)]
        self.daemons = [
            lab.daemon(harness.sign("sign", harness.A4, device=sim.link, baud=BAUD)
                       + harness.section("mqtt", broker=f"127.0.0.1:{port}", node=f"n{i}"),
                       socket=f"n{i}.sock", state=f"state{i}")
            for i, sim in enumerate(self.sims)]

    def picture(self, text: str) -> str:
        """As a daemon with no MQTT draws it."""
        self.judge.ok("PUT", "sign/screens/s", text)
        return str(self.judge.frame("sign"))

    def wait_for(self, picture: str) -> None:
        for sim in self.sims:
            sim.shows(picture)

    def time(self, broker: Broker, name: str, text: str) -> float:
        picture = self.picture(text)
        began = time.monotonic()
        broker.retain(name, text)
        self.wait_for(picture)
        return time.monotonic() - began


def measure(lab: Any, size: int, rounds: int, outage: float) -> None:
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
    broker = Broker(lab, port)
    fleet = Fleet(lab, port, size)
    fleet.time(broker, "old", "Ready")
    times = [1000 * fleet.time(broker, "old", f"Now serving {100 + 37 * i}") for i in range(rounds)]
    print(f"{size} daemons, publish to last glass, {rounds} rounds: "
          f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms")

    last = fleet.judge.frame("sign")
    broker.stop()
    time.sleep(outage)
    kept = sum(daemon.frame("sign") == last for daemon in fleet.daemons)
    print(f"broker away for {outage:g} s: {kept} of {size} kept their screen")
    broker = Broker(lab, port)
    began = time.monotonic()
    shown = fleet.time(broker, "new", "Back again")
    for daemon in fleet.daemons:
        daemon.until("no longer has")
    swept = time.monotonic() - began
    agreed = sum(daemon.stack("sign") == ["new"] for daemon in fleet.daemons)
    print(f"broker back empty: the last glass has the new screen after {shown:.1f} s; "
          f"{agreed} of {size} have that alone after {swept:.1f} s")
    if kept != size or agreed != size:
        sys.exit("the fleet has not converged")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--daemons", type=int, default=50)
    parser.add_argument("--rounds", type=int, default=30)
    parser.add_argument("--outage", type=float, default=2, help="in seconds")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="vfd-") as directory:
        lab = harness.Lab(pathlib.Path(directory))
        try:
            measure(lab, options.daemons, options.rounds, options.outage)
        finally:
            lab.close()


if __name__ == "__main__":
    main()
