"""The real daemon, beside LCDd. docs/performance.md has the method."""
import os
import pathlib
import pty
import random
import re
import select
import socket
import statistics
import sys
import tempfile
import threading
import time
import tty
from typing import Callable, Optional

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parent.parent))
from harness import K612, Lab, peer, peer_file, section, sign  # noqa: E402

Update = Callable[[int], None]
LCDD = peer("LCDd")


def row(work: str, value: float, unit: str, limit: str = "") -> None:
    print(f"{work:58} {value:8.{2 if value < 10 else 1}f} {unit:8} {limit}", flush=True)


class Wire:
    """The far end of a pty."""

    def __init__(self) -> None:
        self.fd, self.near = pty.openpty()
        tty.setraw(self.near)
        self.path = os.ttyname(self.near)

    def close(self) -> None:
        os.close(self.fd)
        os.close(self.near)

    def wait_for_quiet(self, seconds: float) -> None:
        while select.select([self.fd], [], [], seconds)[0]:
            os.read(self.fd, 65536)


class Drain:
    def __init__(self, wires: list[Wire]) -> None:
        self.wires, self.count, self.running = wires, 0, True
        self.thread = threading.Thread(target=self.run, daemon=True)
        self.thread.start()

    def run(self) -> None:
        while self.running:
            time.sleep(0.05)
            for fd in select.select([wire.fd for wire in self.wires], [], [], 0)[0]:
                self.count += len(os.read(fd, 65536))

    def stop(self) -> None:
        self.running = False
        self.thread.join()


def proc(pid: int, file: str, pattern: str) -> int:
    return sum(map(int, re.findall(pattern, pathlib.Path(f"/proc/{pid}/{file}").read_text())))


def private_megabytes(pid: int) -> float:
    return proc(pid, "status", r"RssAnon:\s+(\d+)") / 1024


def cpu_seconds(pid: int) -> float:
    return sum(map(int, pathlib.Path(f"/proc/{pid}/stat").read_text().split()[13:15])) / os.sysconf(
        "SC_CLK_TCK")


def wake_ups(pid: int) -> float:
    time.sleep(1)
    before = proc(pid, "status", r"ctxt_switches:\s+(\d+)")
    time.sleep(3)
    return (proc(pid, "status", r"ctxt_switches:\s+(\d+)") - before) / 3


def exchange(link: socket.socket, request: str, good: bytes) -> None:
    link.sendall(request.encode())
    reply = b""
    while not (good in reply and reply.endswith(b"\n")):
        more = link.recv(65536)
        if not more or b"huh?" in more or b'"error"' in more:
            raise RuntimeError(f"refused: {more!r}")
        reply += more


def first_byte(wire: Wire, send: Update, finish: Update, rounds: int,
               marks: bytes = b"") -> list[float]:
    """Milliseconds, in order. LCDd is never silent, so its update is known by one of `marks`."""
    times = []
    for n in range(rounds):
        # The pauses are random, so as not to beat with a frame clock.
        time.sleep(0.015 + random.random() * (0.125 if marks else 0.002))
        wire.wait_for_quiet(0)
        start = time.perf_counter()
        send(n)
        while True:
            if not select.select([wire.fd], [], [], 5)[0] or time.perf_counter() > start + 5:
                raise RuntimeError("nothing was sent")
            if not marks or marks[n % len(marks)] in os.read(wire.fd, 65536):
                break
        times.append(1000 * (time.perf_counter() - start))
        finish(n)
    return sorted(times)


def rate(update: Update) -> float:
    start, count = time.perf_counter(), 0
    while time.perf_counter() - start < 2:
        update(count)
        count += 1
    return count / (time.perf_counter() - start)


def pipelined_rate(link: socket.socket, request: Callable[[int], str], in_flight: int) -> float:
    """Each reply lets another call go."""
    requests = [request(n).encode() for n in range(1000)]
    start, sent, answered = time.perf_counter(), 0, 0
    while (running := time.perf_counter() - start < 2) or answered < sent:
        if running:
            batch = range(sent, answered + in_flight)
            link.sendall(b"".join(requests[n % len(requests)] for n in batch))
            sent += len(batch)
        replies = link.recv(65536)
        if not replies or b'"error"' in replies:
            raise RuntimeError(f"refused: {replies!r}")
        answered += replies.count(b"\n")
    return answered / (time.perf_counter() - start)


def lcdd(lab: Lab, hertz: int) -> Optional[float]:
    if not LCDD:
        print("LCDd is absent; ./bootstrap check unpacks it.")
        return None
    wire = Wire()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    drivers = peer_file("usr/lib/*/lcdproc")
    server = lab.spawn(LCDD, "-f", "-c", lab.write("LCDd.conf", section(
        "server", DriverPath=f"{drivers}/", Driver="NoritakeVFD", Bind="127.0.0.1", Port=port,
        ServerScreen="blank", Heartbeat="off", FrameInterval=1000000 // hertz, ReportLevel=4,
        ReportToSyslog="no") + section("NoritakeVFD", Device=wire.path, Size="20x2", Speed=9600)))
    server.until("Listening for queries")
    with socket.create_connection(("127.0.0.1", port), 10) as link:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        exchange(link, "hello\n", b"connect")
        for line in ["screen_add s", "screen_set s -priority foreground", "widget_add s w string"]:
            exchange(link, line + "\n", b"success")
        time.sleep(1)
        times = first_byte(wire, lambda n: link.sendall(b"widget_set s w 1 1 %c\n" % b"ab"[n % 2]),
                           lambda n: exchange(link, "", b"success"), 40, b"ab")
        row(f"LCDd at {hertz} Hz: request to first byte, median", statistics.median(times), "ms")
        drain = Drain([wire])
        row("  updates", rate(lambda n: exchange(link, f"widget_set s w 1 1 {n}\n", b"success")),
            "/s")
        row("  idle wake-ups", wake_ups(server.process.pid), "/s")
        drain.stop()
    server.stop()
    return statistics.median(times)


def put(text: object, wait: str = "none") -> str:
    return ('{"jsonrpc":"2.0","id":1,"method":"screen.put","params":{"display":"d","name":"s",'
            f'"wait":"{wait}","screen":{{"text":"{text}"}}}}}}\n')


def one_display(lab: Lab, peer_median: Optional[float]) -> None:
    wire = Wire()
    daemon = lab.daemon(sign("d", K612, wire.path, verify="off"))
    link = daemon.rpc().socket
    link.settimeout(None)
    exchange(link, put("Ready", "shown"), b"result")
    times = first_byte(wire, lambda n: link.sendall(put(n % 10).encode()),
                       lambda n: exchange(link, "", b"result"), 400)
    median = statistics.median(times)
    row("vfdd: request to first byte, median", median, "ms", "under 1")
    row("  99th percentile", times[len(times) * 99 // 100], "ms", "under 5")
    if peer_median:
        row("  sooner than LCDd's default", peer_median / median, "times", "at least 50")
    row("  idle wake-ups", wake_ups(daemon.process.pid), "/s", "none")
    row("  private memory", private_megabytes(daemon.process.pid), "MB", "under 4")
    drain = Drain([wire])
    row("  updates on the socket", rate(lambda n: exchange(link, put(f"{n:05} " * 3), b"result")),
        "/s", "at least 10000")
    row("  with 16 calls in flight", pipelined_rate(link, lambda n: put(f"{n:05} " * 3), 16), "/s",
        "at least 40000")
    start = time.perf_counter()
    exchange(link, put("HHHHH " * 3, "shown"), b"result")
    row("  the glass is then behind by", 1000 * (time.perf_counter() - start), "ms",
        "two frames are 275")
    with socket.create_connection(("127.0.0.1", daemon.port)) as web:
        head = "PUT /v1/displays/d/screens/s HTTP/1.1\r\nHost: localhost\r\nContent-Length: 6\r\n"
        row("  updates over HTTP", rate(lambda n: exchange(web, f"{head}\r\n{n:06}", b"}")), "/s",
            "at least 5000")
    # Waking another core can cost more than the request, above all in a virtual machine.
        cores = os.sched_getaffinity(0)
        for pid in (0, daemon.process.pid):
            os.sched_setaffinity(pid, {min(cores)})
        row("  on the socket, with the client on the same core",
            rate(lambda n: exchange(link, put(f"{n:05} " * 3), b"result")), "/s")
        os.sched_setaffinity(0, cores)
    drain.stop()
    daemon.stop()


def crowd(lab: Lab, ports: int, signs: int, screens: int, clients: int, scroll: str) -> None:
    """Each sign has a ticker on top, and each client rewrites a screen once a second."""
    wires = [Wire() for _ in range(ports)]
    daemon = lab.daemon("".join(
        section(f"port p{p}", device=wire.path, verify="off") + "".join(
            section(f"display d{p * signs + n}", port=f"p{p}", model=K612, address=n + 1)
            for n in range(signs)) for p, wire in enumerate(wires)))
    drain, links = Drain(wires), [daemon.rpc() for _ in range(clients)]

    def write(n: int, text: str) -> None:
        links[n % clients].call("screen.put", display=f"d{n % (ports * signs)}", name=f"s{n}",
                                screen={"text": text, "layer": int(n < ports * signs),
                                        "scroll": scroll})

    for n in range(screens):
        write(n, f"Screen {n} has a text that is too long for any sign, and so it scrolls.")
    time.sleep(4)
    pid = daemon.process.pid
    start, cpu, sent = time.perf_counter(), cpu_seconds(pid), drain.count
    for n in range(10 * clients):
        time.sleep(max(0, start + n / clients - time.perf_counter()))
        write(screens - 1 - n % clients, f"Update {n}")
    elapsed = time.perf_counter() - start
    row(f"{ports * signs} signs, {screens} screens, {clients} clients, {scroll}: of a core",
        100 * (cpu_seconds(pid) - cpu) / elapsed, "%", "under 7" * (ports > 1))
    row("  private memory", private_megabytes(pid), "MB", "under 32" * (ports > 1))
    row("  lines in use", 100 * (drain.count - sent) / 960 / ports / elapsed, "%")
    daemon.stop()
    drain.stop()


def variables(lab: Lab) -> None:
    """The daemon's CPU time for a change to one of 1,000 screens, made in each of two ways."""
    wires = [Wire() for _ in range(8)]
    daemon = lab.daemon("".join(
        section(f"port p{p}", device=wire.path, verify="off", refresh=0) + "".join(
            section(f"display d{p * 31 + n}", port=f"p{p}", model=K612, address=n + 1)
            for n in range(31)) for p, wire in enumerate(wires)))
    drain, rpc, pid = Drain(wires), daemon.rpc(), daemon.process.pid

    def fill(screen: Callable[[int], dict[str, str]]) -> None:
        for n in range(1000):
            rpc.call("screen.put", display=f"d{n % 248}", name=f"s{n}", screen=screen(n))

    def cost(update: Update, rounds: int) -> float:
        before = proc(pid, "schedstat", r"^\d+")
        for n in range(rounds):
            update(n)
        return (proc(pid, "schedstat", r"^\d+") - before) / rounds / 1000

    patches, puts = [], []
    for _ in range(5):
        fill(lambda n: {"text": "No. 0"})
        patches.append(cost(lambda n: rpc.call("screen.patch", display=f"d{n % 1000 % 248}",
                                               name=f"s{n % 1000}", screen={"text": f"No. {n}"}),
                            5000))
        fill(lambda n: {"template": f"No. {{v{n}|0}}"})
        puts.append(cost(lambda n: rpc.call("var.put", name=f"v{n % 1000}", value=n), 5000))
    row("1,000 screens: CPU time for a patch", statistics.median(patches), "us")
    row("  for setting a variable", statistics.median(puts), "us", "no more")
    fill(lambda n: {"template": "No. {shared|0}"})

    def set_shared(n: int) -> None:
        rpc.call("var.put", name="shared", value=n)
        time.sleep(0.05)

    row("  for one that all 1,000 show", cost(set_shared, 20) / 1000, "ms")
    daemon.stop()
    drain.stop()


def alerts(lab: Lab) -> None:
    """The wire's figure again, with the real scene and clock, and an alert taken down each time."""
    daemon = lab.daemon(section("port p", device="sim") + "".join(
        section(f"display d{n}", port="p", model=K612, address=n) for n in range(1, 32)))
    for n in range(1, 32):
        daemon.ok("PUT", f"d{n}/screens/s", f"Sign {n * 7919} has a text that is too long for it")
    rpc = daemon.rpc()
    time.sleep(5)
    for font, limit in [("5x7", "at most 200"), ("rom-5x7", "at most 80")]:
        worst = 0.0
        for _ in range(6):
            time.sleep(0.5 + random.random())
            start = time.perf_counter()
            rpc.call("screen.put", display="all", name="alert", wait="shown",
                     screen={"text": "Evacuate the building", "font": font, "layer": 900})
            worst = max(worst, time.perf_counter() - start)
            rpc.call("screen.delete", display="all", name="alert")
        row(f"Alert to 31 busy signs, worst of 6, {font}", 1000 * worst, "ms", limit)
    daemon.stop()


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="vfd-") as directory:
        lab = Lab(pathlib.Path(directory))
        try:
            default = lcdd(lab, 8)
            lcdd(lab, 60)
            one_display(lab, default)
            alerts(lab)
            variables(lab)
            crowd(lab, 1, 25, 100, 20, "auto")
            crowd(lab, 8, 31, 1000, 200, "auto")
            crowd(lab, 8, 31, 1000, 200, "loop")
        finally:
            lab.close()


if __name__ == "__main__":
    main()
