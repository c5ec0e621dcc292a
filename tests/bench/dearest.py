"""The dearest request of each kind, for hold.py."""
import base64
import functools
import http.server
import importlib
import json
import pathlib
import random
import selectors
import socket
import ssl
import sys
import threading
import time
from typing import Any, Callable

from PIL import Image

TESTS = pathlib.Path(__file__).resolve().parent.parent
sys.path[:0] = [str(TESTS), str(TESTS / "e2e")]
harness: Any = importlib.import_module("harness")
pictures: Any = importlib.import_module("pictures")

PORTS, CHAIN = 8, 31
TICKER = {"type": "text", "text": "The 10:42 to Leeds is delayed by ten minutes", "scroll": "loop"}
WORDS = "Sphinx of black quartz, judge my vow. " * 108
DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
SCRIPTS = ["请到三号窗口", "안녕", "مرحبا", "ที่นี่", "שלום", "ትግርኛ"]

# It prepares, and returns what is to be measured, which returns the outcome.
Case = Callable[[Any, int], Callable[[], object]]
CASES: list[tuple[str, tuple[int, ...], Case]] = []


def case(name: str, *sizes: int) -> Callable[[Case], Case]:
    def add(prepare: Case) -> Case:
        CASES.append((name, sizes, prepare))
        return prepare
    return add


def encoded(file: bytes) -> str:
    return base64.b64encode(file).decode()


def putting(daemon: Any, body: Any, target: str = "all") -> Callable[[], object]:
    body = json.dumps(body).encode() if isinstance(body, dict) else body
    return lambda: daemon.http("PUT", f"{target}/screens/s", body).status


def batching(daemon: Any, calls: list[tuple[str, dict[str, Any]]]) -> Callable[[], object]:
    body = json.dumps([{"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
                       for method, params in calls]).encode()

    def act() -> str:
        results = daemon.http("POST", "/v1/rpc", body).body.count(b'"result":')
        return f"{results} results"
    return act


def images(files: list[bytes]) -> dict[str, Any]:
    return {"widgets": [{"type": "image", "data": encoded(file)} for file in files]}


@functools.cache
def full_hd(kind: str, number: int) -> bytes:
    image = pictures.drawn(size=(1920, 1080))
    image.paste(128, (number, 0, number + 1, 1))
    return bytes(pictures.saved(image, kind))


def photograph(megapixels: int, **options: Any) -> bytes:
    size = (int(1155 * megapixels ** 0.5), int(866 * megapixels ** 0.5))
    noise = Image.frombytes("L", size, random.Random(1).randbytes(size[0] * size[1]))
    image = Image.blend(pictures.drawn(size=size), noise, 0.3).convert("RGB")
    return bytes(pictures.saved(image, "JPEG", quality=98, **options))


def texts(count: int, length: int, **fields: Any) -> dict[str, Any]:
    return {"widgets": [{"type": "text", "text": f"{i} {WORDS}"[:length], **fields}
                        for i in range(count)]}


def fill(daemon: Any, count: int, target: Callable[[int], str], screen: Any) -> None:
    for i in range(count):
        daemon.ok("PUT", f"{target(i)}/screens/s{i}", screen(i), Vfd_Client=f"c{i % 8}")


def scattered(i: int) -> int:
    return i * 7919 % 997


@case("Nothing but the tickers", 0)
def idle(daemon: Any, size: int) -> Callable[[], object]:
    return lambda: ""


@case("A batch of N frames of `all`, at scale 4", 6, 64)
def frames(daemon: Any, size: int) -> Callable[[], object]:
    return batching(daemon, [("display.frame", {"display": "all", "scale": 4})] * size)


@case("The same as PNG", 6, 64)
def png_frames(daemon: Any, size: int) -> Callable[[], object]:
    return batching(daemon,
                    [("display.frame", {"display": "all", "scale": 4, "format": "png"})] * size)


@case("A frame of `all`, when each sign has N clocks to draw afresh", 1, 3)
def stale_frames(daemon: Any, size: int) -> Callable[[], object]:
    clock = {"type": "clock", "font": "auto", "wrap": True, "format": "%T %A %B " * 12}
    daemon.ok("PATCH", "all", {"mode": "direct"})
    fill(daemon, PORTS * CHAIN, lambda i: f"d{i}", lambda i: {"widgets": [clock] * size})
    time.sleep(1)
    return lambda: daemon.http("GET", "all/frame.png").status


@case("A batch of N writes to `all`", 6, 64)
def writes(daemon: Any, size: int) -> Callable[[], object]:
    return batching(daemon, [("screen.put", {"display": "all", "name": f"s{i}",
                                             "screen": {"text": WORDS[i:i + 200]}})
                             for i in range(size)])


@case("N GIFs of 1080p in one screen", 6, 60)
def gifs(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, images([full_hd("GIF", i) for i in range(size)]))


@case("N tiny GIFs with a canvas of 2048x1024", 12, 128)
def canvases(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, images([pictures.gif(2048, 1024, pictures.gif_frame(["#"], i))
                                   for i in range(size)]))


@case("N PNGs of 1080p on `all`", 1, 10)
def pngs(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, images([full_hd("PNG", i) for i in range(size)]))


@case("A noisy JPEG of N megapixels (16 MB at 16)", 2, 16)
def jpeg(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, photograph(size))


@case("The same, progressive and in JSON", 2, 16)
def jpeg_in_json(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {"image": encoded(photograph(size, progressive=True))})


@case("N lines to ±8192 under a ticker, on `all`", 12, 127)
def lines(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {"widgets": [
        {"type": "line", "x": -8192, "y": -i, "x2": 8192, "y2": i + 8} for i in range(size)]
        + [TICKER]})


@case("N texts of 4 KB with `font=auto` and `wrap`", 1, 12, 128)
def long_texts(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, texts(size, 4096, font="auto", wrap=True), "d1")


@case("The same on `all`, filled by a variable", 12, 128)
def long_templates(daemon: Any, size: int) -> Callable[[], object]:
    text = {"type": "text", "template": "{v}" * 4, "font": "auto", "wrap": True}
    daemon.ok("PUT", "all/screens/s", {"widgets": [text] * size})
    return lambda: daemon.http("PUT", "/v1/vars/v", WORDS[:1000]).status


@case("N scrolling texts of 1,300 Chinese characters", 1, 4, 40)
def chinese(daemon: Any, size: int) -> Callable[[], object]:
    codes = random.Random(1).choices(range(0x4E00, 0x9FA0), k=1300 * size)
    return putting(daemon, {"widgets": [
        {"type": "text", "text": "".join(map(chr, codes[i::size])), "scroll": "loop",
         "font": "fixed-18x18ja"} for i in range(size)]}, "d1")


@case("N texts of 1,300 different letters, in a TTF at size 64", 1, 4)
def outlines(daemon: Any, size: int) -> Callable[[], object]:
    extend(daemon, harness.section("font large", file=DEJAVU, size=64))
    letters = "".join(chr(code) for code in range(0xA1, 0x2C00) if chr(code).isalpha())
    act = putting(daemon, {"widgets": [
        {"type": "text", "text": letters[i * 1300:][:1300], "scroll": "loop", "font": "large"}
        for i in range(size)]}, "d1")
    return lambda: (act(), daemon.reload())


@case("The first text in N scripts, which needs fonts unzipped", 1, 6)
def scripts(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {"text": " ".join(SCRIPTS[:size]), "font": "auto", "h": 32}, "d1")


@case("N tickers of 400 bytes on `all`", 1, 12, 128)
def tickers(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, texts(size, 400, scroll="loop"))


@case("One ticker of N bytes with a euro sign, on `all`", 400, 4096)
def long_ticker(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {"text": WORDS[:size - 3] + "€", "scroll": "loop"})


@case("N clocks with `font=auto` on `all`", 12, 128)
def clocks(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {"widgets": [{"type": "clock", "font": "auto", "format": "%T"}] * size})


@case("N graphs of 1,024 values on `all`, written again", 12, 128)
def graphs(daemon: Any, size: int) -> Callable[[], object]:
    act = putting(daemon, {"transition": "wipe", "widgets": [
        {"type": "graph", "values": [i % 9 for i in range(1024)]}] * size})
    act()
    return act


@case("N graphs whose values are given as text", 12, 128)
def loose_graphs(daemon: Any, size: int) -> Callable[[], object]:
    graph = {"type": "graph", "values": ", ".join(["1.234567"] * 1024)}
    return putting(daemon, {"widgets": [graph] * size}, "d1")


@case("N tables of 1,024 cells", 1, 12, 100)
def tables(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {"widgets": [{"type": "table", "rows": [[1.5] * 16] * 64}] * size}, "d1")


@case("A list of N screens of 48 KB", 50, 500)
def listing(daemon: Any, size: int) -> Callable[[], object]:
    screen = {"image": encoded(b"P1 1 1 1" + b" " * 36000), "persist": False}
    for i in range(size):
        daemon.ok("PUT", f"d1/screens/s{i}", screen)
    return lambda: daemon.http("GET", "d1/screens").status


@case("Every display's stack, with N screens on `all`", 30, 300)
def stacks(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: "all", str)
    return lambda: daemon.http("GET", "/v1/displays?stack").status


@case("One more in a playlist of N screens", 400, 4000)
def playlist(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: "d1", lambda i: {"text": str(i), "dwell": 5})
    return putting(daemon, {"text": "last", "dwell": 5}, "d1")


@case("A new `order` for the one on show, of a playlist of N", 400, 4000)
def reordering(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: "d1", lambda i: {"text": str(i), "dwell": 600})
    return lambda: daemon.http("PATCH", "d1/screens/s0", {"order": -1}, Vfd_Client="c0").status


def repeating(method: str, **params: Any) -> Case:
    return lambda daemon, size: batching(daemon, [(method, params)] * size)


for METHOD in ("metrics", "describe", "display.list", "health"):
    case(f"A batch of N calls of `{METHOD}`", 6, 64)(repeating(METHOD))
case("A batch of N calls of `display.identify` on `all`", 1, 64)(
    repeating("display.identify", display="all"))
case("A batch of N previews of a ticker on `all`", 1, 64)(
    repeating("display.preview", display="all", screen={"widgets": [TICKER]}, until=10))


@case("A variable that N screens on `all` show", 30, 300)
def variable(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: "all", lambda i: {"template": "{v|none}"})
    return lambda: daemon.http("PUT", "/v1/vars/v?wait=shown", "12").status


@case("N connections that each ask for every stack at once", 30, 300)
def crowd(daemon: Any, size: int) -> Callable[[], object]:
    rpcs = [daemon.rpc() for _ in range(size // 2)]
    webs = [daemon.connect() for _ in range(size // 2)]

    def act() -> str:
        for rpc, web in zip(rpcs, webs):
            rpc.send("display.list", stack=True)
            web.request("GET", "/v1/displays?stack")
        total = sum(len(rpc.file.readline()) + len(web.getresponse().read())
                    for rpc, web in zip(rpcs, webs))
        return f"{total >> 20} MB read"
    return act


@case("N connections that ask for `all` at scale 4, and do not read", 30, 300)
def unread(daemon: Any, size: int) -> Callable[[], object]:
    rpcs = [daemon.rpc() for _ in range(size // 2)]
    webs = [daemon.connect() for _ in range(size // 2)]

    def act() -> str:
        for rpc, web in zip(rpcs, webs):
            rpc.send("display.frame", display="all", scale=4)
            web.request("GET", "/v1/displays/all/frame.txt?scale=4")
        time.sleep(2)
        return ""
    return act


@case("N connections that stop short of the end of 1.4 MB", 39, 390)
def unfinished(daemon: Any, size: int) -> Callable[[], object]:
    links = [socket.create_connection(("127.0.0.1", daemon.port)) for _ in range(size)]

    def act() -> str:
        for link in links:
            link.sendall(b"PUT /v1/displays/d1/screens/s HTTP/1.1\r\nHost: localhost\r\n"
                         b"Content-Length: 1500000\r\n\r\n" + b"x" * 1400000)
        return ""
    return act


@case("A reload with N pictures of 1080p on `all`, and N in files", 5, 50)
def reload_pictures(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: "all", lambda i: full_hd("PNG", i))
    daemon.lab.write("screens.d/many.json", [{"display": "d1", "image": encoded(full_hd("PNG", i))}
                                             for i in range(size)])
    return lambda: daemon.reload()


@case("A reload with N screens", 400, 4000)
def reload_screens(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: f"d{i % (PORTS * CHAIN)}", lambda i: WORDS[i % 40:][:100])
    return lambda: daemon.reload()


@case("N subscribers to every frame, and a write to `all`", 39, 390)
def subscribers(daemon: Any, size: int) -> Callable[[], object]:
    def act() -> str:
        """They come one after another. Half of them read, and half are on HTTP."""
        ready, links, total = selectors.DefaultSelector(), [], 0
        for i in range(size):
            if i % 2:
                links.append(socket.create_connection(("127.0.0.1", daemon.port)))
                links[-1].sendall(b"GET /v1/events?frames HTTP/1.1\r\nHost: localhost\r\n\r\n")
            else:
                rpc = daemon.rpc()
                rpc.send("subscribe", frames=True)
                links.append(rpc.socket)
            links[-1].recv(1)
            if i % 4 < 2:
                ready.register(links[-1], selectors.EVENT_READ, links[-1])
        for text in ("One", WORDS[:60]):
            daemon.ok("PUT", f"all/screens/{text[:3]}", text)
            end = time.monotonic() + 1
            while time.monotonic() < end:
                total += sum(len(key.data.recv(1 << 18)) for key, _ in ready.select(0.05))
        for link in links:
            link.close()
        return f"{total >> 20} MB read"
    return act


def extend(daemon: Any, text: str) -> None:
    daemon.lab.path.write_text(daemon.lab.path.read_text() + text)
    assert daemon.reload() == "reloaded"


def build_wall(daemon: Any) -> None:
    extend(daemon, harness.section("group wall", members=" ".join(
        f"d{i}@{i % CHAIN * 128},{i // CHAIN * 8}" for i in range(PORTS * CHAIN))))


@case("A photograph and N tickers, on a wall of all the signs", 1, 10)
def wall(daemon: Any, size: int) -> Callable[[], object]:
    build_wall(daemon)
    photo = {**images([photograph(2)])["widgets"][0], "fit": "stretch", "dither": True}
    return putting(daemon, {"widgets": [photo, *texts(size, 1000, scroll="loop")["widgets"]]},
                   "wall")


@case("Over MQTT, a JPEG of N megapixels and then a reload", 2, 16)
def mqtt(daemon: Any, size: int) -> Callable[[], object]:
    broker, file = importlib.import_module("broker").Broker(daemon.lab), photograph(size)
    broker.start()
    broker.watcher.stop()
    extend(daemon, broker.section())
    daemon.until("mqtt: connected")
    rpc = daemon.rpc()
    rpc.call("subscribe", display="d1")

    def act() -> object:
        broker.publish("vfdd/n1/d1/screens/s", file)
        rpc.event(event="shown", name="s")
        return daemon.reload()
    return act


def deep(screen: Callable[[int], Any], with_wall: bool = False) -> Case:
    """Memory allows little more than 300 screens on all of these signs."""
    def prepare(daemon: Any, size: int) -> Callable[[], object]:
        if with_wall:
            build_wall(daemon)
        fill(daemon, size, lambda i: "all", screen)

        def act() -> object:
            daemon.ok("PUT", "all/screens/new", screen(size))
            daemon.ok("PATCH", "all/screens/s0", {"order": 500}, Vfd_Client="c0")
            daemon.ok("GET", "all/frame.png")
            daemon.ok("GET", "/v1/displays?stack")
            return daemon.reload()
        return act
    return prepare


def slide(i: int) -> dict[str, Any]:
    return {"text": str(i), "layer": 1, "dwell": 0.3, "order": scattered(i),
            "when": {"from_date": "2020-01-01"}}


case("Writes, reads and a reload, with N screens on `all`", 30, 300)(
    deep(lambda i: {"text": str(i), "layer": scattered(i)}))
case("The same, as a playlist with schedules", 30, 300)(deep(slide))
case("The same, where a wall joins all the signs", 30, 300)(deep(slide, with_wall=True))
case("The same, as tiles that are all in view", 5, 55)(deep(lambda i: {
    "widgets": [{"type": "rect"}], "x": i % 128, "y": i // 128 * 2, "w": 1, "h": 2}))


@case("N notifications to `all`, which one sign never shows", 30, 300)
def backlog(daemon: Any, size: int) -> Callable[[], object]:
    daemon.ok("PUT", "d247/screens/alarm?layer=1000", "Alarm")
    fill(daemon, size, lambda i: "all",
         lambda i: {"text": str(i), "layer": 900, "dwell": 0.05, "turns": 1})
    time.sleep(size * 0.05)
    return putting(daemon, {"text": "last"})


@case("A connection ends that has N screens on `all`", 8, 80)
def leaving(daemon: Any, size: int) -> Callable[[], object]:
    rpc = daemon.rpc()
    for i in range(size):
        rpc.call("screen.put", display="all", name=f"s{i}", screen={"text": str(i)})
    return lambda: rpc.close() or ""


def restoring(target: Callable[[int], str], screen: Callable[[int], Any]) -> Case:
    """It is restored over itself."""
    def prepare(daemon: Any, size: int) -> Callable[[], object]:
        backup = daemon.get("/v1/backup")
        backup["screens"] += [{"display": target(i), "client": f"c{i % 8}", "name": f"s{i}",
                               "screen": screen(i)} for i in range(size)]
        body = json.dumps(backup)
        daemon.ok("PUT", "/v1/backup", body)
        return lambda: daemon.http("PUT", "/v1/backup", body).status
    return prepare


case("Restoring N screens", 400, 4000)(
    restoring(lambda i: f"d{i % (PORTS * CHAIN)}", lambda i: {"text": WORDS[i % 40:][:100]}))
case("Restoring a shuffled playlist of N screens", 400, 4000)(restoring(lambda i: "d1", slide))
case("Restoring N screens on `all`, in shuffled layers", 30, 300)(
    restoring(lambda i: "all", lambda i: {"text": str(i), "layer": scattered(i)}))


@case("Half of a shuffled playlist of N screens joins the rest", 400, 4000)
def joining(daemon: Any, size: int) -> Callable[[], object]:
    start = int(time.time()) + 2 + size // 1000
    later = {"from_date": time.strftime("%FT%TZ", time.gmtime(start))}
    restoring(lambda i: "d1", lambda i: slide(i) | ({"when": later} if i % 2 else {}))(daemon, size)

    def act() -> str:
        time.sleep(start - time.time())
        return ""
    return act


@case("A screen with N unknown fields", 9000, 90000)
def fields(daemon: Any, size: int) -> Callable[[], object]:
    return putting(daemon, {f"k{i}": 0 for i in range(size)})


@case("A variable in N scripts, which needs fonts unzipped", 1, 6)
def variable_scripts(daemon: Any, size: int) -> Callable[[], object]:
    daemon.ok("PUT", "d1/screens/s", {"template": "{v}", "font": "auto", "h": 32})
    return lambda: daemon.http("PUT", "/v1/vars/v?wait=shown",
                               " ".join(SCRIPTS[:size]).encode()).status


@case("N feeds that start over HTTPS, with the system's authorities", 6, 64)
def feeds(daemon: Any, size: int) -> Callable[[], object]:
    harness.certify(daemon.lab, "server", "ip_address = 127.0.0.1")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*(daemon.lab.directory / f"server.{end}" for end in ("pem", "key")))
    server = http.server.HTTPServer(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler)
    server.socket.listen(size)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()

    def act() -> str:
        extend(daemon, "".join(
            harness.section(f"feed f{i}", url=f"https://127.0.0.1:{server.server_port}/")
            for i in range(size)))
        for _ in range(size):
            daemon.until("feed f")
        return "not trusted"
    return act


@case("N feeds that read a file of 100 KB twice a second", 6, 64)
def file_feeds(daemon: Any, size: int) -> Callable[[], object]:
    file = daemon.lab.write("feed.json", [{"a": "x" * 180} for i in range(500)])

    def act() -> str:
        extend(daemon, "".join(harness.section(f"feed f{i}", file=file, every=0.5)
                               for i in range(size)))
        time.sleep(1)
        return ""
    return act


@case("An LCDproc client with N scrollers of 1 KB, in Hebrew", 100, 1024)
def lcdproc(daemon: Any, size: int) -> Callable[[], object]:
    lines = ["hello", "screen_add s"]
    for i in range(size):
        lines += [f"widget_add s {i} scroller",
                  f'widget_set s {i} 1 1 21 1 m 1 "{"שלום ab " * 80}"']
    link = socket.create_connection(("127.0.0.1", daemon.lcdproc_port))

    def act() -> str:
        link.sendall("\n".join([*lines, "noop\n"]).encode())
        replies = iter(link.makefile().readline, "noop complete\n")
        return f"{sum(reply.startswith('success') for reply in replies)} successes"
    return act


@case("A reload that takes down N screens", 400, 4000)
def revoking(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: f"d{i % (PORTS * CHAIN)}", str)
    path = daemon.lab.path
    path.write_text(path.read_text().replace("[daemon]\n", "[daemon]\nanonymous = read\n"))
    return lambda: daemon.reload()


def listing_all(daemon: Any, size: int) -> Callable[[], object]:
    fill(daemon, size, lambda i: f"d{i % (PORTS * CHAIN)}", lambda i: {"template": f"{{v{i}|}}"})
    for i in range(size):
        daemon.ok("PUT", f"/v1/vars/v{i}", {"name": "x", "values": [1, 2, 3]})

    def act() -> object:
        daemon.ok("PUT", "/v1/vars/v0?wait=saved", "1")
        batching(daemon, [("var.list", {}), ("backup.get", {})] * 8)()
        return daemon.reload()
    return act


case("Saving, listing and reloading N screens and as many variables", 400, 4000)(listing_all)


@case("A table of N cells on `all`, from a variable", 100, 1000)
def table(daemon: Any, size: int) -> Callable[[], object]:
    daemon.ok("PUT", "all/screens/s", {"widgets": [{"type": "table", "rows": {"var": "v"}}]})
    rows = [[f"{row}:{column}" for column in range(4)] for row in range(size // 4)]
    return lambda: daemon.http("PUT", "/v1/vars/v", rows).status


@case("A list of 10,000 rows, of which N screens show the first", 30, 300)
def long_list(daemon: Any, size: int) -> Callable[[], object]:
    screen = {"widgets": [{"type": "table", "rows": {"var": "v"}, "limit": 1}]}
    fill(daemon, size, lambda i: f"d{i % (PORTS * CHAIN)}", lambda i: screen)
    return lambda: daemon.http("PUT", "/v1/vars/v", [[i] for i in range(10000)]).status


@case("N writes to `all` that wait until they are shown", 100, 1000)
def waiting(daemon: Any, size: int) -> Callable[[], object]:
    rpc = daemon.rpc()

    def act() -> str:
        for i in range(size):
            rpc.send("screen.put", display="all", name="s", screen={"text": str(i)}, wait="shown")
        return f"{sum('result' in rpc.receive() for _ in range(size))} results"
    return act


@case("N retained screens for `all`, when MQTT connects", 8, 80)
def retained(daemon: Any, size: int) -> Callable[[], object]:
    broker = importlib.import_module("broker").Broker(daemon.lab)
    broker.start()
    broker.watcher.stop()
    for i in range(size):
        broker.publish(f"vfdd/n1/all/screens/s{i}", WORDS[i:i + 200])
    rpc = daemon.rpc()
    rpc.call("subscribe", display="d1")

    def act() -> str:
        extend(daemon, broker.section())
        for _ in range(size):
            rpc.event(event="shown")
        return ""
    return act
