"""Variables, by every way in."""
import concurrent.futures
import json
import signal

import pytest

from harness import K612, SOURCE, STANDARD, run, section, sign


def shows(daemon, text, source="composed"):
    daemon.ok("PUT", "hall/screens/model", {"text": text})
    return daemon.frame("door", source) == daemon.frame("hall")


def values(daemon):
    return {var["name"]: var["value"] for var in daemon.get("/v1/vars")["vars"]}


def test_tills_share_a_number(daemon):
    daemon.ok("PUT", "door/screens/s", {"template": "Now serving {queue}"})
    assert daemon.get("door")["stack"][0].items() >= {
        "visible": False, "waits_for": "queue", "reason": "queue has no value"}.items()
    assert "queue has no value" in daemon.ctl("list", "door")
    with concurrent.futures.ThreadPoolExecutor(4) as tills:
        numbers = tills.map(lambda n: daemon.ok("POST", "/v1/vars/queue/add",
                                                Vfd_Client=f"till{n % 2}").json["value"], range(40))
    assert sorted(numbers) == list(range(1, 41))
    assert daemon.ok("POST", "/v1/vars/queue/add?wait=shown", "-28").json["value"] == 12
    assert shows(daemon, "Now serving 12", "glass")
    assert "reason" not in daemon.get("door")["stack"][0]
    daemon.ok("DELETE", "/v1/vars/queue?wait=shown")
    assert "#" not in daemon.frame("door", "glass")


def test_a_wait_ends_only_when_a_crowd_of_screens_has_the_value(daemon):
    rpc = daemon.rpc()
    for n in range(300):
        rpc.call("screen.put", display="panel" if n else "door", name=f"s{n}",
                 screen={"template": "{n}"})
    rpc.call("var.put", name="n", value=5, wait="shown")
    assert shows(daemon, "5", "glass")


def test_a_body_is_json_or_else_text(daemon):
    for body, kind, value in [
            ("21.5\n", "", 21.5), ("007", "", "007"), ("[12:30] Go\r\n", "", "[12:30] Go"),
            ("{Intro} Go", "", "{Intro} Go"), ("{{v}}", "", "{{v}}"), ("[1,0] Go", "", "[1,0] Go"),
            ("null", "", None), ("42", "text/plain", "42"), ("{x", "text/plain", "{x"),
            ('{"ttl": "é"}'.encode("utf-16"), "", {"ttl": "é"}), ('""', "application/json", "")]:
        daemon.ok("PUT", "/v1/vars/v?persist=no", body, Content_Type=kind)
        assert daemon.get("/v1/vars/v")["value"] == value


def test_mistakes_change_nothing(daemon):
    daemon.ok("PUT", "/v1/vars/word", "Hello")
    daemon.ok("PUT", f"/v1/vars/big?value={2 ** 63 - 1}")
    for verb, path, body, error in [
            ("PUT", "word", '{"a": [1,', (400, "bad_json", "")),
            ("PUT", "word", "[1, 2", (400, "bad_json", "")),
            ("PUT", "word", "[1, NaN]\n", (400, "bad_json", "")),
            ("PUT", "word", "{a:1}", (400, "bad_json", "")),
            ("PUT", "word", None, (400, "missing_field", "/value")),
            ("PUT", "word?tll=5", {"a": 1}, (400, "unknown_field", "/tll")),
            ("PUT", "word", [0] * 30000, (413, "too_large", "")),
            ("PUT", "a.b", "1", (400, "bad_value", "/name")),
            ("POST", "word/add", None, (409, "unsupported", "")),
            ("POST", "big/add", None, (400, "bad_value", "/value")),
            ("POST", "new/add", "x", (400, "bad_value", "/value")),
            ("DELETE", "wrod", None, (404, "unknown_var", ""))]:
        assert daemon.http(verb, f"/v1/vars/{path}", body).error == error
    assert values(daemon) == {"word": "Hello", "big": 2 ** 63 - 1}


def test_events_tell_of_changes_only(daemon):
    rpc, narrow = daemon.rpc(), daemon.rpc()
    rpc.call("subscribe")
    narrow.call("subscribe", display="door")
    for value in [1, 1, "x" * 20000]:
        rpc.call("var.put", name="v", value=value)
    rpc.call("var.put", name="v", value=[2], ttl=0.05)
    assert [rpc.event() for _ in range(4)] == [
        {"event": "var", "display": "all", "name": "v", **more}
        for more in [{"value": 1}, {}, {"value": [2]}, {"gone": True}]]
    narrow.call("var.list")
    assert narrow.events == []


@pytest.mark.parametrize("transport", ["socket", "url"])
def test_vfdctl(daemon, transport):
    def var(*args, **options):
        result = run("vfdctl", f"--{transport}", getattr(daemon, transport), "var", *args,
                     **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert [var("n", step) for step in ["+1", "+41", "+-0.5"]] == ["1\n", "42\n", "41.5\n"]
    var("cold", "-5", "ttl=60")
    var("doc", "-", input='{"a":\n[1]}')
    var("phone", '"+44"')
    var("last", "--follow", input="1\n+21.5\n")
    assert values(daemon) == {
        "n": 41.5, "cold": -5, "doc": {"a": [1]}, "phone": "+44", "last": "+21.5"}
    assert [var("doc"), var("phone")] == ['{"a":[1]}\n', "+44\n"]
    assert 0 < json.loads(var("cold", "--json"))["expires_in"] <= 60
    var("n", "--delete")
    assert [line.split()[0] for line in var().splitlines()] == [
        "VARIABLE", "cold", "doc", "phone", "last"]


def test_they_outlast_a_reload_and_a_power_cut(lab):
    lab.write("screens.d/s.json", {"display": "door", "template": "{n} {brief|-}"})
    daemon = lab.daemon(STANDARD)
    assert daemon.ok("PUT", "/v1/vars/brief?persist=false&wait=saved", "x").json["saved"] is False
    for _ in range(100):
        daemon.ok("POST", "/v1/vars/n/add")
    assert daemon.ok("POST", "/v1/vars/n/add?wait=saved&ttl=900").json["saved"]
    assert daemon.get("/v1/displays")["state"]["writes"] <= 5
    rpc = daemon.rpc()
    rpc.call("subscribe")
    daemon.reload()
    rpc.call("var.list")
    assert {event["event"] for event in rpc.events} == {"changed"} and shows(daemon, "101 x")
    daemon.stop(signal.SIGKILL)
    daemon = lab.daemon()
    assert shows(daemon, "101 -") and daemon.get("/v1/vars/n")["expires_in"] < 900


def test_format_2_opens_whole(lab):
    stored = json.loads((SOURCE / "tests/data/state-format-2.json").read_text())
    lab.write("state/state.json", stored)
    daemon = lab.daemon(STANDARD)
    del stored["vars"]["old"]
    assert values(daemon) == {name: var["value"] for name, var in stored["vars"].items()}
    assert shows(daemon, "No. 042 Grüße") and daemon.get("/v1/vars/queue")["age"] > 1e6
    assert daemon.get("panel")["brightness"] == 30


def test_format_1_becomes_format_2_with_nothing_lost(lab):
    old = json.loads((SOURCE / "tests/data/state-format-1.json").read_text())
    lab.write("state/state.json", old)
    lab.daemon(STANDARD).ok("PUT", "/v1/vars/n?wait=saved", "1")
    new = json.loads(lab.state.read_text())
    assert (new["format"], new["displays"], list(new["vars"])) == (2, old["displays"], ["n"])
    assert [entry["screen"] for entry in new["screens"]] == [
        entry["screen"] for entry in old["screens"][:2]]


def clients(lab, **keys):
    return sign("door", K612) + sign("hall", K612) + "".join(
        section(f"client {name}", token_file=lab.write(name, name), **rights) for name, rights in {
            "boss": {}, "narrow": {"displays": "door"}, "reader": {"rights": "read"},
            "till": {"displays": "door", "vars": "queue, other", **keys}}.items())


def test_rights(lab):
    daemon = lab.daemon(clients(lab))

    def call(client, *request):
        return daemon.http(*request, Authorization=f"Bearer {client}")

    assert call("boss", "PUT", "/v1/vars/takings", "secret").status == 200
    assert call("till", "POST", "/v1/vars/queue/add").status == 200
    assert {client: [var["name"] for var in call(client, "GET", "/v1/vars").json["vars"]]
            for client in ["reader", "till", "narrow"]} == {
        "reader": ["takings", "queue"], "till": ["queue"], "narrow": []}
    assert call("till", "PUT", "door/screens/s", {"template": "{queue}"}).status == 200
    bar = {"widgets": [{"type": "bar", "value": {"var": "takings"}}]}
    for request in [("reader", "PUT", "/v1/vars/queue", "1"), ("narrow", "GET", "/v1/vars/queue"),
                    ("till", "GET", "/v1/vars/takings"), ("till", "GET", "/v1/vars/absent"),
                    ("till", "DELETE", "/v1/vars/takings"), ("till", "POST", "/v1/vars/x/add"),
                    ("till", "PUT", "door/screens/t", bar),
                    ("till", "PATCH", "door/screens/s", {"template": "{takings|}"}),
                    ("till", "POST", "door/notifications", {"template": "{takings}"})]:
        assert call(*request).status == 403, request
    assert call("boss", "PUT", "door/screens/bar", bar).status == 200
    assert [b"secret" in call(client, "GET", "door").body for client in ["boss", "till"]] == [
        True, False]

    events = daemon.connect()
    events.request("GET", "/v1/events", headers={"Authorization": "Bearer till"})
    stream = events.getresponse()
    call("boss", "PUT", "/v1/vars/takings", "more")
    call("boss", "PUT", "/v1/vars/other", "1")
    assert b'"other"' in next(line for line in stream if b'"event":"var"' in line)
    events.close()

    for allowed, screens in [("none", 1), ("all", 2)]:
        lab.configure(clients(lab, vars=allowed))
        daemon.reload()
        assert len(call("boss", "GET", "door").json["stack"]) == screens
