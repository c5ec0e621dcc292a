"""How long a request holds the others, on 248 signs. docs/performance.md has the method."""
import argparse
import itertools
import multiprocessing
import pathlib
import re
import socket
import tempfile
import time
from multiprocessing.connection import Connection
from typing import Any, Callable

from daemon import Drain, Wire
from dearest import CASES, CHAIN, PORTS, TICKER, Case, harness

HELD_MS, ADDED_MB = 25, 64


def probe(path: str, port: int, pid: int, pipe: Connection) -> None:
    """Other clients: the longest time between replies, and the loop's CPU time in any such."""
    rpc = harness.Rpc(path)

    def newcomer() -> None:
        with socket.create_connection(("127.0.0.1", port)) as link:
            link.sendall(b"GET /v1/displays/d0/screens HTTP/1.0\r\n\r\n")
            assert b" 200 " in link.makefile("rb").read()

    calls = itertools.cycle([lambda: rpc.call("screen.list", display="d0"), newcomer])

    def sample() -> tuple[float, float]:
        next(calls)()
        used = int(pathlib.Path(f"/proc/{pid}/task/{pid}/schedstat").read_text().split()[0])
        return time.perf_counter() * 1e3, used / 1e6

    last, worst = sample(), (0.0, 0.0)
    pipe.send("ready")
    while not pipe.poll(0.0005):
        now = sample()
        last, worst = now, (max(worst[0], now[0] - last[0]), max(worst[1], now[1] - last[1]))
    pipe.send(worst)


def megabytes(pid: int, field: str) -> float:
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    return int(re.findall(field + r":\s+(\d+)", status)[0]) / 1024


def measure(daemon: Any, act: Callable[[], object]) -> tuple[float, float, float, object]:
    pid, (near, far) = daemon.process.pid, multiprocessing.Pipe()
    prober = multiprocessing.Process(target=probe, args=(daemon.socket, daemon.port, pid, far),
                                     daemon=True)
    prober.start()
    near.recv()
    pathlib.Path(f"/proc/{pid}/clear_refs").write_text("5")  # resets the peak
    before = megabytes(pid, "VmRSS")
    outcome = act()
    time.sleep(0.8)  # the drawing and the save that follow
    near.send("stop")
    wall, cpu = near.recv()
    prober.join()
    return wall, cpu, megabytes(pid, "VmHWM") - before, outcome


def run(prepare: Case, size: int) -> tuple[float, float, float, object]:
    wires = [Wire() for _ in range(PORTS)]
    drain, port = Drain(wires), harness.free_port()
    with tempfile.TemporaryDirectory(prefix="vfd-") as directory:
        lab = harness.Lab(pathlib.Path(directory))
        (lab.directory / "screens.d").mkdir()
        try:
            daemon = lab.daemon("".join(
                harness.section(f"port p{p}", device=wire.path, baud=9600, verify="off") + "".join(
                    harness.section(f"display d{CHAIN * p + i}", port=f"p{p}", model=harness.K612,
                                    address=i + 1) for i in range(CHAIN))
                for p, wire in enumerate(wires))
                + harness.section("lcdproc d1", listen=f"127.0.0.1:{port}", client="lcd")
                + harness.section("client lcd", rights="draw"), screens="screens.d")
            daemon.lcdproc_port = port
            daemon.ok("PUT", "all/screens/ticker", {"widgets": [TICKER]})
            return measure(daemon, prepare(daemon, size))
        finally:
            lab.close()
            drain.stop()
            for wire in wires:
                wire.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("word", nargs="?", default="", help="run only the cases that match")
    wanted = re.compile(parser.parse_args().word)
    print(f"{'Request':60} {'N':>5} {'held':>8} {'its CPU':>8} {'added':>8}")
    print(f"{'Target':66} {HELD_MS:5} ms {HELD_MS:5} ms {ADDED_MB:5} MB")
    for name, sizes, prepare in CASES:
        for size in sizes if wanted.search(name) else ():
            wall, cpu, added, outcome = run(prepare, size)
            print(f"{name:60} {size:5} {wall:5.0f} ms {cpu:5.0f} ms {added:5.0f} MB  {outcome}"
                  + "  MISSED" * (wall > HELD_MS or added > ADDED_MB), flush=True)


if __name__ == "__main__":
    main()
