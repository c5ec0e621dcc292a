"""Tokens, rights, TLS, and what keeps a web page out."""
import os
import pwd
import shutil
import ssl
import subprocess

import pytest

from harness import BUILD, PATIENCE, STANDARD, run, section

CLIENTS = (section("client boss", token_file="boss", rights="admin")
           + section("client till", token_file="till", displays="door", max_layer=10)
           + section("client wall", token_file="wall", displays="banner")
           + section("client eye", token_file="eye", rights="read")
           + section("client slow", token_file="slow", rate=3))


def bearer(name):
    return {"Authorization": f"Bearer {name}-secret"}


@pytest.fixture
def guarded(lab):
    for name in ["boss", "till", "wall", "eye", "slow"]:
        lab.write(name, f"{name}-secret\r\n".encode("utf-16" if name == "till" else "utf-8-sig"))
    daemon = lab.daemon(STANDARD + CLIENTS)
    yield daemon
    assert "secret" not in "".join(daemon.lines)


@pytest.mark.parametrize("header", [None, "Bearer ", "Bearer till-secre", "Bearer till-secrets",
                                    "Basic till-secret", "Bearer till-secret" + " " * 300 + "x"])
def test_a_stranger_gets_only_the_console_s_files(guarded, header):
    headers = {"Authorization": header} if header else {}
    for verb, path in [("PUT", "door/screens/s"), ("GET", "/v1/displays"), ("POST", "/v1/rpc"),
                       ("GET", "/v1/events"), ("GET", "/metrics"), ("GET", "/healthz")]:
        reply = guarded.http(verb, path, "x" if verb != "GET" else None, **headers)
        assert reply.error == (401, "unauthorized", "") and b"secret" not in reply.body
        assert reply.headers["WWW-Authenticate"] == "Bearer"
    guarded.ok("GET", "/", **headers)


@pytest.mark.parametrize("who, verb, path, body, status", [
    ("eye", "GET", "door/frame.txt", None, 200),
    ("eye", "PUT", "door/screens/s", "x", 403),
    ("eye", "PATCH", "door", {"power": False}, 403),
    ("till", "PUT", "door/screens/s?layer=10", "x", 200),
    ("till", "PUT", "door/screens/s?layer=11", "x", 403),
    ("till", "POST", "door/notifications", "x", 200),
    ("till", "POST", "door/notifications?layer=900", "x", 403),
    ("till", "PUT", "hall/screens/s", "x", 403),
    ("till", "PUT", "banner/screens/s", "x", 403),
    ("till", "PATCH", "all", {"power": False}, 403),
    ("till", "GET", "all/frame.txt", None, 403),
    ("wall", "PUT", "hall/screens/s", "x", 200),
    ("wall", "PUT", "all/screens/s", "x", 403),
    ("till", "PATCH", "door", {"mode": "direct"}, 403),
    ("till", "POST", "door/commands", [{"op": "erase_macros"}], 403),
    ("till", "GET", "door/screens/theirs?client=wall", None, 403),
    ("till", "GET", "door/screens/theirs", None, 404),
    ("till", "DELETE", "door/screens/theirs?client=wall", None, 403),
    ("boss", "GET", "door/screens/theirs?client=wall", None, 200),
])
def test_rights(guarded, who, verb, path, body, status):
    guarded.ok("PUT", "door/screens/theirs", "Private", **bearer("wall"))
    reply = guarded.http(verb, path, body, Vfd_Client="wall", **bearer(who))
    assert reply.status == status, reply.body
    guarded.ok("GET", "door/screens/theirs", **bearer("wall"))


def test_a_patch_cannot_pass_max_layer_and_lists_are_filtered(guarded):
    guarded.headers = bearer("till")
    guarded.ok("PUT", "door/screens/s", "x")
    assert guarded.http("PATCH", "door/screens/s", {"layer": 11}).error == (
        403, "forbidden", "/layer")
    listed = guarded.get("/v1/displays")
    assert [d["name"] for d in listed["displays"]] == ["door"] and listed["groups"] == []
    assert b"panel" not in guarded.ok("GET", "/metrics").body + guarded.http("GET", "panl").body


def test_past_its_rate_a_client_is_refused_and_others_are_not(guarded):
    batch = [{"jsonrpc": "2.0", "id": n, "method": "health"} for n in range(8)]
    replies = guarded.ok("POST", "/v1/rpc", batch, **bearer("slow")).json
    assert "result" in replies[0] and replies[-1]["error"]["data"]["code"] == "too_many"
    guarded.ok("GET", "door", **bearer("till"))


def test_a_reload_changes_tokens(lab, guarded):
    lab.write("till", "new-secret")
    assert guarded.reload() == "reloaded"
    assert guarded.http("GET", "door", **bearer("till")).status == 401
    result = run("vfdctl", "-u", guarded.url, "--token-file", lab.directory / "till",
                 "text", "door", "Hi")
    assert result.returncode == 0, result.stderr
    assert guarded.ok("GET", "door", **bearer("new")).json["stack"][0]["client"] == "till"
    lab.write("till", "two secret words")
    assert "a token is one word" in guarded.reload()


def test_a_token_from_systemd_s_credentials(lab):
    lab.write("credentials/till", "till-secret")
    daemon = lab.daemon(STANDARD + section("client till", token_credential="till"), how={
        "env": {**os.environ, "CREDENTIALS_DIRECTORY": str(lab.directory / "credentials")}})
    daemon.ok("GET", "door", **bearer("till"))
    assert daemon.http("GET", "door").status == 401


def test_socket_users(lab):
    if os.geteuid() != 0:
        pytest.skip("only root can connect as another user")
    nobody = pwd.getpwnam("nobody")
    lab.directory.chmod(0o755)
    program = shutil.copy(BUILD / "vfdctl", lab.directory)
    daemon = lab.daemon(STANDARD)

    def ctl(*args, group=0):
        return subprocess.run([program, "-s", daemon.socket, *args], user=nobody.pw_uid, text=True,
                              group=group, extra_groups=[], capture_output=True, timeout=PATIENCE)

    assert os.stat(daemon.socket).st_mode & 0o777 == 0o660
    assert "ermission denied" in ctl("list", group=nobody.pw_gid).stderr
    assert ctl("text", "panel", "Mine").returncode == 0
    assert daemon.get("panel")["stack"][0]["client"] == "nobody:vfdctl"
    assert "admin" in ctl("command", "panel", "erase_macros").stderr
    lab.configure(STANDARD + section("client guest", user="nobody", displays="door"))
    daemon.reload()
    assert "may not use panel" in ctl("text", "panel", "Mine").stderr
    assert ctl("text", "door", "Mine").returncode == 0


@pytest.mark.parametrize("headers, status", [
    ({"Origin": "https://elsewhere.example"}, 403), ({"Origin": "null"}, 403),
    ({"Host": "elsewhere.example"}, 403), ({"Host": "sign.example:80"}, 200),
    ({"Host": "localhost:1", "Origin": "http://localhost:2"}, 403),
    ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200)])
def test_a_web_page_cannot_drive_a_daemon_with_no_tokens(lab, headers, status):
    daemon = lab.daemon(STANDARD, hosts="sign.example")
    assert daemon.http("POST", "door/notifications", "x", **headers).status == status
    assert len(daemon.stack("door")) == (status == 200)


@pytest.mark.parametrize("keys, more, good", [
    ({}, "", False), ({"open": "yes"}, "", True), ({}, section("client u", user="u"), False),
    ({}, section("client c", token_file="token"), True)])
def test_beyond_loopback_needs_tokens_or_consent(lab, keys, more, good):
    lab.write("token", "t")
    result = run("vfdd", "--check", "-c", lab.configure(more, http="0.0.0.0:8612", **keys))
    assert (result.returncode == 0) == good and ("beyond loopback" in result.stderr) != good


def make_certificate(lab, name):
    template = lab.write("template", f"cn = {name}\nip_address = 127.0.0.1\nexpiration_days = 2\n")
    key, certificate = lab.directory / f"{name}.key", lab.directory / f"{name}.pem"
    for words in [["--generate-privkey", "--key-type", "ecdsa", "--outfile", key],
                  ["--generate-self-signed", "--load-privkey", key, "--template", template,
                   "--outfile", certificate]]:
        subprocess.run(["certtool", *words], check=True, capture_output=True, timeout=PATIENCE)
    return certificate


def test_tls_and_a_new_certificate_at_a_reload(lab):
    if not shutil.which("certtool"):
        pytest.skip("certtool is absent")
    old, new = make_certificate(lab, "old"), make_certificate(lab, "new")
    lab.write("till", "till-secret")
    text = STANDARD + section("client till", token_file="till")
    daemon = lab.daemon(text, tls_cert="old.pem", tls_key="old.key")

    def trusts(certificate):
        return run("vfdctl", "-u", daemon.url, "--cacert", certificate, "-w", "shown", "text",
                   "door", "Safe", env={**os.environ, "VFD_TOKEN": "till-secret"}).returncode == 0

    assert daemon.url.startswith("https") and trusts(old) and not trusts(new)
    lab.configure(text, tls_cert="new.pem", tls_key="old.key")
    assert "cannot be used" in daemon.reload() and trusts(old)
    lab.configure(text, tls_cert="new.pem", tls_key="new.key")
    assert daemon.reload() == "reloaded" and trusts(new) and not trusts(old)
    served = ssl.get_server_certificate(("127.0.0.1", daemon.port))
    assert served.split() == new.read_text().split()


def test_only_an_admin_can_take_the_name_of_a_user_s_client(lab):
    daemon = lab.daemon(STANDARD, anonymous="draw")
    daemon.ctl("text", "door", "Mine")
    name = daemon.get("door")["stack"][0]["client"]
    for verb, body in ("GET", None), ("PUT", "Theirs"), ("DELETE", None):
        reply = daemon.http(verb, "door/screens/main", body, Vfd_Client=name)
        assert reply.error == (403, "forbidden", "")
    daemon.ok("PUT", "hall/screens/s", "x", Vfd_Client="kitchen:timer")
    lab.configure(STANDARD, anonymous="admin")
    assert daemon.reload() == "reloaded"
    assert daemon.ok("GET", "door/screens/main", Vfd_Client=name).json["text"] == "Mine"


@pytest.mark.parametrize("keys", [{"vars": "all"}, {"displays": "all"},
                                  {"displays": "all", "vars": "all"}])
def test_spelling_out_a_default_limits_nothing(lab, keys):
    lab.write("boss", "boss-secret")
    daemon = lab.daemon(STANDARD
                        + section("client boss", token_file="boss", rights="admin", **keys))
    daemon.headers = bearer("boss")
    daemon.ok("PUT", "/v1/vars/v", "1")
    daemon.ok("PUT", "door/screens/s", {"template": "{v}"})
    daemon.ok("GET", "/v1/backup")
