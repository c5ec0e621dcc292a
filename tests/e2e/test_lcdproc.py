"""The LCDproc listener, with real clients and beside the real LCDd."""
import json
import os
import re
import socket
import time

import pytest

from harness import (A4, A7, BUILD, G7806, K612, PATIENCE, SOURCE, peer, peer_file, run, section,
                     sign)

SIZES = {"a4": (A4, 21, 4), "a7": (A7, 18, 2), "k612": (K612, 21, 1), "wide": (G7806, 46, 2)}
KEYS = ["Up", "Down", "Left", "Right", "Enter", "Escape", "F1"]
LCDD = peer("LCDd")
LIMITS = {name: int(value) for name, value in re.findall(
    r"LIMIT_(LCD_\w+) = (\d+)", (SOURCE / "daemon/adapters/lcdproc/limits.h").read_text())}
GLYPHS = {}


def needs(program):
    return pytest.mark.skipif(not peer(program), reason=f"needs {program}")


def listener(name, **keys):
    return section(f"lcdproc {name}", **{"listen": "127.0.0.1:0", **keys})


def cells(frame):
    rows = frame.split()
    return [["".join(row[x:x + 6] for row in rows[y:y + 8]) for x in range(0, len(rows[0]) - 5, 6)]
            for y in range(0, len(rows), 8)]


def read(frame):
    """The rows as text, with ~ for a cell that holds no known character."""
    return ["".join(GLYPHS.get(cell, "~") for cell in row).rstrip() for row in cells(frame)]


def lit(frame):
    return {(x, y) for y, row in enumerate(frame.split()) for x, dot in enumerate(row)
            if dot == "#"}


def area(x, y, width, height):
    return {(x + i, y + k) for i in range(width) for k in range(height)}


class Client:
    def __init__(self, lab, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE)
        self.file = self.socket.makefile("r", encoding="latin-1", newline="\n")
        self.news = []
        lab.connections.append(self)

    def line(self):
        # LCDd holds each reply back until the last has been acknowledged.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        line = self.file.readline()
        assert line, "the server has hung up"
        return line[:-1]

    def ask(self, text):
        """Every reply up to that of a marker. What comes unprompted is kept for hears()."""
        self.socket.sendall((text.encode() if isinstance(text, str) else text) + b"\nmark\n")
        replies = []
        while (line := self.line()) != 'huh? Invalid command "mark"':
            unprompted = line.split()[0] in ("listen", "ignore", "key", "menuevent")
            (self.news if unprompted else replies).append(line)
        return replies

    def do(self, *lines):
        assert set(self.ask("\n".join(lines))) == {"success"}

    def hears(self, *lines):
        assert [self.news.pop(0) if self.news else self.line() for _ in lines] == list(lines)

    def close(self):
        self.file.close()
        self.socket.close()


class Glass:
    """One display of a daemon, and its listener."""

    def __init__(self, lab, daemon, name):
        self.lab, self.daemon, self.name = lab, daemon, name
        self.port = int(re.search(rf"LCDproc for {name} at 127.0.0.1:(\d+)",
                                  "".join(daemon.lines)).group(1))
        if not GLYPHS:
            self.learn("".join(map(chr, range(32, 127))) + "█é▶→")
        self.rpc = daemon.rpc()
        self.rpc.call("subscribe", display=name, frames=True)

    def learn(self, alphabet):
        for start in range(0, len(alphabet), 18):
            text = alphabet[start:start + 18]
            self.daemon.ok("PUT", f"{self.name}/screens/font", {"text": text, "align": "left"})
            GLYPHS.update(zip(cells(self.daemon.frame(self.name))[0], text))
        self.daemon.ok("DELETE", f"{self.name}/screens/font")

    def client(self, *lines):
        client = Client(self.lab, self.port)
        client.greeting, = client.ask("hello")
        if lines:
            client.do(*lines)
        return client

    def until(self, test):
        deadline, frame = time.monotonic() + PATIENCE, ""
        try:
            while not test(frame := self.rpc.event(event="frame")["data"]):
                assert time.monotonic() < deadline, frame
        except TimeoutError:
            pytest.fail(f"the last frame was {read(frame)}\n{frame}")
        return frame

    def shows(self, *patterns):
        """Waits for a frame whose first rows match."""
        return self.until(lambda frame: all(map(re.fullmatch, patterns, read(frame))))


@pytest.fixture
def panel(lab):
    return Glass(lab, lab.daemon(sign("panel", A4) + listener("panel")), "panel")


@pytest.fixture
def sizes(lab):
    daemon = lab.daemon("".join(sign(name, SIZES[name][0]) + listener(name) for name in SIZES))
    return [(Glass(lab, daemon, name), *SIZES[name][1:]) for name in SIZES]


@pytest.fixture
def keypad(lab):
    """A display on vfdsim, with press()."""
    os.mkfifo(fifo := lab.directory / "keys")
    with open(fifo, "r+b", buffering=0) as control:
        sim = lab.spawn("sh", "-c", 'exec "$@" <"$0"', fifo, BUILD / "vfdsim", "--model", A4,
                        "--pty", lab.directory / "tty", "--json", "--control")
        sim.until("units")
        names = " ".join(f"{code:02X}:{key}" for code, key in enumerate(KEYS, 1))
        daemon = lab.daemon(sign("panel", A4, lab.directory / "tty") + f"keys = {names}\n"
                            + listener("panel"))
        daemon.ok("PATCH", "panel?wait=shown", {"power": True})
        daemon.ok("POST", "panel/commands", [{"op": "scan_keys"}])
        glass = Glass(lab, daemon, "panel")
        watcher = daemon.rpc()
        watcher.call("subscribe")

        def press(keys):
            for key in keys.split():
                control.write(f"key {KEYS.index(key) + 1}\n".encode())
                watcher.event(event="key", key=key)
        glass.press, glass.sim = press, sim
        yield glass


def labelled(name, options=""):
    return [f"screen_add {name}", f"widget_add {name} w string", f"widget_set {name} w 1 1 {name}",
            f"screen_set {name} name {name} {options}"]


def widget(name, kind, values, frame=""):
    return [f"widget_add s {name} {kind} {frame}", f"widget_set s {name} {values}"]


@pytest.mark.skipif(not LCDD, reason="needs LCDd")
def test_replies_are_those_of_lcdd(lab, panel):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    drivers = peer_file("usr/lib/*/lcdproc")
    config = lab.write("LCDd.conf", section(
        "server", DriverPath=f"{drivers}/", Driver="text", Bind="127.0.0.1",
        Port=port, FrameInterval=1000, ReportToSyslog="no") + section("text", Size="21x4")
        + section("menu", MenuKey="Escape", EnterKey="Enter", UpKey="Up", DownKey="Down"))
    # It draws only once it is listening.
    lab.spawn("stdbuf", "-oL", LCDD, "-f", "-c", config).until(r"^\+---")
    theirs, ours = Client(lab, port), Client(lab, panel.port)

    def replies(client, line):
        """Without the wording of usage lines, and the cell's width, which is the driver's."""
        return [re.sub(r"(Usage: \w+) .*|cellwid \d", r"\1", reply) for reply in client.ask(line)]
    script = (SOURCE / "tests/fuzz/seeds/lcdproc/script").read_text().splitlines()
    assert len(script) > 100
    assert ([(line, replies(ours, line)) for line in script]
            == [(line, replies(theirs, line)) for line in script])


def test_text_bars_and_digits_at_every_size(sizes):
    for glass, width, height in sizes:
        client = glass.client("screen_add s", *widget("t", "title", "Hi"))
        assert client.greeting == (f"connect LCDproc 0.5.9 protocol 0.3 lcd wid {width} "
                                   f"hgt {height} cellwid 6 cellhgt 8")
        glass.shows("██ Hi " + "█" * (width - 6))
        client.do("widget_del s t", *widget("h", "hbar", "2 1 15"),
                  *widget("v", "vbar", f"{width} {height} {height * 8 - 3}"),
                  *widget("hidden", "string", "0 1 hidden"))
        glass.until(lambda frame: lit(frame)
                    == area(6, 0, 15, 7) | area(width * 6 - 6, 3, 5, height * 8 - 3))
        client.do("widget_del s h", "widget_del s v", *widget("n", "num", "2 7"))
        top = height // 2
        dots = lit(glass.until(lambda frame: lit(frame) and min(lit(frame)) == (6, top)
                               and lit(frame) <= area(6, top, 15, 7 * height)))
        assert area(6, top, 15, height) <= dots and max(y for _, y in dots) == top + 7 * height - 1


def test_text_is_utf8_or_latin1_and_lines_may_be_split(panel):
    client = panel.client("screen_add s", *widget("a", "string", "1 1 {e\u0301 \"q\"}"),
                          *widget("i", "icon", "21 1 BLOCK_FILLED"), "widget_add s b string")
    client.socket.sendall(b"noop\r\nwidget_set s b 18 2 caf")
    assert client.line() == "noop complete"
    assert client.ask(b"\xe9\\ cut\0") == ["success"]
    panel.shows('é "q" +█', " {17}café")
    client.do(r"screen_add x\nkey\ Enter", r"screen_set x\nkey\ Enter priority alert")
    client.hears("listen s", "ignore s", "listen x?key Enter")


@pytest.mark.parametrize("direction", "hmv")
def test_a_scroller_starts_new_text_at_its_start(panel, direction):
    place = f"1 1 3 1 {direction} 80"  # ten seconds a step
    client = panel.client("screen_add s", *widget("w", "scroller", f"{place} abcdefghijklmno"))
    assert read(panel.until(lambda frame: read(frame)[0]))[0] == "abc"
    client.do(f"widget_set s w 1 1 3 1 {direction} 1 abcdefghijklmno")
    panel.until(lambda frame: read(frame)[0] != "abc")
    client.do(f"widget_set s w {place} ABCDEFGHIJKLMNO")
    assert read(panel.until(lambda frame: read(frame)[0].isupper()))[0] == "ABC"


def test_a_grapheme_takes_one_cell_and_hebrew_reads_from_the_right(panel):
    panel.learn("א")
    panel.client("screen_add s", *widget("a", "string", "1 1 a👨\u200d👩\u200d👧q\u0301b"),
                 *widget("b", "string", "1 2 א12!"))
    panel.shows("a~qb", "!12א", "", "")


def test_scrollers_and_frames_move(panel):
    client = panel.client("screen_add s", *widget("m", "scroller", "1 1 4 1 m 1 abcde"),
                          *widget("h", "scroller", "2 2 4 2 h 1 12345"),
                          *widget("v", "scroller", "1 3 2 3 v 1 uvwxyz"),
                          *widget("f", "frame", "3 4 6 4 4 2 v 1"),
                          *widget("one", "string", "1 1 first", "-in f"),
                          *widget("two", "string", "2 2 2nd", "-in f"))
    wanted = [{"abcd", "bcde", "cde", "de", "e  a", "  ab", " abc"}, {" 123", " 234", " 345"},
              {"uv", "wx", "yz"}, {"  firs", "   2nd"}]
    seen = [set() for _ in wanted]

    def collect(frame):
        if all(rows := read(frame)):
            for row, found, expected in zip(rows, seen, wanted):
                assert row in expected
                found.add(row)
        return seen == wanted
    panel.until(collect)
    client.do("screen_del s", "screen_add s", "screen_set s hgt 5 duration 5",
              *widget("low", "string", "1 5 low"))
    panel.shows("", "", "", "low")


def test_heartbeat_cursor_and_backlight(panel):
    client = panel.client("screen_add s", "screen_set s cursor block cursor_x 2 cursor_y 3")
    panel.until(lambda frame: lit(frame) == area(6, 16, 5, 8))
    client.do("screen_set s cursor off heartbeat on")
    for dots in 10, 16:
        panel.until(lambda frame: len(lit(frame) & area(120, 0, 5, 7)) == dots)
    client.do("screen_set s heartbeat off backlight flash")
    panel.until(lambda frame: "." not in frame)
    client.do("backlight off")
    panel.daemon.ok("PATCH", "panel", {"power": False})
    panel.rpc.event(event="frame", power=False)
    client.do("backlight on")
    assert not lit(panel.rpc.event(event="frame", power=True)["data"])


def test_priorities_rotation_and_timeouts(panel):
    first = panel.client(*labelled("low", "priority background"), *labelled("a", "duration 1"),
                         *labelled("b", "duration 1"))
    first.hears("listen a", "ignore a", "listen b", "ignore b", "listen a")
    first.do("screen_set a priority 200", "screen_set b priority hidden", "screen_del low",
             "widget_set a w 1 1 alone")
    panel.shows("alone")
    first.ask("noop")
    first.news.clear()
    second = panel.client(*labelled("alarm", "priority alert"))
    panel.shows("alarm")
    second.do("screen_set alarm timeout 2")
    second.hears("listen alarm", "ignore alarm")
    first.hears("ignore a", "listen a")
    assert second.ask("screen_del alarm") == ["huh? Unknown screen id"]


def test_it_is_one_layer_among_others(panel):
    panel.daemon.ok("PUT", "panel/screens/under", "under")
    client = panel.client(*labelled("mine"))
    panel.shows("mine")
    panel.daemon.ok("POST", "panel/notifications?name=n&hold", "over")
    panel.shows("over")
    panel.daemon.ok("DELETE", "panel/screens/n")
    panel.shows("mine")
    client.socket.sendall(b"noop\nbye\nnoop\n")
    assert client.file.read().endswith("noop complete\n")
    panel.shows("under")
    assert panel.daemon.stack("panel") == ["under"]


def test_a_still_screen_wakes_nothing(panel):
    def wakings():
        with open(f"/proc/{panel.daemon.process.pid}/status") as status:
            return re.search(r"^voluntary_ctxt_switches:\s*(\d+)", status.read(), re.M)[1]
    panel.client(*labelled("s"), *widget("r", "scroller", "1 2 9 2 h 1 fits"))
    panel.shows("s", "fits")
    deadline = time.monotonic() + PATIENCE
    while True:
        before = wakings()
        time.sleep(0.6)  # the silence that is being measured: more than four ticks
        if wakings() == before:
            break
        assert time.monotonic() < deadline


def test_a_reload_keeps_clients_unless_the_size_changes(lab, panel):
    client = panel.client(*labelled("kept"))
    panel.daemon.ok("PUT", "panel/screens/high", {"text": "high", "layer": 200})
    client.hears("listen kept")
    lab.configure(sign("panel", A4) + listener("panel", layer=300, client="lcd")
                  + section("client lcd", rights="draw", rate=2))
    began = time.monotonic()
    assert panel.daemon.reload() == "reloaded"
    panel.shows("kept")
    for word in "one", "two", "three":  # over the rate, drawing is late but not lost
        client.do(f"widget_set kept w 1 1 {word}")
        panel.shows(word)
    assert time.monotonic() - began >= 1
    lab.configure(sign("panel", A7) + listener("panel", layer=300))
    assert panel.daemon.reload() == "reloaded"
    assert client.file.read() == ""
    panel.shows("high")
    assert " wid 18 hgt 2 " in panel.client().greeting


def test_keys(keypad):
    front = keypad.client(*labelled("a", "duration 9999"), "client_add_key Enter")
    back = keypad.client(*labelled("b", "duration 9999"), "client_add_key Enter",
                         "client_add_key -exclusively F1")
    assert front.ask("client_add_key F1") == ['huh? Could not reserve key "F1"', "success"]
    front.hears("listen a")
    keypad.press("Enter F1 Right")
    front.hears("key Enter", "ignore a")
    back.hears("key F1", "listen b")
    back.do("client_del_key F1")
    keypad.press("F1 Enter Left")
    back.hears("key Enter", "ignore b")


def test_menus(keypad):
    client = keypad.client(*labelled("s"), "client_set name Till", *(
        f'menu_add_item "" {item}' for item in [
            "x action Secret -is_hidden true", "c checkbox Sound", r"r ring Size -strings S\tM\tL",
            "v slider Volume -value 4 -maxvalue 5 -stepsize 2", "n numeric Count -value 8 "
            "-maxvalue 9", "t alpha Name -minlength 1 -next p", "p ip Host -value 10.0.0.1",
            "go action Go -menu_result quit"]))
    client.hears("listen s")
    keypad.press("Escape")
    keypad.shows("██ Menu █+", "▶Till +→")
    keypad.press("Enter Enter Down Left")
    keypad.shows("██ Till █+", " Sound +~", "▶Size +L", " Volume +→")
    client.hears("ignore s", "menuevent enter _client_menu_", "menuevent update c on",
                 "menuevent update r 2")
    keypad.press("Down Enter Up Down Enter Down Enter Enter Up Enter Enter")
    keypad.shows("Out of range", "80~")
    keypad.press("Left Down Left Up Enter Enter Down Enter Enter")
    keypad.shows("Too short")
    keypad.press("Up Up Enter Enter Up " + "Enter " * 9 + "Down Down Enter")
    keypad.shows("s")
    client.ask("noop")
    assert [line[10:] for line in client.news if not re.search("enter|leave|listen", line)] == [
        "plus v 5", "minus v 3", "update n 9", "update t B", "update p 20.0.0.1", "select go"]
    client.do("menu_goto v")
    assert area(0, 8, 125 * 3 // 5, 7) <= lit(keypad.shows("Volume"))
    client.close()
    keypad.until(lambda frame: not lit(frame))


def test_no_menu_opens_without_a_keypad(panel):
    panel.client("client_set name n", 'menu_add_item "" m menu', "menu_goto m", *labelled("s"))
    panel.shows("s")


@needs("lcdexec")
def test_lcdexec(lab, keypad):
    config = lab.write("lcdexec.conf", section("lcdexec", DisplayName="Jobs", Shell="/bin/sh")
                       + section("MainMenu", Entry="Job")
                       + section("Job", DisplayName="Greet", Exec='"echo greetings"',
                                 Feedback="yes"))
    lcdexec = lab.spawn(peer("lcdexec"), "-f", "-c", config, "-a", "127.0.0.1", "-p", keypad.port)
    deadline = time.monotonic() + PATIENCE
    # Nothing tells when its menu has arrived, except that the key begins to work.
    while True:
        assert time.monotonic() < deadline
        keypad.press("Escape")
        probe = keypad.client(*labelled("probe", "priority alert"))
        if "Menu" in read(keypad.shows("probe|██ Menu █+"))[0]:
            break
        probe.close()
        keypad.until(lambda frame: not lit(frame))
    probe.close()
    keypad.press("Enter")
    keypad.shows("██ Jobs █+", "▶Greet")
    keypad.press("Enter")
    lcdexec.until("greetings")
    frame = keypad.shows("██ Greet █+", r"\[\d+\] finished", "successfully.*")
    keypad.sim.until(lambda line: json.loads(line)["units"][0]["picture"] == frame)


@needs("lcdproc")
def test_lcdproc_at_every_size(lab, sizes):
    config = lab.write("lcdproc.conf", "".join(section(name, Active="false") for name in [
        "CPU", "Iface", "Memory", "Load", "TimeDate", "About"]))

    def start(glass, screen):
        return lab.spawn(peer("lcdproc"), "-f", "-c", config, "-s", "127.0.0.1", "-p", glass.port,
                         screen)
    clients = [start(glass, "C") for glass, _, _ in sizes]
    for glass, width, height in sizes:
        gauge = [rf"CPU \[.{{{width - 12}}}\] *[\d.]+%", "U.*S.*N.*I.*"]
        glass.shows(*(gauge if height < 4 else [
            "██ CPU .*█", r"Usr .*% Nice .*%", r"Sys .*% Idle .*%", "0%.{15}100%"]))
    for client in clients:
        client.stop()
    for glass, _, _ in sizes:
        start(glass, "A")
    for glass, _, height in sizes:
        # The credits scroll in a frame, below the title.
        names = set()
        while len(names) < min(2, height):
            names.add(read(glass.shows("██ .*PROC 0.*█", *[r".*\w.*"] * (height - 1)))[-1])


def test_the_perl_module_at_every_size(lab, sizes):
    module = peer_file("usr/share/perl5/IO/LCDproc.pm")
    if not module:
        pytest.skip("needs libio-lcdproc-perl")
    script = lab.write("client.pl", """use IO::LCDproc;
        my $client = IO::LCDproc::Client->new(name => "p", host => "127.0.0.1", port => shift);
        my $screen = IO::LCDproc::Screen->new(name => "s", heartbeat => "off");
        my $line = IO::LCDproc::Widget->new(name => "w", align => "right", xPos => 1, yPos => 1);
        $client->add($screen); $screen->add($line); $client->connect; $client->initialize;
        $line->set(data => "from Perl", yPos => $client->{height}); sleep;""")
    for glass, _, _ in sizes:
        lab.spawn("perl", "-I", module.parent.parent, script, glass.port)
    for glass, width, height in sizes:
        glass.shows(*[""] * (height - 1), "from Perl".rjust(width))


def test_a_client_that_never_reads_goes_on_working(panel):
    deaf = panel.client(*labelled("s"))
    flood = b"screen_set s" + b" x" * 60 + b"\n"  # each line earns sixty replies
    deadline = time.monotonic() + 4 * PATIENCE
    while not any("does not read" in line for line in panel.daemon.lines):
        assert time.monotonic() < deadline
        deaf.socket.sendall(flood * 500)
        assert panel.client().ask("noop") == ["noop complete"]
        panel.lab.connections.pop().close()
        deaf.socket.sendall(f"widget_set s w 1 1 {(stamp := time.monotonic_ns())}\n".encode())
        panel.shows(str(stamp))


def test_limits(panel):
    client = panel.client("client_set name n", "screen_add s", "widget_add s w string")
    for limit, used, command in [("SCREENS", 1, "screen_add {}"), ("KEYS", 0, "client_add_key {}"),
                                 ("WIDGETS", 1, "widget_add s {} frame"),
                                 ("ITEMS", 0, 'menu_add_item "" {} action')]:
        most = LIMITS["LCD_" + limit]
        client.do(*map(command.format, range(most - used)))
        assert client.ask(command.format("more"))[0].startswith(f"huh? The limit is {most} ")
    client.do("screen_del 0", "widget_del s 0", 'menu_del_item "" 0', "widget_add s again title",
              'menu_add_item "" again action')
    for limit, line in [("ID_BYTES", lambda n: "screen_add " + "i" * n),
                        ("TEXT_BYTES", lambda n: "widget_set s w 1 1 " + "t" * n),
                        ("LINE_BYTES", "client_set name n".ljust),
                        ("WORDS", lambda n: "client_del_key" + " k" * (n - 1))]:
        most = LIMITS["LCD_" + limit]
        assert re.fullmatch(rf"huh\? The limit for .* is {most} \w+", *client.ask(line(most + 1)))
        client.do(line(most))
    for _ in range(LIMITS["LCD_CLIENTS"] - 1):
        panel.client()
    assert Client(panel.lab, panel.port).file.read() == "huh? Too many clients\n"


def test_text_is_limited_for_all_clients_together(panel):
    def fill(count):
        client = panel.client("screen_add s")
        for i in range(count):
            client.do(f"widget_add s {i} string", f"widget_set s {i} 1 1 {'t' * 1000}")
        return client

    first = fill(1000)
    second = fill(LIMITS["LCD_CHARACTERS"] // 1000 - 1000)
    second.do("widget_add s more title", "widget_set s 0 1 1 " + "u" * 1000)
    assert "for all clients together" in second.ask("widget_set s more x")[0]
    first.do("widget_del s 0")
    second.do("widget_set s more x")


def test_a_browser_is_hung_up_on(lab, panel):
    browser = Client(lab, panel.port)
    browser.socket.sendall(b"POST / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\nhello\n")
    assert browser.file.read() == 'huh? Invalid command "POST"\n'


def test_every_limit_is_documented():
    page = (SOURCE / "docs/lcdproc.md").read_text()
    assert LIMITS == {name: int(value.replace(",", "")) for value, name in
                      re.findall(r"\| ([\d,]+)[^|]*\| `(LCD_\w+)` \|", page)}


@pytest.mark.parametrize("text, complaint", [
    (listener("pane"), "there is no [display pane]"),
    (listener("panel", listen="192.0.2.1:13666"), "LCDproc has no passwords"),
    (listener("panel", client="lcd") + section("client lcd", rights="draw", max_layer=5),
     "may not draw on layer 100"),
], ids=["display", "beyond loopback", "rights"])
def test_bad_configurations(lab, text, complaint):
    result = run("vfdd", "--check", "-c", lab.configure(sign("panel", A4) + text))
    assert result.returncode != 0 and complaint in result.stderr


def test_a_port_that_is_taken(lab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        place = f"127.0.0.1:{taken.getsockname()[1]}"
        config = lab.configure(sign("panel", A4) + listener("panel", listen=place))
        result = run("vfdd", "-c", config)
    assert result.returncode == 1 and f"cannot listen on {place}" in result.stderr
    assert "Sanitizer" not in result.stderr
