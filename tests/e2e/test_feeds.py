"""Feeds, from servers, files and a broker of the tests' own."""
import gzip
import http.server
import json
import os
import queue
import ssl
import threading
import time

import pytest

from broker import Broker, needs_mqtt
from harness import K612, PATIENCE, certify, free_port, peer, run, section, sign

DOOR = sign("door", K612)
DATE = "Mon, 01 Jan 2024 00:00:00 GMT"


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.put((self.path, self.headers))
        status, body, headers = self.server.pages[self.path.partition("?")[0]]
        if status is None:
            self.rfile.read()
            return
        if self.headers.get("If-None-Match", "") == headers.get("ETag"):
            status, body = 304, b""
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


class Site(http.server.ThreadingHTTPServer):
    def __init__(self, lab, context=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.pages, self.requests = {}, queue.Queue()
        self.url = f"http{'s' if context else ''}://127.0.0.1:{self.server_port}"
        if context:
            self.socket = context.wrap_socket(self.socket, server_side=True)
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        lab.connections.append(self)

    def page(self, path, body=b"", status=200, **headers):
        self.pages[path] = status, body, {k.replace("_", "-"): v for k, v in headers.items()}
        return self.url + path

    def asked(self, test=lambda path, headers: True):
        while not test(*(request := self.requests.get(timeout=PATIENCE))):
            pass
        return request[1]

    def handle_error(self, *args):
        """A client that gives up is part of the tests."""

    def close(self):
        self.shutdown()
        self.server_close()


def becomes(daemon, name, test):
    """A feed's state has no event."""
    deadline = time.monotonic() + PATIENCE
    while not test(feed := daemon.get("/healthz")["feeds"][name]):
        assert time.monotonic() < deadline, feed
    return feed


def tried(daemon, name):
    return becomes(daemon, name, lambda feed: feed["state"] != "waiting")


def listen(daemon):
    rpc = daemon.rpc()
    rpc.call("subscribe")
    return rpc


def test_a_url_is_kept_up_with_and_outlives_a_bad_reading_until_it_is_stale(lab):
    site = Site(lab)
    url = site.page("/t", gzip.compress(b'{"to": "Ely"}'), Content_Encoding="gzip", ETag='"1"',
                    Content_Type="text/plain", Last_Modified=DATE)
    lab.write("screens.d/s.json", [{"text": "No data"}, {"template": "{trains.to}"}])
    daemon = lab.daemon(DOOR + section("feed trains", url=url, every=0.05, stale=60))
    assert site.asked(lambda _, headers: headers["If-None-Match"])["If-Modified-Since"] == DATE
    assert becomes(daemon, "trains", lambda feed: feed["readings"] > 2)["failures"] == 0
    rpc = listen(daemon)
    site.page("/t", b'{"to": "Diss"}')
    rpc.event(event="var", value={"to": "Diss"})
    assert daemon.http("PUT", "/v1/vars/trains", "1").error == (409, "unsupported", "/name")

    site.page("/t", b'{"to": "Cam', ETag='"2"')
    assert "bad reading" in becomes(daemon, "trains", lambda f: f["failures"] > 1)["last_error"]
    assert daemon.get("/v1/vars/trains")["value"] == {"to": "Diss"}
    lab.configure(DOOR + section("feed trains", url=url, every=0.05))
    daemon.reload()
    rpc.event(event="shown", name="s-1")
    assert daemon.get("/healthz")["feeds"]["trains"]["state"] == "stale"
    assert "bad reading" in daemon.http("GET", "/v1/vars/trains").message
    site.page("/t", b'{"to": "Cambridge"}')
    rpc.event(event="shown", name="s-2")

    lab.configure(DOOR)
    daemon.reload()
    assert daemon.get("/v1/vars") == {"vars": [], "feeds": {}}
    daemon.stop()
    assert not lab.state.exists()


def test_text_does_not_replace_json_until_a_reload(lab):
    site = Site(lab)
    daemon = lab.daemon(DOOR + section("feed v", url=site.page("/", b"[1]"), every=0.05, stale=0))
    tried(daemon, "v")
    site.page("/", b"Service Unavailable")
    assert "is text" in becomes(daemon, "v", lambda feed: feed["failures"])["last_error"]
    assert daemon.get("/v1/vars/v")["value"] == [1]
    daemon.reload()
    becomes(daemon, "v", lambda feed: feed["state"] == "ok")
    assert daemon.get("/v1/vars/v")["value"] == "Service Unavailable"


def test_each_failure_has_its_cause_and_no_secret(lab):
    site = Site(lab)
    causes = {
        "refused": (f"http://127.0.0.1:{free_port()}/", "Connection refused"),
        "denied": (site.page("/denied", b"hush", 401), "answered 401"),
        "busy": (site.page("/busy", b"", 429, Retry_After=900), "answered 429"),
        "unasked": (site.page("/unasked", b"", 304), "answered 304"),
        "cut": (site.page("/cut", b"12", Content_Length=3), "partial"),
        "bomb": (site.page("/bomb", gzip.compress(b"1" * (9 << 20)), Content_Encoding="gzip"),
                 "larger than the limit"),
        "portal": (site.page("/portal", b"\n<p>Log in", Content_Type="text/html"), "web page"),
        "broken": (site.page("/broken", b"hush", Content_Type="application/json"), "line 1"),
        "empty": (site.page("/empty", b"\n"), "empty"),
        "local": (site.page("/local", b"", 302, Location=f"file://{lab.write('f', 'hush')}"),
                  "leads out of HTTP"),
        "round": (site.page("/round", b"", 302, Location="/round"), "redirects"),
        "hung": (site.page("/hung", status=None), "no whole answer came in 0.3 s")}
    daemon = lab.daemon(DOOR + "".join(
        section(f"feed {name}", url=url.replace("//", "//me:hush@") + "?key=hush", every=0.05,
                token_file=lab.write("token", "hush\n"), timeout=0.3 if name == "hung" else 20)
        for name, (url, _) in causes.items()))
    for name, (_, cause) in causes.items():
        assert cause in tried(daemon, name)["last_error"], name
    becomes(daemon, "denied", lambda feed: feed["failures"] > 2)
    assert tried(daemon, "busy")["failures"] == 1
    listing, metrics = daemon.ctl("var"), daemon.ok("GET", "/metrics").body.decode()
    assert "feed denied (url): failing: the server answered 401" in listing
    assert 'vfdd_feed_up{feed="denied"} 0' in metrics
    assert 'vfdd_feed_error{feed="denied",error="the server answered 401"} 1' in metrics
    assert "hush" not in listing + metrics + json.dumps(daemon.get("/healthz")) + "".join(
        daemon.lines)


def test_a_token_goes_only_to_its_own_server(lab):
    site, other = Site(lab), Site(lab)
    url = site.page("/a", b"", 302, Location=other.page("/b", b"5"))
    other.page(site.url + "/far", b"6")
    daemon = lab.daemon(
        DOOR + section("feed v", url=url, token_file=lab.write("token", "\ufeffhush\r\n"))
        + section("feed far", url=site.url + "/far", proxy=other.url))
    assert site.asked()["Authorization"] == "Bearer hush"
    assert other.asked(lambda path, _: path == "/b")["Authorization"] is None
    assert [tried(daemon, name) and daemon.ctl("var", name) for name in ["v", "far"]] == [
        "5\n", "6\n"]


@pytest.mark.skipif(not peer("certtool"), reason="needs gnutls-bin")
def test_certificates_are_checked(lab):
    certify(lab, "ca", "ca\ncert_signing_key")
    sites = {}
    for name, address in [("good", "127.0.0.1"), ("misnamed", "127.0.0.2")]:
        certify(lab, name, f"ip_address = {address}\ntls_www_server\nsigning_key", "ca")
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(lab.directory / f"{name}.pem", lab.directory / f"{name}.key")
        sites[name] = Site(lab, context)
    down = sites["good"].page("/down", b"", 302, Location=Site(lab).page("/", b"1"))
    daemon = lab.daemon(
        DOOR + section("feed unknown", url=sites["good"].page("/", b"1"))
        + section("feed down", url=down, ca_file="ca.pem")
        + "".join(section(f"feed {name}", url=site.page("/", b"1"), ca_file="ca.pem")
                  for name, site in sites.items()))
    assert tried(daemon, "good")["state"] == "ok"
    assert "from HTTPS to HTTP" in tried(daemon, "down")["last_error"]
    for name in ["unknown", "misnamed"]:
        assert "certificate" in tried(daemon, name)["last_error"]


def test_servers_that_hang_do_not_keep_other_feeds_from_starting(lab):
    site = Site(lab)
    daemon = lab.daemon(DOOR + "".join(
        section(f"feed hung{i}", url=site.page("/hung", status=None), timeout=300, every=300)
        for i in range(8)) + "".join(
        section(f"feed f{i}", url=site.page(f"/{i}", b"%d" % i)) for i in range(20)))
    for i in range(20):
        tried(daemon, f"f{i}")
        assert daemon.get(f"/v1/vars/f{i}")["value"] == i
    assert daemon.get("/healthz")["feeds"]["hung0"]["state"] == "waiting"
    assert daemon.reload() == "reloaded"


def test_a_file(lab):
    os.mkfifo(lab.directory / "pipe")
    daemon = lab.daemon(DOOR + section("feed t", file="temp", scale=0.001, every="50ms", stale=0)
                        + section("feed pipe", file="pipe"))
    assert "No such file" in tried(daemon, "t")["last_error"]
    assert "not an ordinary file" in tried(daemon, "pipe")["last_error"]
    rpc = listen(daemon)
    for content, value in [(b"21375\n", 21.375), ("-1100\r\n".encode("utf-16"), -1.1)]:
        lab.write("new", content).rename(lab.directory / "temp")
        assert rpc.event(event="var")["value"] == value
    lab.write("temp", "error")
    becomes(daemon, "t", lambda feed: "not a number" in str(feed["last_error"]))
    assert daemon.get("/v1/vars/t")["value"] == -1.1


def test_more_files_than_may_start_together_are_all_read(lab):
    lab.write("list", list(range(5000)))
    daemon = lab.daemon(DOOR + "".join(section(f"feed f{i}", file="list") for i in range(30)))
    for i in range(30):
        assert tried(daemon, f"f{i}")["last_error"] is None
        assert len(daemon.get(f"/v1/vars/f{i}")["value"]) == 5000


@needs_mqtt
def test_a_topic(lab):
    broker = Broker(lab)
    broker.start()
    broker.publish("home/air", {"co2": 600})
    daemon = broker.node(DOOR + section("feed air", topic="home/air"))
    assert tried(daemon, "air") and daemon.get("/v1/vars/air")["value"] == {"co2": 600}
    rpc = listen(daemon)
    broker.publish("home/air", '{"co2"', retain=False)
    assert becomes(daemon, "air", lambda feed: feed["failures"])["state"] == "failing"
    broker.publish("home/air", "")
    rpc.event(event="var", gone=True)
    broker.publish("home/song", "Satie")
    lab.configure(DOOR + section("feed song", topic="home/song") + broker.section())
    daemon.reload()
    rpc.event(event="var", name="song", value="Satie")
    broker.publish("home/air", "1")
    broker.settle()
    broker.stop()
    assert "broker" in becomes(daemon, "song", lambda feed: feed["last_error"])["last_error"]


def test_a_client_hears_only_of_its_own_feeds(lab):
    daemon = lab.daemon(DOOR + section("feed mine", file="a") + section("feed theirs", file="b")
                        + section("client c", token_file=lab.write("token", "t"), vars="mine"))
    daemon.headers = {"Authorization": "Bearer t"}
    for path in ["/healthz", "/metrics", "/v1/vars"]:
        assert b"mine" in (body := daemon.ok("GET", path).body) and b"theirs" not in body


@pytest.mark.parametrize("text, words", [
    ("[feed a]\nevery = 5", "just one of url, file and topic"),
    ("[feed a.b]\nfile = x", "a variable's name"),
    ("[feed a]\nurl = ftp://me:hush@127.0.0.1/", "http:// or https://"),
    ("[feed a]\nfile = x\ntoken_file = y", "only for a url"),
    ("[feed a]\ntopic = x", "needs an [mqtt]"),
    ("[client c]\nuser = u\nvars = a.b", "a variable's name"),
])
def test_mistakes_are_explained(lab, text, words):
    result = run("vfdd", "--check", "-c", lab.configure(DOOR + text))
    assert result.returncode == 1 and words in result.stderr and "hush" not in result.stderr
