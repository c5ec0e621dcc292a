"""Rights that are taken away, and screens that are kept but not shown."""
import json
import os
import pwd
import shutil

import pytest

from harness import BUILD, K612, MISC_FIXED, STANDARD, run, section, sign

SCREEN = "panel/screens/s"
TOKEN = {"Authorization": "Bearer t"}
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can connect as another user")


def client(lab, name="c", token="t", **keys):
    return section(f"client {name}", token_file=lab.write(name, token), **keys)


def reload(daemon, text, **keys):
    daemon.lab.configure(STANDARD + text, **keys)
    return daemon.reload()


def listen(daemon, headers):
    connection = daemon.connect()
    connection.request("GET", "/v1/events?frames", headers=headers)
    stream = connection.getresponse()
    assert stream.readline() == b": subscribed\n"
    return stream


def test_the_last_token_goes_only_if_anonymous_is_given(lab):
    daemon = lab.daemon(STANDARD + client(lab, rights="read"))
    stream = listen(daemon, TOKEN)
    assert "say anonymous =" in reload(daemon, "")
    assert daemon.http("PUT", SCREEN, "x", **TOKEN).status == 403
    assert reload(daemon, "", anonymous="draw") == "reloaded"
    daemon.ok("PUT", SCREEN, "Not for the old stream")
    assert b"shown" not in stream.read()


def test_a_stream_ends_when_it_would_no_longer_be_let_in(lab):
    daemon = lab.daemon(STANDARD)
    anonymous = listen(daemon, {})
    other = client(lab, "other", "o")
    reload(daemon, client(lab) + other)
    anonymous.read()
    revoked, kept = listen(daemon, TOKEN), listen(daemon, {"Authorization": "Bearer o"})
    reload(daemon, client(lab, token="new") + other)
    revoked.read()
    daemon.ok("PUT", SCREEN, "x", Authorization="Bearer o")
    assert b"event: shown\n" in iter(kept.readline, b"")


def test_a_request_that_is_arriving_does_not_outlast_its_token(lab):
    daemon = lab.daemon(STANDARD + client(lab, rights="read"))
    connection = daemon.connect()
    connection.request("PUT", "/v1/displays/" + SCREEN, b"x", {**TOKEN, "Content-Length": "2"})
    daemon.ok("GET", "panel", **TOKEN)
    reload(daemon, "", anonymous="admin")
    connection.send(b"x")
    assert connection.getresponse().status == 401


@pytest.mark.parametrize("anonymous, statuses", [
    ("admin", [200, 200, 200]), ("draw", [200, 200, 403]), ("read", [200, 403, 403]),
    ("none", [401, 401, 401])])
def test_anonymous_narrows(lab, anonymous, statuses):
    daemon = lab.daemon(STANDARD, anonymous=anonymous)
    assert [daemon.http(*request).status for request in [
        ("GET", "panel"), ("PUT", SCREEN, "x"), ("PATCH", "panel", {"mode": "direct"})]] == statuses
    daemon.ctl("set", "panel", "mode=screens")
    reload(daemon, client(lab), anonymous=anonymous)
    assert daemon.http("GET", "panel").status == 401
    daemon.ok("PUT", SCREEN, "x", **TOKEN)


@pytest.mark.parametrize("text, keys, status, words", [
    (section("client c", user="nobdy"), {}, 0, ':8: warning: there is no user "nobdy"'),
    (section("client c", user=0), {}, 0, ":8: warning: root is always an admin"),
    (section("client c", user=54321), {}, 0, ""),
    (section("lcdproc door"), {"anonymous": "read"}, 1, "needs client")])
def test_a_check_tells_of_rights_that_would_not_apply(lab, text, keys, status, words):
    result = run("vfdd", "--check", "-c", lab.configure(text + STANDARD, screens="off", **keys))
    assert result.returncode == status and words in result.stderr
    assert words or not result.stderr


@pytest.mark.parametrize("narrower", [{"max_layer": 5}, {"displays": "door"}, {"rights": "read"}])
def test_screens_beyond_a_narrowed_right_stop_showing_and_are_kept(lab, narrower):
    daemon = lab.daemon(STANDARD + client(lab))
    daemon.ok("PUT", "all/screens/s?layer=6&transition=slide", "Old", **TOKEN)
    daemon.ok("POST", "panel/notifications?dwell=900", "Old", **TOKEN)
    daemon.ok("PUT", "door/screens/low", {"w": 1}, **TOKEN)
    reload(daemon, client(lab, **narrower))
    for _ in range(2):
        assert "#" not in daemon.ctl("--ascii", "show", "panel")
        assert [s["name"] for s in daemon.ok("GET", "door", **TOKEN).json["stack"]] == (
            [] if "rights" in narrower else ["low"])
        daemon.stop()
        daemon = lab.daemon()
    reload(daemon, client(lab))
    assert daemon.ok("GET", "all/screens/s", **TOKEN).json["text"] == "Old"


@pytest.mark.parametrize("first", [{}, {"max_layer": 5}])
def test_a_removed_clients_screens_stop_showing_and_come_back_with_it(lab, first):
    boss = client(lab, "boss", "b", rights="admin")
    daemon = lab.daemon(STANDARD + boss + client(lab))
    daemon.ok("PUT", SCREEN + "?layer=6", "Old", **TOKEN)
    daemon.ok("PUT", "panel/screens/lent?client=nobody", {"w": 1}, Authorization="Bearer b")
    reload(daemon, boss + client(lab, **first))
    reload(daemon, boss)
    for _ in range(2):
        daemon.headers = {"Authorization": "Bearer b"}
        assert daemon.stack("panel") == ["lent"]
        daemon.stop()
        daemon = lab.daemon()
    backup = daemon.rpc().call("backup.get")
    daemon.ok("DELETE", SCREEN + "?client=c", Authorization="Bearer b")
    assert daemon.rpc().call("backup.put", backup=backup) == {"kept": 1}
    reload(daemon, boss + client(lab))
    assert daemon.ok("GET", SCREEN, **TOKEN).json["text"] == "Old"
    assert daemon.rpc().call("backup.put", backup=backup) == {"kept": 0}
    reload(daemon, "", anonymous="draw")
    assert daemon.stack("panel") == ["s", "lent"]


def test_a_client_that_is_removed_with_its_display_does_not_come_back_with_that(lab):
    boss, attic = client(lab, "boss", "b", rights="admin"), sign("attic", K612)
    daemon = lab.daemon(STANDARD + boss + client(lab) + attic)
    daemon.ok("PUT", "attic/screens/s", "Old", **TOKEN)
    daemon.headers = {"Authorization": "Bearer b"}
    reload(daemon, boss)
    reload(daemon, boss + attic)
    assert daemon.stack("attic") == []
    reload(daemon, boss + client(lab) + attic)
    assert daemon.stack("attic") == ["s"]


def restart(daemon, text, **keys):
    daemon.stop()
    return daemon.lab.daemon(STANDARD + text, **keys)


def names(daemon):
    return [s["name"] for s in daemon.rpc().call("display.get", display="panel")["stack"]]


def test_a_client_that_is_removed_while_the_daemon_is_down_loses_its_screens(lab):
    boss = client(lab, "boss", "b", rights="admin")
    daemon = lab.daemon(STANDARD + boss + client(lab) + sign("attic", K612))
    daemon.ok("PUT", SCREEN, "Old", **TOKEN)
    daemon.ok("PUT", "attic/screens/s", "Old", **TOKEN)
    daemon.ok("PUT", "panel/screens/lent?client=nobody", {"w": 1}, Authorization="Bearer b")
    daemon = restart(daemon, boss)
    assert names(daemon) == ["lent"] and "#" not in daemon.ctl("--ascii", "show", "panel")
    daemon = restart(daemon, boss + sign("attic", K612))
    assert names(daemon) == ["lent"] and "#" not in daemon.ctl("--ascii", "show", "attic")
    daemon = restart(daemon, boss + client(lab) + sign("attic", K612))
    assert sorted(names(daemon)) == ["lent", "s"] and "#" in daemon.ctl("--ascii", "show", "attic")


@pytest.mark.parametrize("change", [lambda *a, **keys: reload(*a, **keys) and a[0], restart],
                         ids=["reload", "restart"])
def test_lowering_anonymous_takes_down_the_screens_of_anonymous_callers(lab, change):
    lab.write("files/file.json", {"text": "x", "layer": 3})
    daemon = lab.daemon(STANDARD, screens="files")
    daemon.ok("PUT", SCREEN, "Old")
    rpc = daemon.rpc()
    rpc.call("hello", client="ours")
    rpc.call("screen.put", display="panel", name="own", screen={"layer": 2})
    rpc.call("screen.put", display="panel", name="user", client="alice:x", screen={"layer": 1})
    everything = ["file", "own", "user", "s"]
    for keys, left in [({"anonymous": "draw"}, everything), ({"anonymous": "read"}, everything[:2]),
                       ({"anonymous": "none"}, everything[:2]), ({}, everything)]:
        daemon = change(daemon, "", screens="files", **keys)
        assert names(daemon) == left
    assert names(change(daemon, client(lab), screens="files")) == everything


@as_root
def test_a_user_by_uid_and_the_screens_of_its_connections(lab):
    uid = pwd.getpwnam("nobody").pw_uid
    lab.directory.chmod(0o755)
    daemon = lab.daemon(STANDARD + section("client u", user=uid, displays="door panel"))

    def ctl(*args):
        return run(shutil.copy(BUILD / "vfdctl", lab.directory), "-s", daemon.socket, *args,
                   user=uid, group=0, extra_groups=[])

    assert "may not use hall" in ctl("text", "hall", "x").stderr
    assert ctl("text", "panel", "Lasting").returncode == 0
    os.seteuid(uid)
    try:
        rpc = daemon.rpc()
    finally:
        os.seteuid(0)
    for display in "panel", "door":
        rpc.call("screen.put", display=display, name="s", screen={"text": "x"})
    reload(daemon, section("client u", user=uid, displays="door"))
    assert (daemon.stack("panel"), daemon.stack("door")) == ([], ["s"])
    assert "user nobody could do more" in reload(daemon, "")
    assert reload(daemon, "", anonymous="none") == "reloaded"
    assert rpc.file.read() == b"" and "needs the right" in ctl("list").stderr


@pytest.mark.skipif(not MISC_FIXED, reason="needs xfonts-base")
@pytest.mark.parametrize("writes, left", [
    ([], "Old"), ([("DELETE", None)], None), ([("PUT", "New"), ("DELETE", None)], None),
    ([("PUT", {"persist": False, "ttl": 0.001})], None),
    ([("PATCH", {"font": None, "text": "New"})], "New")])
def test_a_write_reaches_the_kept_copy(lab, writes, left):
    font = section("font f", file=MISC_FIXED / "6x13.pcf.gz")
    daemon = lab.daemon(STANDARD + font)
    daemon.ok("PUT", SCREEN + "?font=f", "Old")
    reload(daemon, "")
    assert "kept, but not shown" in daemon.http("GET", SCREEN).message
    assert daemon.http("PATCH", SCREEN, {"text": "Lost"}).error == (400, "bad_value", "/font")
    for verb, body in writes:
        daemon.ok(verb, SCREEN, body)
    daemon.stop()
    assert lab.daemon(STANDARD + font).http("GET", SCREEN).json.get("text") == left


def test_a_wait_says_whether_the_screen_is_saved(daemon):
    for verb, path, body, saved in [
            ("PUT", SCREEN, "x", True), ("PATCH", SCREEN, {"persist": False}, False),
            ("DELETE", SCREEN, None, False), ("POST", "panel/notifications", "x", False),
            ("POST", "panel/notifications", {"hold": True, "text": "x"}, True)]:
        assert daemon.ok(verb, path + "?wait=saved", body).json["saved"] is saved
    assert "saved" not in daemon.ok("PUT", SCREEN, "x").json


def test_stored_nulls_still_load(lab):
    lab.write("state/state.json", json.dumps({"format": 1, "displays": {}, "screens": [
        {"display": "panel", "client": "http", "name": "s",
         "screen": {"text": "x", "align": None, "widgets": None, "when": {"to": None}}}]}))
    daemon = lab.daemon(STANDARD)
    assert daemon.get(SCREEN) == {"text": "x", "when": {}}
    daemon.ok("PATCH", SCREEN, {"text": None, "widgets": []})


def test_subscribers_hear_of_a_screen_that_a_reload_takes_down(lab):
    daemon = lab.daemon(STANDARD + client(lab))
    daemon.ok("PUT", SCREEN + "?layer=5", "x", **TOKEN)
    rpc = daemon.rpc()
    rpc.call("subscribe", display="panel")
    assert reload(daemon, client(lab, max_layer=4)) == "reloaded"
    assert rpc.event(event="hidden")["name"] == "s"


def test_a_kept_screen_whose_time_is_over_is_dropped(lab):
    lab.write("state/state.json", {"format": 2, "displays": {}, "screens": [
        {"display": "gone", "client": "c", "name": "s", "screen": {"text": "x", "ttl": 5},
         "expires_at": 1000, "ttl_left": 5}]})
    assert lab.daemon(STANDARD).get("/v1/backup")["screens"] == []
