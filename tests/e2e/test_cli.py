"""The programs as a newcomer meets them."""
import json
import os
import signal

import pytest

from harness import BUILD, MODELS, SOURCE, STANDARD, run


def test_the_demo_is_found_with_no_flags_and_lights_every_model(lab):
    demo = lab.demo()
    displays = demo.get("/v1/displays")["displays"]
    assert {display["model"] for display in displays} == set(MODELS) and len(displays) == 7
    demo.curl("all/screens/hi?wait=shown", "-X", "PUT", "-d", "Hello")
    for display in demo.get("/v1/displays")["displays"]:
        assert demo.frame(display["name"], "glass").startswith("#...#........##....##...")
        assert display["emulator"]["last_fault"] == ""
    if os.path.exists("/run/vfdd/vfdd.sock"):
        pytest.skip("this machine runs a vfdd of its own, which vfdctl would find first")
    clean = {key: value for key, value in os.environ.items() if key != "VFD_SOCKET"}
    shown = run("vfdctl", "show", env={**clean, "XDG_RUNTIME_DIR": str(lab.directory)}).stdout
    assert shown.count("│█   █        ▀█    ▀█ ") == 7


@pytest.mark.parametrize("transport", ["socket", "url"])
def test_the_verbs(lab, daemon, transport):
    way = ["-s", daemon.socket] if transport == "socket" else ["-u", daemon.url]

    def ctl(*args, **options):
        result = run("vfdctl", *way, *args, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert "GU128x8T-K612C5" in ctl("list") and "wall banner: door hall" in ctl("list")
    watch = lab.spawn(BUILD / "vfdctl", *way, "watch", "door", "--ascii")
    watch.until(r"^\.{128}$")
    ctl("text", "door", "-", "align=right", "invert=yes", input="42\r\n")
    watch.until(r"^#{100}")
    assert json.loads(ctl("get", "door")) == {"text": "42", "align": "right", "invert": True}
    ctl("patch", "door", '{"invert": null}')
    assert ctl("show", "door", "--ascii").split("\n", 1)[1] == daemon.frame("door")
    ctl("put", "hall", lab.write("s.json", '{"text": "file"}'.encode("utf-16")), "-n", "f")
    name = ctl("notify", "hall", "News", "hold=true").strip()
    assert daemon.stack("hall") == [name, "f"] and name in ctl("list", "hall")
    ctl("rm", "hall", name)
    assert json.loads(ctl("--json", "set", "panel", "brightness=30"))["brightness"] == 30
    assert daemon.stack("hall") == ["f"]
    refused = run("vfdctl", *way, "--json", "text", "door", "x", "algin=left")
    assert refused.returncode == 1 and 'did you mean "align"? (at /algin)' in refused.stderr
    assert json.loads(refused.stdout)["error"]["code"] == "unknown_field"


def test_a_hung_daemon_is_given_up_on(lab, daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    try:
        for ctl in [lab.spawn(BUILD / "vfdctl", *way, "-t", 0.1, verb)
                    for verb in ["list", "events"]
                    for way in [["-s", daemon.socket], ["-u", daemon.url]]]:
            ctl.until("vfdd has not answered in 2.1 s")
            assert ctl.process.wait() == 1
    finally:
        daemon.process.send_signal(signal.SIGCONT)


def test_events_are_printed(lab, daemon):
    events = lab.spawn(BUILD / "vfdctl", "-s", daemon.socket, "events", "door")
    daemon.ok("PUT", "door/screens/a?dwell=0.05", "a")
    daemon.ok("PUT", "door/screens/b?dwell=0.05", "b")
    events.until("shown +display=door target=door name=b client=http")


@pytest.mark.parametrize("program, args, status, words", [
    ("vfdctl", ["shwo"], 2, 'did you mean "show"'),
    ("vfdctl", ["text", "door"], 2, "usage: vfdctl text DISPLAY TEXT"),
    ("vfdctl", ["-s", "/nonexistent/s", "text", "d", "a", "b"], 2, "put quotes round"),
    ("vfdctl", ["-s", "/nonexistent/s", "list"], 1, "cannot reach vfdd at /nonexistent/s"),
    ("vfdd", ["-c", "/nonexistent/c"], 1, "/nonexistent/c: No such file"),
    ("vfdsim", ["--model", "K612", "--replay", "-"], 2, 'did you mean "GU128x8T-K612C5"'),
    ("vfdsim", ["--model", MODELS[0], "--baud", "76800", "--replay", "-"], 2, "no 76800 baud"),
])
def test_mistakes_are_explained(program, args, status, words):
    result = run(program, *args)
    assert result.returncode == status and words in result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_windows_saves_them(lab, encoding):
    text = "; Café\n" + lab.configure(STANDARD).read_text()
    lab.write("vfdd.conf", text.replace("\n", "\r\n").encode(encoding))
    lab.write("screens.d/A.JSON", '{"display": "door",\r\n"text": "Café"}'.encode(encoding))
    assert lab.daemon().get("door/screens/A?client=@files") == {"text": "Café"}


def test_the_sample_configuration_is_good():
    result = run("vfdd", "--check", "-c", SOURCE / "conf/vfdd.conf")
    assert result.returncode == 0 and "Displays: 1. Screens from files: 1." in result.stdout


def test_ports_are_listed_without_being_opened(lab):
    for name, kind in [("ttyS0", "4\n"), ("ttyS1", "0\n"), ("ttyUSB0", None)]:
        (lab.directory / "sys/class/tty" / name / "device").mkdir(parents=True)
        if kind:
            lab.write(f"sys/class/tty/{name}/type", kind)
    (lab.directory / "dev/serial/by-id").mkdir(parents=True)
    (lab.directory / "dev/serial/by-id/usb-x").symlink_to(lab.write("dev/ttyUSB0", ""))
    assert json.loads(run("vfdctl", "--json", "ports", lab.directory).stdout)["ports"] == [
        {"device": "/dev/ttyS0", "stable_name": None},
        {"device": "/dev/ttyUSB0", "stable_name": "/dev/serial/by-id/usb-x"}]
