"""State on disk, screen files, and reloading."""
import json
import resource
import signal

import pytest

from harness import A7, K612, SOURCE, STANDARD, run, section, sign
from test_fonts import BDF


def test_what_was_saved_survives_kill_9(lab, daemon):
    daemon.ok("PUT", "banner/screens/s", "Stays")
    daemon.ok("PUT", "door/screens/t?persist=false&x=100", "Goes")
    daemon.ok("PATCH", "panel?wait=saved", {"brightness": 10})
    daemon.stop(signal.SIGKILL)
    daemon = lab.daemon()
    assert daemon.stack("door") == ["s"] and daemon.get("panel")["brightness"] == 10


def test_changes_share_a_write_and_the_last_is_saved_at_shutdown(lab, daemon):
    for n in range(200):
        daemon.ok("PUT", "door/screens/s", str(n))
    assert daemon.get("/v1/displays")["state"]["writes"] <= 10
    daemon.stop()
    assert lab.daemon().get("door/screens/s") == {"text": "199"}


def test_format_1_opens_whole(lab):
    stored = (SOURCE / "tests/data/state-format-1.json").read_text()
    lab.write("state/state.json", stored)
    daemon = lab.daemon(STANDARD)
    for entry in json.loads(stored)["screens"][:2]:
        path = "{display}/screens/{name}?client={client}".format(**entry)
        assert daemon.get(path) == entry["screen"]
    assert daemon.stack("door") == ["hi"]
    assert daemon.get("panel")["light"] == {"brightness": 30, "power": False}


@pytest.mark.parametrize("content, label", [
    ('{"format": 1, "displ', "damaged"), ("", "damaged"), ("\0" * 99, "damaged"),
    ('{"format": 1, "displays": {}, "screens": [7]}', "damaged"), ('{"format": 3}', "newer"),
    ('{"format": 2, "displays": {}, "screens": [], "vars": {"a": {}}}', "damaged")])
def test_an_unreadable_file_is_set_aside(lab, content, label):
    earlier = lab.write(f"state/state.json.{label}-1", "earlier")
    lab.write("state/state.json", content)
    daemon = lab.daemon(STANDARD)
    daemon.ok("PUT", "door/screens/s?wait=saved", "x")
    assert earlier.read_text() == "earlier"
    assert (lab.directory / f"state/state.json.{label}-2").read_text() == content
    assert any("set aside" in line for line in daemon.lines)


def test_a_disk_that_takes_no_more_is_reported_and_the_sign_goes_on(lab, daemon):
    daemon.ok("PUT", "door/screens/s?wait=saved", "small")
    before = lab.state.read_bytes()
    most = resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (20, most[1]))
    assert daemon.http("PUT", "door/screens/s?wait=saved", "big").error == (507, "not_saved", "")
    assert "cannot save" in daemon.get("/v1/displays")["state"]["last_error"]
    assert lab.state.read_bytes() == before
    daemon.ok("PUT", "door/screens/s?wait=shown", "big")
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, most)
    daemon.ok("PUT", "door/screens/s?wait=saved", "big")
    assert b"big" in lab.state.read_bytes()
    assert daemon.get("/v1/displays")["state"]["last_error"] is None


def test_with_no_state_wait_saved_is_refused_before_anything_changes(lab):
    daemon = lab.daemon(STANDARD, state="off")
    assert daemon.http("PUT", "door/screens/s?wait=saved", "x").error == (
        409, "unsupported", "/wait")
    assert daemon.stack("door") == []


def test_screens_of_a_missing_display_are_kept(lab, daemon):
    daemon.ok("PUT", "panel/screens/s", "Kept")
    lab.configure(sign("other", A7))
    assert daemon.reload() == "reloaded"
    daemon.ok("PUT", "other/screens/s?wait=saved", "x")
    daemon.stop()
    daemon = lab.daemon()
    lab.configure(STANDARD)
    daemon.reload()
    assert daemon.get("panel/screens/s") == {"text": "Kept"}


@pytest.mark.parametrize("meanwhile", ["nothing", "reload", "restart", "restore"])
@pytest.mark.parametrize("lost", ["font", "right"])
def test_a_kept_screen_comes_back_in_its_place(lab, lost, meanwhile):
    def config(font=True, right=True):
        return (STANDARD + section("font f", file=lab.write("f.bdf", BDF)) * font
                + section("client boss", token_file=lab.write("boss", "boss"), rights="admin")
                + section("client c", token_file=lab.write("c", "c"), max_layer=5 * right))

    def start():
        daemon = lab.daemon()
        daemon.headers = {"Authorization": "Bearer boss"}
        return daemon

    def put(name):
        query = "&client=c&font=f" if name.isupper() else ""
        daemon.ok("PUT", f"door/screens/{name}?layer=5{query}", name)

    def reload(**how):
        lab.configure(config(**how))
        assert daemon.reload() == "reloaded"
        return "".join(entry["name"] for entry in reversed(daemon.get("door")["stack"]))

    lab.configure(config())
    daemon = start()
    for name in "AbCDefG":
        put(name)
    assert reload(**{lost: False}) == "bef"
    daemon.ok("DELETE", "door/screens/b")
    put("h")
    if meanwhile == "reload":
        assert daemon.reload() == "reloaded"
    elif meanwhile == "restart":
        daemon.stop()
        daemon = start()
    elif meanwhile == "restore":
        daemon.ok("PUT", "/v1/backup", daemon.get("/v1/backup"))
    put("i")
    assert reload() == "ACDefGhi"


def test_a_kept_screen_does_not_come_back_over_one_of_its_name(lab, daemon):
    daemon.ok("PUT", "door/screens/s?font=5x7", "Kept")
    backup = daemon.get("/v1/backup")
    backup["screens"][0]["screen"]["font"] = "f"
    daemon.ok("PUT", "door/screens/s?persist=false", "Running")
    daemon.ok("PUT", "/v1/backup", backup)
    lab.configure(STANDARD + section("font f", file=lab.write("f.bdf", BDF)))
    assert daemon.reload() == "reloaded"
    assert daemon.get("door/screens/s")["text"] == "Running"
    assert daemon.get("/v1/backup")["screens"] == backup["screens"]


def test_a_reload_disturbs_nothing_that_it_does_not_change(lab):
    sim = lab.sim("tty", K612, "--address", "1,2")
    port = (section("port p", device=sim.link, refresh=0, verify="off")
            + section("display one", port="p", model=K612, address=1))
    lab.write("screens.d/10-base.json", {"display": "one", "text": "Base"})
    daemon = lab.daemon(port)
    rpc = daemon.rpc()
    rpc.call("screen.put", display="one", name="s", screen={"text": "Mine", "x": 60}, wait="shown")
    before = daemon.get("one")["counters"]["bytes"]
    rpc.call("subscribe", display="one")

    lab.configure(port + section("display two", port="p", model=K612, address=2) + sign("new", A7))
    lab.write("screens.d/20-more.json", [{"display": "two", "screen": {"text": "Two"}}])
    assert daemon.reload() == "reloaded"
    rpc.call("screen.patch", display="one", name="s", screen={}, wait="shown")
    assert "#" in daemon.frame("two")
    sim.shows(daemon.frame("two"), 1)
    assert daemon.get("one")["counters"]["bytes"] == before
    assert rpc.events == [{"event": "changed", "display": "one"}]
    assert daemon.stack("one") == ["s", "10-base"]

    (lab.directory / "screens.d/10-base.json").unlink()
    daemon.reload()
    assert daemon.stack("one") == ["s"]
    sim.shows(daemon.frame("one"))
    assert sim.stop() == 0, sim.lines[-1]


@pytest.mark.parametrize("name, content, words", [
    ("vfdd.conf", "[port p]\nbuad = 1\n", "vfdd.conf:2: unknown key"),
    ("screens.d/a.json", '{"text": "x",\n}', "a.json: line 2, column 1"),
    ("screens.d/a.json", '[{}, {"widgets": [{"type": "txt"}]}]', "a.json: at /1/widgets/0/type"),
    ("screens.d/a.json", '{"display": "dor"}', 'did you mean "door"'),
])
def test_a_bad_file_leaves_the_old_set_up_running(lab, daemon, name, content, words):
    daemon.ok("PUT", "door/screens/s", "Old")
    lab.write(name, content)
    assert words in daemon.reload()
    assert daemon.stack("door") == ["s"]
    checked = run("vfdd", "--check", "-c", lab.path)
    assert checked.returncode == 1 and words in checked.stderr


def test_a_listener_cannot_be_moved_by_a_reload(lab, daemon):
    lab.configure(sign("other", A7), socket="other.sock")
    assert "vfdd.conf:3: a change of socket needs a restart" in daemon.reload()
    assert daemon.get("door")["online"]
