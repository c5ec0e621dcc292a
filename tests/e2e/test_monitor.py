"""/openapi.json, /metrics and /healthz."""
import json
import pathlib
import re
import subprocess

import pytest

from harness import A7, PATIENCE, SOURCE, STANDARD, documented_screens, peer, sign

jsonschema = pytest.importorskip("jsonschema")
OFFICIAL = pathlib.Path("/usr/share/openapi-specification/schemas/v3.0/schema.json")


def strict(node):
    """As plain JSON Schema, in which a field that is not described is an error."""
    if isinstance(node, list):
        return [strict(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: strict(value) for key, value in node.items()}
    if node.get("nullable") is True:
        node["type"] = [node["type"], "null"]
    if node.get("type") == "object" and "properties" in node and "description" not in node:
        node["additionalProperties"] = False
    return node


class Api:
    def __init__(self, daemon):
        self.document = strict(daemon.get("/openapi.json"))
        self.resolver = jsonschema.RefResolver.from_schema(self.document)
        self.schemas = self.document["components"]["schemas"]

    def follow(self, node):
        return self.resolver.resolve(node["$ref"])[1] if "$ref" in node else node

    def errors(self, value, schema):
        return [error.message for error in
                jsonschema.Draft4Validator(schema, resolver=self.resolver).iter_errors(value)]


def test_it_is_valid_openapi(daemon):
    if not OFFICIAL.exists():
        pytest.skip("openapi-specification is absent")
    document = daemon.get("/openapi.json")
    jsonschema.validate(document, json.loads(OFFICIAL.read_text()))
    api = Api(daemon)
    assert all(api.follow({"$ref": ref}) for ref in re.findall('"(#/.*?)"', json.dumps(document)))


def test_every_route_answers_as_described(lab):
    lab.write("screens.d/hidden.json", {"template": "{fed}"})
    daemon = lab.daemon(STANDARD + "[feed fed]\nfile = absent")
    api = Api(daemon)
    bodies = {"screen.put": {"text": "x", "ttl": 99}, "screen.patch": {"text": "y"},
              "notify": {"text": "x", "hold": True}, "display.set": {"brightness": 50},
              "command.run": [{"op": "port_read"}], "var.put": {"a": [1]}, "var.add": 2,
              "display.preview": {"template": "{s}"},
              "backup.put": {"format": 2, "displays": {}, "screens": [], "vars": {}},
              "rpc": {"jsonrpc": "2.0", "id": 1, "method": "health"}}
    routes = set()
    for path, verbs in api.document["paths"].items():
        for verb, operation in verbs.items():
            routes.add(f"{verb.upper()} {path}")
            name = operation["operationId"]
            assert set(re.findall(r"{(\w+)}", path)) == {
                p["name"] for p in operation.get("parameters", []) if p["in"] == "path"}
            assert ("requestBody" in operation) == (name in bodies)
            if name in bodies:
                body = api.follow(operation["requestBody"])["content"]["application/json"]
                assert api.errors(bodies[name], body["schema"]) == []
            for display in ["panel", "banner", "nowhere"] * (name != "subscribe"):
                daemon.http("PUT", f"{display}/screens/s?ttl=99&wait=shown", "x")
                daemon.ok("PUT", "/v1/vars/s?ttl=99", "1")
                reply = daemon.http(verb.upper(), path.format(
                    display=display, port=display, name="s", format="png"),
                    json.dumps(bodies[name]) if name in bodies else None)
                assert reply.status == 200 or display != "panel", reply.body
                responses = operation["responses"]
                content = api.follow(responses.get(str(reply.status), responses["default"]))
                described = content["content"][reply.headers.get_content_type()]
                if "schema" in described:
                    assert api.errors(reply.json, described["schema"]) == [], name
    documented = re.findall(r"`([A-Z]+ /\S+)`", (SOURCE / "docs/reference.md").read_text())
    assert routes == {*documented, "POST /v1/rpc"}


def test_documented_screens_fit_the_schema(daemon):
    api = Api(daemon)
    screens = documented_screens()
    assert len(screens) > 2
    for screen in screens:
        screen.pop("display", None)
        assert api.errors(screen, api.schemas["Screen"]) == []


def test_the_schema_and_the_daemon_agree_on_each_field(daemon):
    api = Api(daemon)
    widgets = {form["properties"]["type"]["enum"][0]: form
               for form in api.schemas["Widget"]["oneOf"]}
    least = {"text": {"text": "x"}, "icon": {"name": "bell"}, "line": {}, "rect": {}, "graph": {},
             "clock": {}, "bar": {"value": 1}, "image": {"data": "UDEgMSAxIDE="}}
    forms = [(api.schemas["Screen"]["oneOf"][1], lambda more: {"text": "x", "dwell": 1, **more})]
    forms += [(widgets[kind], lambda more, kind=kind:
               {"widgets": [{"type": kind, **least[kind], **more}]}) for kind in least]
    tried = 0
    for form, make in forms:
        for key, field in [*form["properties"].items(), ("unheard_of", {"enum": [1]})]:
            values = [*field.get("enum", []), *["?"] * ("enum" in field)]
            values += [True, "yes"] * (field.get("type") == "boolean")
            if field.get("type") == "integer":
                values += [field["minimum"] - 1, field["minimum"], field["maximum"] + 1, 1.5]
            for value in values:
                screen = make({key: value})
                accepted = daemon.http("PUT", "panel/screens/s", screen).status == 200
                # A loose value may be taken too, and is then stored as the schema has it.
                if accepted and value in ["yes", 1.5]:
                    screen = daemon.get("panel/screens/s")
                assert accepted == (api.errors(screen, api.schemas["Screen"]) == []), screen
                tried += 1
    assert tried > 200


def test_metrics_count_and_pass_promtool(daemon):
    def metrics():
        text = daemon.ok("GET", "/metrics").body.decode()
        return text, {k: float(v) for k, v in re.findall(r"^vfdd_(\S+) (\S+)$", text, re.M)}

    daemon.ok("PUT", "door/screens/s?wait=shown", "One")
    before = metrics()[1]
    daemon.ok("PUT", "door/screens/s?wait=shown", "Two", Vfd_Client='a"b')
    text, after = metrics()
    for name in ['display_sent_bytes_total{display="door"}', 'display_frames_total{display="door"}',
                 'display_latency_seconds_count{display="door"}', "clients",
                 'port_busy_seconds_total{port="chain"}']:
        assert after[name] > before[name], name
    assert after['port_reconnects_total{port="chain"}'] == 0
    if not peer("promtool"):
        pytest.skip("promtool is absent")
    subprocess.run([peer("promtool"), "check", "metrics"], input=text, text=True, check=True,
                   timeout=PATIENCE)


def test_healthz_names_what_is_offline(lab):
    daemon = lab.daemon(STANDARD + sign("late", A7, lab.directory / "tty"))
    reply = daemon.http("GET", "/healthz")
    assert reply.status == 503 and not reply.json["ok"]
    assert [(d["display"], "No such file" in d["cause"]) for d in reply.json["offline"]] == [
        ("late", True)]
    lab.sim("tty", A7)
    daemon.ok("PUT", "late/screens/s?wait=shown", "Here")
    assert {"ok": True, "offline": []}.items() <= daemon.get("/healthz").items()
