"""The modules' own commands, fonts, keys and links, through the daemon."""
import json
import re
import signal
import socket
import subprocess

import pytest

from harness import A4, A7, BUILD, K612, MODELS, PATIENCE, SOURCE, peer, run, section, sign

DIRECT = {"mode": "direct"}


@pytest.mark.parametrize("model", MODELS)
def test_the_list_is_the_documented_one(lab, model):
    ops = [op["op"] for op in lab.daemon(sign("d", model)).get("d/commands")["commands"]]
    table = (SOURCE / "docs/commands.md").read_text().split(f"## {model}")[1].split("\n## ")[0]
    assert len(ops) > 20 and ops == re.findall(r"^\| `(\w+)`", table, re.M)


def test_drawing_needs_direct_mode_and_screens_come_back_after_it(daemon):
    daemon.ok("PUT", "panel/screens/s?wait=shown", "Screen")
    fill = [{"op": "area", "x1": 0, "y1": 0, "x2": 127, "y2": 31, "action": "fill"}]
    assert "direct" in daemon.http("POST", "panel/commands", fill).message
    daemon.ok("PATCH", "panel", DIRECT)
    daemon.ok("POST", "panel/commands", fill)
    assert "." not in daemon.frame("panel", "glass")
    daemon.ok("PATCH", "panel?wait=shown", {"mode": "screens"})
    assert daemon.frame("panel", "glass") == daemon.frame("panel")


def test_a_reply_comes_back(daemon):
    daemon.ctl("set", "panel", "mode=direct")
    lines = daemon.ctl("command", "panel", "checksum", "reset", "text", "text=123", "checksum")
    assert re.fullmatch(r"checksum: ..\nchecksum: ..\n", lines)
    assert daemon.ctl("command", "panel", "checksum") == "checksum: 5E\n"


@pytest.mark.parametrize("display, command, error, words", [
    ("panel", {"op": "wipe"}, (409, "unsupported", "/1/op"), "wipe"),
    ("panel", {"op": "cursor", "x": 128, "y": 0}, (400, "bad_value", "/1/x"), "0 to 127"),
    ("panel", {"op": "cursor", "x": 1}, (400, "missing_field", "/1/y"), "y"),
    ("banner", {"op": "reset"}, (409, "unsupported", ""), "group"),
])
def test_one_bad_op_stops_them_all(daemon, display, command, error, words):
    daemon.ok("PATCH", display, DIRECT)
    reply = daemon.http("POST", f"{display}/commands", [{"op": "erase_macros"}, command])
    assert reply.error == error and words in reply.message
    assert daemon.get("panel")["emulator"]["eeprom_writes"] == 0


def test_a_full_queue_is_refused_and_then_drains(daemon):
    daemon.ok("PATCH", "door", DIRECT)
    rpc = daemon.rpc()
    rpc.socket.sendall(json.dumps([
        {"jsonrpc": "2.0", "id": n, "method": "command.run",
         "params": {"display": "door", "commands": [{"op": "delay", "ticks": 1}]}}
        for n in range(20)]).encode() + b"\n")
    codes = [reply.get("error", {}).get("data", {}).get("code") for reply in rpc.receive()]
    assert codes.count(None) == 16 and codes.count("too_many") == 4
    daemon.ok("POST", "door/commands", [{"op": "reset"}])


@pytest.mark.parametrize("model", [K612, A4])
def test_a_power_on_screen_shows_with_no_daemon(lab, model):
    sim = lab.sim("tty", model)
    daemon = lab.daemon(sign("d", model, sim.link))
    daemon.ok("PUT", "d/screens/s?font=rom-5x7", "Starting")
    wanted = daemon.frame("d")
    daemon.ok("PUT", "d/screens/s?wait=shown", "Running")
    daemon.ctl("power-on", "d", "Starting")
    sim.shows(daemon.frame("d"))
    daemon.stop()
    sim.control("power-cycle")
    assert sim.shows(wanted)["eeprom_writes"] == 1


def test_a_power_on_screen_says_what_is_cut_and_what_is_not_known(lab):
    daemon = lab.daemon(sign("d", K612, baud=19200))
    for screen, cut in [({"text": "M" * 21}, False), ({"text": "M" * 22}, True),
                        ({"text": "Hi", "align": "right"}, False), ({"text": ""}, False),
                        ({"text": "One\nTwo"}, True), ({"text": "M" * 30, "scroll": "loop"}, True),
                        ({"text": "word " * 9, "scroll": "page"}, True),
                        ({"widgets": [{"type": "text", "text": "Hi", "w": 8}]}, True),
                        ({"widgets": [{"type": "text", "text": "Hi", "x": 99, "w": 60}]}, False),
                        ({"widgets": [{"type": "clock", "x": 120, "w": 60}]}, True)]:
        [result] = daemon.ok("POST", "d/commands",
                             [{"op": "power_on_screen", "screen": screen}]).json["results"]
        assert (result["cut"], result["confirmed"]) == (cut, False), screen
        assert len(result["warnings"]) == 1 + cut
    said = run("vfdctl", "-s", daemon.socket, "power-on", "d", "This is too long for the glass")
    assert said.returncode == 0 and "cut off" in said.stderr and "not known to be" in said.stderr


@pytest.mark.parametrize("model", MODELS)
def test_no_text_becomes_a_command(lab, model):
    daemon = lab.daemon(sign("d", model))
    for text in ["a\x1bMb", "`41`", "\x1e\x1e\x1e\x01x", "à la þÿ", "\x0f\x01", "€_^~\\¥Ж"]:
        daemon.ok("PUT", "d/screens/s?wait=shown", {"text": text, "font": "rom-5x7"})
        assert daemon.frame("d", "glass") == daemon.frame("d"), text
    report = daemon.get("d")["emulator"]
    assert report["last_fault"] == "" and report["eeprom_writes"] == 0


def test_rom_text_costs_a_byte_a_character(daemon):
    daemon.ok("PUT", "panel/screens/s?wait=shown&font=rom-5x7&x=6", "A")
    before = daemon.get("panel")["counters"]["bytes"]
    daemon.ok("PUT", "panel/screens/s?wait=shown&font=rom-5x7&x=6", "Fourteen-chars")
    assert daemon.get("panel")["counters"]["bytes"] - before == 3 + 14


@pytest.mark.parametrize("keys, setup, control, event", [
    ("keys = 03:Enter 04:Up", "scan_keys", "key 3", {"event": "key", "key": "Enter", "code": 3}),
    ("keys = 03:Enter", "scan_keys", "key 0x2A", {"event": "key", "key": "2A"}),
    ("inputs = 1:door", "port_direction inputs=255 comms baud=19200 report_port=true",
     "inputs 2", {"event": "input", "input": "door", "pin": 1, "high": True}),
])
def test_keys_and_inputs_are_events(lab, keys, setup, control, event):
    sim = lab.sim("tty", A4)
    daemon = lab.daemon(sign("d", A4, sim.link, verify="off") + keys + "\n")
    daemon.ok("PUT", "d/screens/s?wait=shown", "Ready")
    daemon.ctl("command", "d", *setup.split())
    sim.wait(lambda state: state["eeprom_writes"] == setup.count("=") // 3 + 1)
    sim.control("power-cycle")
    rpc = daemon.rpc()
    rpc.call("subscribe")
    sim.control(control)
    assert rpc.event(**event)["display"] == "d"


def test_a_sibling_of_another_size(lab):
    sim = lab.sim("tty", A4, "--size", "144x40")
    daemon = lab.daemon(sign("d", A4, sim.link) + "width = 144\nheight = 40\n")
    daemon.ok("PUT", "d/screens/s", {"widgets": [{"type": "rect"}]})
    assert daemon.frame("d").splitlines()[39] == "#" * 144
    sim.shows(daemon.frame("d"))


def test_a_serial_device_server(lab):
    if not peer("ser2net"):
        pytest.skip("ser2net is absent")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    sim = lab.sim("tty", A7)
    daemon = lab.daemon(sign("d", A7, f"tcp:127.0.0.1:{port}"))
    rpc = daemon.rpc()
    rpc.call("subscribe")
    settings = lab.write("ser2net.yaml", f"connection: &sign\n  accepter: tcp,127.0.0.1,{port}\n"
                         f"  connector: serialdev,{sim.link},9600n81,local\n")
    for text in ["First", "After a restart"]:
        daemon.ok("PUT", "d/screens/s", text)
        server = lab.spawn(peer("ser2net"), "-n", "-c", settings)
        rpc.event(event="online")
        sim.shows(daemon.frame("d"))
        daemon.ok("PATCH", "d", DIRECT)
        assert daemon.ok("POST", "d/commands", [{"op": "checksum"}] * 2).json["results"][1] == {
            "op": "checksum", "reply": [0x5E]}
        daemon.ok("PATCH", "d", {"mode": "screens"})
        server.stop(signal.SIGKILL)
        rpc.event(event="offline")


@pytest.mark.parametrize("model, readings, options", [
    (MODELS[0], "literal,keeps-graphics", "literal keeps-graphics text-keeps-row"),
    (MODELS[1], "text-blanks-row", None),
    (A4, "late-firmware", "text-keeps-row"),
    (A7, "text-blanks-row,reset-restores-hex", None),
    (A7, "decoded-sum", "text-keeps-row"),
    (K612, "boot-macro", None),
])
def test_the_selftest_finds_out_how_the_module_reads_the_sheet(lab, model, readings, options):
    sim = lab.sim("tty", model, "--reading", readings)
    # Each of a K612's echoes has a deadline, which a pty on a busy host can miss.
    daemon = lab.daemon(sign("d", model, sim.link, **({"verify": "off"} if model == K612 else {})))
    daemon.ok("PUT", "d/screens/s?wait=shown", "Before")
    with subprocess.Popen([BUILD / "vfdctl", "-s", daemon.socket, "--ascii", "selftest", "d"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as test:
        page, undefined = "", 0
        for line in test.stdout:
            page += line
            if line.startswith("Which does"):
                pictures = re.findall(r"^\d\) .*\n((?:[#.]+\n)+)", page, re.M)
                # The emulator draws nothing that the sheets leave undefined.
                sim.control("")
                glass = sim.wait(lambda s: s["units"][0]["picture"] in pictures
                                 or s["undefined"] > undefined)["units"][0]["picture"]
                undefined = sim.state["undefined"]
                print(pictures.index(glass) + 1 if glass in pictures else 0, file=test.stdin,
                      flush=True)
                page = ""
        assert test.wait(PATIENCE) == 0
    assert (f"assume = {options}\n" if options else "no option is needed") in page
    sim.shows(daemon.frame("d"))
    lab.configure(sign("d", model, sim.link, **({"assume": options} if options else {})))
    assert run("vfdd", "--check", "-c", lab.path).returncode == 0


def test_a_broadcast_reaches_the_whole_chain(lab):
    daemon = lab.daemon(section("port p", device="sim") + "".join(
        section(f"display d{n}", port="p", model=K612, address=n) for n in (1, 2)))
    daemon.ok("PATCH", "all", DIRECT)
    daemon.ok("POST", "d1/commands", [{"op": "text", "text": "All", "broadcast": True}])
    assert "#" in daemon.frame("d2", "glass") == daemon.frame("d1", "glass")
