"""What browsers, proxies and generators of clients need."""
import socket

import pytest

from harness import PATIENCE, STANDARD, run, section

PAGE = "https://app.example"
GRANT = "Access-Control-Allow-Origin"


@pytest.mark.parametrize("token", [False, True])
def test_a_listed_origin_may_call(lab, token):
    lab.write("token", "t")
    daemon = lab.daemon(STANDARD + section("client c", token_file="token") * token,
                        origins="http://localhost:3000, HTTPS://App.example:443/")
    asked = daemon.http("OPTIONS", "door/screens/s", Origin=PAGE,
                        Access_Control_Request_Method="PATCH")
    assert (asked.status, asked.headers[GRANT]) == (204, PAGE)
    assert "PATCH" in asked.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in asked.headers["Access-Control-Allow-Headers"]
    bare = daemon.http("GET", "nowhere", Origin=PAGE)
    assert (bare.status, bare.headers[GRANT]) == (401 if token else 404, PAGE)
    daemon.headers = {"Authorization": "Bearer t"}
    headers = daemon.ok("PUT", "door/screens/s", "x", Origin=PAGE).headers
    assert (headers[GRANT], headers["Vary"]) == (PAGE, "Origin")
    for other in [PAGE + ".org", "http://app.example", "http://localhost:300", "null"]:
        reply = daemon.http("OPTIONS", "door", Origin=other)
        assert reply.status >= 400 and GRANT not in reply.headers
        assert token or daemon.http("PUT", "door/screens/s", "y", Origin=other).status == 403


@pytest.mark.parametrize("origins, status, words", [
    ("app.example", 1, "not an origin"), (PAGE + "/page", 1, "not an origin"),
    ("https://*.example", 1, "not an origin"), ("*", 0, "any web page")])
def test_doubtful_origins(lab, origins, status, words):
    result = run("vfdd", "--check", "-c", lab.configure(STANDARD, origins=origins))
    assert result.returncode == status and words in result.stderr


@pytest.mark.parametrize("path", ["/v1/events", "/v1/displays", "/nothing", "/"])
def test_head_sends_no_body(daemon, path):
    with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as raw:
        raw.sendall(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"
                    "GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode())
        assert raw.makefile("rb").read().split(b"\r\n\r\n")[1].startswith(b"HTTP/1.1 200")


def nodes(node):
    if isinstance(node, dict):
        yield node
    if isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from nodes(child)


def test_the_description_has_what_generators_and_linters_need(daemon):
    """openapi-typescript types an object with no fields as empty. The rest is Redocly's lint."""
    document = daemon.get("/openapi.json")
    assert document["servers"] == [{"url": "/"}] and document["info"]["license"]["url"]
    for node in nodes(document):
        if node.get("type") == "object":
            assert node.get("properties") or node.get("additionalProperties"), node
        if node.get("nullable") is True:
            assert "type" in node and None in node.get("enum", [None]), node
        if "operationId" in node:
            assert node["summary"] and "4XX" in node["responses"]
    body = document["components"]["requestBodies"]["command.run"]["content"]["application/json"]
    assert body["schema"]["items"]["additionalProperties"]


def test_patches_and_what_they_leave_fit_the_schema(daemon):
    jsonschema = pytest.importorskip("jsonschema")
    document = daemon.get("/openapi.json")
    for node in nodes(document):
        if node.get("nullable") is True:
            node["type"] = [node["type"], "null"]

    def fits(value, schema):
        return jsonschema.Draft4Validator({**document, "allOf": [schema]}).is_valid(value)

    body = document["components"]["requestBodies"]["screen.patch"]["content"]["application/json"]
    daemon.ok("PUT", "door/screens/s", {"text": 1, "scale": "1", "valign": "Center", "ttl": None})
    for patch in [{"align": None}, {"when": {"from": "01:00", "to": None}}, {"when": None},
                  {"text": None, "scale": None, "valign": None,
                   "widgets": [{"id": "g", "type": "graph"}]},
                  {"widgets": {"g": {"append": 1, "min": None}, "r": {"type": "rect"}}},
                  {"widgets": {"r": None}}, {"widgets": {"r": None}}]:
        assert fits(patch, body["schema"]), patch
        daemon.ok("PATCH", "door/screens/s", patch)
        assert fits(daemon.get("door/screens/s"), {"$ref": "#/components/schemas/Screen"}), patch
    assert not fits({"algin": "left"}, body["schema"])
    assert not fits({"widgets": {"g": {"apend": 1}}}, body["schema"])
