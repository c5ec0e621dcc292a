import base64
import json
import socket

import pytest

from harness import PATIENCE

SCREEN = "door/screens/s"
PBM = b"P1\n2 1\n1 0\n"


@pytest.mark.parametrize("body, stored", [
    ("Hello\n".encode(), {"text": "Hello"}),
    ("\ufeffGrüße\r\nzwei\r\n".encode(), {"text": "Grüße\nzwei"}),
    ("Hello".encode("utf-16"), {"text": "Hello"}),
    (b"a=1&b=%20+", {"text": "a=1&b=%20+"}),
    (b"42", {"text": "42"}),
    (b"[ok] P1 is full", {"text": "[ok] P1 is full"}),
    ('\ufeff {"text": "x", "layer": 2}\r\n'.encode(), {"text": "x", "layer": 2}),
    ('{"text": "é"}'.encode("utf-16-le"), {"text": "é"}),
    (PBM, {"image": base64.b64encode(PBM).decode()}),
])
def test_bodies_as_curl_sends_them(daemon, body, stored):
    daemon.curl(SCREEN, "-X", "PUT", "--data-binary", "@-", input=body)
    assert daemon.get(SCREEN) == stored


def test_a_content_type_and_a_query_are_obeyed(daemon):
    daemon.ok("PUT", SCREEN + "?layer=3&ttl=1.5e3&align=center&invert&wake=no", "{",
              Content_Type="text/plain")
    assert daemon.get(SCREEN) == {"text": "{", "layer": 3, "ttl": 1500, "align": "center",
                                  "invert": True, "wake": False}


def test_errors_name_the_cause_and_the_place_and_change_nothing(daemon):
    daemon.ok("PUT", SCREEN, "Before")
    for verb, path, body, error, words in [
        ("PUT", SCREEN, {"widgets": [{"type": "text", "txet": "x"}]},
         (400, "unknown_field", "/widgets/0/txet"), 'did you mean "text"'),
        ("PUT", SCREEN, '{"text":\n "x",}', (400, "bad_json", ""), "line 2, column 6"),
        ("PUT", SCREEN, '{"text": "a", "text": "b"}', (400, "bad_json", ""), "duplicate"),
        ("PUT", SCREEN, b"caf\xe9", (400, "bad_encoding", ""), "not UTF-8"),
        ("PUT", SCREEN, [{"text": "x"}], (400, "bad_value", "/screen"), "must be an object"),
        ("PUT", SCREEN, b"\x89PNG\x1a", (400, "bad_image", "/image"), "--data-binary"),
        ("PUT", SCREEN, "x" * 5000, (413, "too_large", "/text"), "limit is 4096"),
        ("PUT", SCREEN, "x" * (2 << 20), (413, "too_large", ""), "limit for a body"),
        ("PUT", SCREEN + "?layer=high", "x", (400, "bad_value", "/layer"), "number"),
        ("PUT", SCREEN + "?lyer=1", "x", (400, "unknown_field", "/lyer"), '"layer"'),
        ("PUT", SCREEN + "?wiat=shown", "x", (400, "unknown_field", "/wiat"), '"wait"'),
        ("PUT", SCREEN + "?wait=seen", "x", (400, "bad_value", "/wait"), "shown"),
        ("PUT", SCREEN + "?x=1", {"x": 2}, (400, "bad_value", "/x"), "twice"),
        ("PUT", SCREEN + "%00x", "x", (400, "bad_encoding", ""), "UTF-8"),
        ("PUT", SCREEN + "%0a", "x", (400, "bad_value", "/name"), "control character"),
        ("PUT", "dor/screens/s", "x", (404, "unknown_display", ""), 'did you mean "door"'),
        ("GET", "hall/screens/s", None, (404, "unknown_screen", ""), "has one on door"),
        ("PATCH", "door", {"power": False, "brightness": 101},
         (400, "bad_value", "/brightness"), "0 to 100"),
        ("GET", "door/frame.gif", None, (400, "bad_value", "/format"), "png"),
        ("POST", SCREEN, "x", (405, "method_not_allowed", ""), "use GET, PUT, PATCH, DELETE"),
        ("GET", "/nothing", None, (404, "not_found", ""), "/v1/displays"),
    ]:
        reply = daemon.http(verb, path, body)
        assert reply.error == error and words in reply.message, reply.body
    assert daemon.get(SCREEN) == {"text": "Before"}
    assert daemon.get("door")["power"]


def test_displays_and_groups_are_described(daemon):
    daemon.ok("PATCH", "banner?wait=shown", {"brightness": 40})
    listed = daemon.get("/v1/displays")
    assert [(d["name"], d["width"], d["height"], d["online"], d["brightness"])
            for d in listed["displays"]] == [("door", 128, 8, True, 40), ("hall", 128, 8, True, 40),
                                             ("panel", 128, 32, True, 100)]
    assert [(g["name"], g["wall"], g["width"]) for g in listed["groups"]] == [
        ("banner", True, 256), ("all", False, 128)]


def test_frames_in_each_format_can_be_put_again(daemon):
    daemon.ok("PUT", SCREEN, "Hello")
    for suffix, kind in [("png", "image/png"), ("pbm", "image/x-portable-bitmap")]:
        reply = daemon.ok("GET", "door/frame." + suffix)
        assert reply.headers["Content-Type"] == kind
        daemon.ok("PUT", "hall/screens/s?wait=shown", reply.body)
        assert daemon.frame("hall", "glass") == daemon.frame("door")
    assert daemon.frame("banner").split() == [row * 2 for row in daemon.frame("door").split()]


def test_clients_have_their_own_screens(daemon):
    daemon.ok("PUT", SCREEN, "one")
    daemon.ok("PUT", SCREEN, "two", Vfd_Client="till")
    daemon.ok("PATCH", SCREEN, {"text": "three"}, Vfd_Client="till")
    assert [s["screen"] for s in daemon.get("door/screens")["screens"]] == [{"text": "one"}]
    assert daemon.get(SCREEN + "?client=till") == {"text": "three"}
    daemon.ok("DELETE", SCREEN)
    assert [s["client"] for s in daemon.get("door")["stack"]] == ["till"]
    assert daemon.http("PUT", SCREEN, "x", Vfd_Client="#1").status == 400


def test_notifications_are_named_held_replaced_and_dismissed(daemon):
    rpc = daemon.rpc()
    rpc.call("subscribe")
    name = daemon.ok("POST", "door/notifications?dwell=0.05", "Brief").json["name"]
    rpc.event(event="expired", name=name)
    for client in "ab":
        daemon.ok("POST", "door/notifications?name=n&hold&dwell=900", client, Vfd_Client=client)
    daemon.ok("POST", "door/notifications?name=n&hold", "again", Vfd_Client="a")
    assert daemon.get("door/screens/n?client=a") == {"text": "again", "layer": 900, "dwell": 5,
                                                     "persist": True}
    daemon.ok("DELETE", "door/screens/n", Vfd_Client="a")
    assert [(s["client"], s["visible"]) for s in daemon.get("door")["stack"]] == [("b", True)]


def test_server_sent_events(daemon):
    connection = daemon.connect()
    connection.request("GET", "/v1/events?frames=true&display=door")
    stream = connection.getresponse()
    assert stream.headers["Content-Type"] == "text/event-stream"
    events = (json.loads(line[6:]) for line in stream if line.startswith(b"data: "))
    events = (event for event in events if event["event"] != "changed")
    assert "#" not in next(events)["data"]
    daemon.ok("PUT", "hall/screens/other", "x")
    daemon.ok("PUT", SCREEN, "Hello")
    assert next(events) == {"event": "shown", "display": "door", "target": "door", "name": "s",
                            "client": "http"}
    assert next(events)["data"] == daemon.frame("door")
    daemon.ok("PATCH", SCREEN, {"ttl": 0.01})
    assert [next(events)["event"] for _ in range(3)] == ["expired", "hidden", "frame"]
    daemon.stop()


def test_a_request_may_come_in_pieces_and_in_chunks(daemon):
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as raw:
        for piece in [b"PUT /v1/displays/door/screens/s HTTP/1.1\r\nHost: localhost\r\n",
                      b"Transfer-Encoding: chunked\r\n\r\n2\r\nHe\r\n", b"3\r\nllo\r\n0\r\n\r\n"]:
            raw.sendall(piece)
            daemon.get("door")
        assert raw.recv(100).startswith(b"HTTP/1.1 200")
    assert daemon.get(SCREEN) == {"text": "Hello"}


def test_a_web_page_from_elsewhere_cannot_call(daemon):
    own = f"http://127.0.0.1:{daemon.port}"
    assert daemon.http("POST", "door/notifications", "x", Origin="http://example.org").status == 403
    assert daemon.http("POST", "door/notifications", "x", Origin="null").status == 403
    assert daemon.http("GET", "door", Host="example.org").status == 403
    assert daemon.stack("door") == []
    daemon.ok("POST", "door/notifications", "x", Origin=own)
