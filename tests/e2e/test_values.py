"""Values and configurations as they are really written, by each way in."""
import datetime
import json

from harness import STANDARD, run

SCREEN = "panel/screens/s"


def test_a_reading_shows_the_same_by_every_way_in(daemon):
    daemon.ok("PUT", SCREEN, {"text": "21.5"})
    wanted = daemon.frame("panel")
    for write in [
        lambda: daemon.ok("PUT", SCREEN, {"text": 21.5}),
        lambda: daemon.ok("PUT", SCREEN, "21.5", Content_Type="application/json"),
        lambda: daemon.ok("PATCH", SCREEN, {"text": 21.5, "x": "0"}),
        lambda: daemon.rpc().call("screen.put", display="panel", name=1, screen={"text": 21.5}),
    ]:
        daemon.ok("PUT", SCREEN, "other")
        write()
        assert daemon.frame("panel") == wanted


def test_settings_are_rounded_but_never_to_dark(daemon):
    for given, taken in [(39.6, 40), ("63", 63), ("25 %", 25), (0.39, 1), (100.2, 100), ("0", 0)]:
        light = daemon.ok("PATCH", "panel", {"brightness": given, "power": "OFF"}).json
        assert (light["brightness"], light["power"]) == (taken, False)


def test_vfdctl_leaves_text_as_it_was_typed(daemon):
    daemon.ctl("text", "panel", "x", "-n", "1.50", "ttl=90.5", "blink=no")
    screen = json.loads(daemon.ctl("get", "panel", "1.50"))
    assert screen == {"text": "x", "ttl": 90.5, "blink": False}


def test_a_layer_in_a_string_is_checked_like_any_other(lab):
    lab.write("token", "t")
    daemon = lab.daemon(STANDARD + "[client c]\ntoken_file = token\nmax_layer = 5\n")
    daemon.headers = {"Authorization": "Bearer t"}
    daemon.ok("PUT", SCREEN, {"layer": "5"})
    for verb, path in [("PUT", SCREEN), ("PATCH", SCREEN), ("POST", "panel/notifications")]:
        assert daemon.http(verb, path, {"layer": "6"}).error == (403, "forbidden", "/layer")


def test_an_empty_body_is_called_empty(daemon):
    assert "empty" in daemon.http("POST", "/v1/rpc", "").message
    assert "empty" in daemon.http("POST", "panel/commands", "").message
    assert "empty" in daemon.http("PATCH", "panel", "\r\n").message
    assert "empty" in daemon.http("PUT", SCREEN, "\n", Content_Type="application/json").message


def test_rpc_takes_an_empty_array_and_answers_no_notification(daemon):
    def send(**message):
        return daemon.http("POST", "/v1/rpc", {"jsonrpc": "2.0", "method": "health", **message})
    assert send(id=1, params=[]).json["result"]["ok"]
    assert send(id=1, params=[1]).json["error"]["code"] == -32602
    assert send(params=[]).status == send(params=[1]).status == 204
    assert send(method=1, params="bar").json["error"]["code"] == -32600


def test_state_no_is_off_unless_that_directory_holds_state(lab):
    daemon = lab.daemon(STANDARD, state="no")
    assert not daemon.get("/v1/displays")["state"]["enabled"]
    daemon.stop()
    daemon = lab.daemon(STANDARD, state="./no")
    daemon.ok("PUT", SCREEN, "kept")
    daemon.stop()
    assert lab.daemon(STANDARD, state="no").get(SCREEN) == {"text": "kept"}
    check = run("vfdd", "--check", "-c", lab.path)
    assert check.returncode == 0
    assert "vfdd.conf:4: warning: no is taken as a directory" in check.stderr


def test_a_list_in_a_string_keeps_its_decimal_commas(daemon):
    def graph(values):
        return {"widgets": [{"type": "graph", "values": values}]}
    for text, values in [("21,5 22,0\n", [21.5, 22]), ("1,5; 2,5", [1.5, 2.5]), ("1;2", [1, 2]),
                         ("1,5, 2,5,", [1.5, 2.5]), ("1,5,2,5\n", [1, 5, 2, 5]), ("1, 5", [1, 5])]:
        daemon.ok("PUT", SCREEN, graph(text))
        assert daemon.get(SCREEN) == graph(values)
    assert 'not "1,000"' in daemon.http("PUT", SCREEN, graph("1,000 2,000")).message
    assert 'not "unknown"' in daemon.http("PUT", SCREEN, graph([1, "unknown"])).message


def test_disabled_is_no_and_not_a_directory(lab):
    daemon = lab.daemon(STANDARD, state="Disabled")
    assert not daemon.get("/v1/displays")["state"]["enabled"]
    for word, meant in [("n", False), ("Y", True), ("disable", False), ("enabled", True)]:
        assert daemon.ok("PATCH", "panel", {"power": word}).json["power"] == meant


def test_days_may_be_a_range(daemon):
    names = "mon tue wed thu fri sat sun".split() * 2
    today = datetime.datetime.now(datetime.timezone.utc).weekday()
    # Each holds for tomorrow too, in case midnight passes.
    for first, last, shown in [(-1, 2, True), (0, 6, True), (4, 1, True), (2, 6, False)]:
        for dash in ("-", ".."):
            days = names[today + first] + dash + names[today + last].upper()
            daemon.ok("PUT", SCREEN, {"text": "x", "when": {"days": days, "zone": "UTC"}})
            assert ("#" in daemon.frame("panel")) == shown, days
    assert '"fry"' in daemon.http("PUT", SCREEN, {"when": {"days": "mon-fry"}}).message
    assert '"mon-"' in daemon.http("PUT", SCREEN, {"when": {"days": "mon-"}}).message


def test_every_key_of_seconds_takes_a_unit(lab):
    for time in ("60s", "1 min", "30 sec", "2 Minutes", "0:01:30", "2 hours", "1:30"):
        path = lab.configure(f"{STANDARD}[mqtt]\nbroker = localhost\nkeepalive = {time}\n")
        check = run("vfdd", "--check", "-c", path)
        assert ("from 5 to 3600" in check.stderr) == (time in ("2 hours", "1:30")), time
        assert check.returncode == (time in ("2 hours", "1:30"))
