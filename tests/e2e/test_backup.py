"""Backups, and the stored night."""
import base64
import json
import os
import random
import signal

import pytest

from harness import A4, STANDARD, run, section, sign

ALL_DAY = "00:00-24:00"


def furnish(daemon):
    noise = random.Random(1).randbytes(16 * 600)  # too much to decode on the loop
    picture = base64.b64encode(b"P4 128 600\n" + noise).decode()
    daemon.ok("PUT", "panel/screens/logo", {"image": picture, "fit": "none"})
    daemon.ok("PUT", "/v1/vars/queue", "42")
    daemon.ok("PUT", "door/screens/queue", {"template": "No. {queue}"}, Vfd_Client="till")
    daemon.ok("PUT", "hall/screens/off", {"text": "Off", "enabled": False, "order": 3})
    daemon.ok("PATCH", "panel", {"brightness": 60, "night": ALL_DAY, "night_brightness": 20})


def stored(daemon):
    backup = daemon.get("/v1/backup")
    return {**backup, "vars": {name: var["value"] for name, var in backup["vars"].items()}}


def test_the_night_is_stored_and_null_is_the_configured_one(lab):
    daemon = lab.daemon(sign("panel", A4) + f"night = {ALL_DAY}\nnight_brightness = 50\n")

    def night(settings=None):
        shown = daemon.ok("PATCH", "panel", settings).json if settings else daemon.get("panel")
        return shown["night"], shown["night_brightness"], *shown["light"].values()

    assert night() == (ALL_DAY, 50, 50, True)
    assert night({"night_brightness": 0}) == (ALL_DAY, 0, 100, False)
    assert night({"night": False}) == (None, 0, 100, True)
    assert night({"night": "0:00 – 24:00", "night_brightness": "20%"}) == (ALL_DAY, 20, 20, True)
    assert daemon.http("PATCH", "panel", {"night": "late", "brightness": 5}).error == (
        400, "bad_value", "/night")
    daemon.ctl("set", "panel", "night=off")
    daemon.reload()
    daemon.stop()
    daemon = lab.daemon()
    assert night() == (None, 20, 100, True)
    assert night({"night": None}) == (ALL_DAY, 20, 20, True)
    assert night({"night_brightness": None}) == (ALL_DAY, 50, 50, True)
    assert daemon.get("/v1/backup")["displays"] == {}


def test_a_restore_brings_back_all_that_was_stored_and_nothing_else(lab, daemon):
    furnish(daemon)
    before, picture, path = stored(daemon), daemon.frame("all"), lab.directory / "backup.json"
    daemon.ctl("backup", path)
    daemon.ok("DELETE", "panel/screens/logo")
    daemon.ok("PUT", "panel/screens/logo", {"text": "not stored", "persist": False})
    daemon.ok("PUT", "all/screens/later", "Later")
    daemon.ok("PUT", "hall/screens/passing", {"text": "", "persist": False})
    daemon.ok("POST", "/v1/vars/queue/add")
    daemon.ok("PUT", "/v1/vars/soup", "leek")
    daemon.ok("PATCH", "all", {"power": False, "night": "off"})
    lab.write("backup.json", path.read_text().encode("utf-16"))
    daemon.ctl("restore", path, "--wait", "saved")
    assert stored(daemon) == before and daemon.stack("hall") == ["off", "passing"]
    assert daemon.get("panel")["light"] == {"brightness": 20, "power": True}
    daemon.ok("PATCH", "all?wait=shown", {})
    assert daemon.frame("all", "glass") == picture
    daemon.stop(9)
    assert stored(lab.daemon()) == before


def entry(**more):
    return {"display": "door", "client": "till", "name": "x", "screen": {"text": "x"}, **more}


@pytest.mark.parametrize("damage, path", [
    ({"screens": [entry(), entry(name="y", screen={"txet": 1})]}, "/screens/1/screen/txet"),
    ({"screens": [entry(), entry(screen={"image": "AAAA" * 4000})]}, "/screens/1/screen/image"),
    ({"screens": [entry(), entry(client="@files")]}, "/screens/1/client"),
    ({"screens": [entry(), {"display": "door"}]}, "/screens/1/client"),
    ({"screens": [entry(name=str(i)) for i in range(1025)]}, "/screens/1024/screen"),
    ({"displays": {"door": {"night": "late"}}}, "/displays/door/night"),
    ({"displays": {f"d{i}": {} for i in range(4097)}}, "/displays"),
    ({"vars": {"a b": {"value": 1}}}, "/vars/a b"),
    ({"format": 99}, "")], ids=range(9))
def test_a_bad_backup_changes_nothing(daemon, damage, path):
    furnish(daemon)
    before, picture = stored(daemon), daemon.frame("all")
    backup = {"format": 2, "displays": {"hall": {"power": False}}, "screens": [entry()],
              "vars": {"queue": {"value": 1}}, **damage}
    assert daemon.http("PUT", "/v1/backup", backup).error[2] == path
    assert (stored(daemon), daemon.frame("all")) == (before, picture)


def test_a_restore_outlasts_a_reload(daemon):
    screens = [entry(client=f"c{i % 4}", name=str(i), screen={"text": str(i), "layer": i % 7})
               for i in range(3000)]
    backup = {"format": 2, "displays": {}, "screens": screens, "vars": {}}
    restorer, other = daemon.rpc(), daemon.rpc()
    other.call("subscribe", display="hall")
    # The notification tells that the restore, which is next in the batch, is about to begin.
    restorer.socket.sendall(json.dumps([
        {"jsonrpc": "2.0", "method": "notify", "params": {"display": "hall", "screen": {}}},
        {"jsonrpc": "2.0", "id": 1, "method": "backup.put", "params": {"backup": backup}},
    ]).encode() + b"\n")
    other.event(event="shown")
    assert daemon.reload() == "reloaded"
    assert restorer.receive()[0]["result"] == {"kept": 0} and stored(daemon) == backup


def test_one_backup_is_restored_at_a_time(daemon):
    backup = {"format": 2, "displays": {}, "screens": [entry()], "vars": {}}
    rpcs = [daemon.rpc(), daemon.rpc()]
    for rpc in rpcs:
        rpc.call("health")
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)
    for rpc in rpcs:
        rpc.send("backup.put", backup=backup)
    daemon.process.send_signal(signal.SIGCONT)
    replies = sorted(json.dumps(rpc.receive()) for rpc in rpcs)
    assert "another backup" in replies[0] and "kept" in replies[1] and stored(daemon) == backup


def test_what_has_no_place_here_is_kept(daemon):
    screens = [entry(display="attic"), entry(screen={"text": "x", "font": "gothic"})]
    backup = {"format": 1, "displays": {"attic": {"power": False}}, "screens": screens}
    assert daemon.ok("PUT", "/v1/backup", backup).json == {"kept": 2}
    assert json.loads(daemon.ctl("backup")) == {**backup, "format": 2, "vars": {}}


@pytest.mark.parametrize("keys", [{"rights": "draw"}, {"rights": "admin", "displays": "door"}])
def test_a_backup_is_for_an_admin_of_everything(lab, keys):
    token = lab.write("token", "s3cret\n")
    daemon = lab.daemon(STANDARD + section("client shop", token_file="token", **keys))
    daemon.ctl("backup", path := lab.directory / "backup.json")
    for words in [["backup"], ["restore", path]]:
        result = run("vfdctl", "-u", daemon.url, "--token-file", token, "--json", *words)
        assert result.returncode == 1 and "forbidden" in result.stdout + result.stderr
