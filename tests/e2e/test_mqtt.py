"""The MQTT adapter, against a real Mosquitto on loopback."""
import json
import os
import re
import signal
import socket
import time

import pytest

from broker import Broker, needs_mqtt
from harness import (A4, BUILD, K612, PATIENCE, SOURCE, STANDARD, certify, free_port, peer,
                     section, sign, tool)

pytestmark = needs_mqtt


@pytest.fixture
def broker(lab):
    broker = Broker(lab)
    broker.start()
    return broker


def screens(daemon, display, client="@mqtt"):
    listed = daemon.get(f"{display}/screens?client={client}")["screens"]
    return {item["name"]: item["screen"].get("text") for item in listed}


def logged(daemon, pattern):
    """It may have come before the daemon was ready."""
    if not any(re.search(pattern, line) for line in daemon.lines):
        daemon.until(pattern)


def test_a_retained_message_is_a_screen(broker):
    broker.publish("vfdd/n1/door/screens/s", "Łódź\n")
    node = broker.node()
    broker.settle()
    node.ok("PUT", "hall/screens/s?wait=shown", "Łódź")
    node.ok("PATCH", "door?wait=shown", {})
    assert "#" in node.frame("door") and node.frame("door", "glass") == node.frame("hall", "glass")

    broker.publish("vfdd/n1/door/screens/s", node.ok("GET", "hall/frame.png").body)
    broker.publish("vfdd/n1/panel/screens/json", {"text": "a", "layer": 7})
    broker.publish("vfdd/n1/panel/screens/brace", "{a}", "-D", "publish", "content-type",
                   "text/plain")
    broker.publish("vfdd/n2/panel/screens/other", "for another node")
    broker.settle()
    assert screens(node, "door") == {"s": None} and node.frame("door") == node.frame("hall")
    assert screens(node, "panel") == {"json": "a", "brace": "{a}"}

    broker.publish("vfdd/n1/door/screens/s", "")
    broker.publish("vfdd/n1/door/screens/never", "")
    broker.settle()
    assert "#" not in node.frame("door")


def test_the_nodes_screen_takes_the_place_of_the_fleets(broker):
    node = broker.node()
    rpc = node.rpc()
    rpc.call("subscribe")
    broker.publish("vfdd/all/absent/screens/s", "no such display here")
    broker.publish("vfdd/all/door/screens/s", "fleet")
    rpc.event(event="shown", client="@mqtt-fleet")
    broker.publish("vfdd/n1/door/screens/s", "mine")
    broker.publish("vfdd/all/door/screens/s", "newer")
    broker.settle()
    assert node.stack("door") == ["s"] and screens(node, "door") == {"s": "mine"}
    broker.publish("vfdd/n1/door/screens/s", "")
    rpc.event(event="shown", client="@mqtt-fleet")
    assert node.stack("door") == ["s"] and screens(node, "door", "@mqtt-fleet") == {"s": "newer"}

    broker.publish("vfdd/n1/door/screens/s", {"text": "brief", "ttl": 0.1}, retain=False)
    rpc.event(event="expired", client="@mqtt")
    rpc.event(event="shown", client="@mqtt-fleet")


def test_notifications_do_not_replay(broker):
    broker.publish("vfdd/all/all/notify", "stale")
    node = broker.node()
    broker.publish("vfdd/n1/door/notify/alarm", {"text": "Open", "hold": True})
    broker.publish("vfdd/all/panel/notify", "Hello", retain=False)
    broker.settle()
    assert node.stack("door") == ["alarm"]
    assert screens(node, "panel", "@mqtt-notify") == {"notification-1": "Hello"}
    broker.publish("vfdd/n1/door/notify/alarm", "", retain=False)
    broker.settle()
    node.reload()
    broker.settle()
    assert node.stack("door") == []


def test_settings_state_and_availability(broker):
    broker.publish("vfdd/n1/door/set", {"brightness": 30})
    broker.publish("vfdd/all/all/set", {"brightness": 60})
    node = broker.node()
    broker.settle()
    assert [node.get(name)["brightness"] for name in ("door", "hall")] == [30, 60]
    assert broker.state("door", brightness=30, online=True)["model"] == K612
    node.ok("PATCH", "panel", {"power": False})
    broker.state("panel", power=False)
    node.stop()
    broker.availability("offline")
    broker.node().stop(signal.SIGKILL)
    broker.availability("offline")


def test_what_an_admin_writes_for_it_is_published(broker):
    node = broker.node()
    for text in ["By an admin", "And again"]:
        node.ok("PUT", "door/screens/text?client=@mqtt", text)
        broker.state("door", text=text)


def test_keys_and_a_module_that_goes_away(lab, broker):
    control, keypad = os.pipe()
    # The harness gives its children no standard input.
    sim = lab.spawn("sh", "-c", f'exec "$@" </dev/fd/{control}', "sh", BUILD / "vfdsim", "--model",
                    A4, "--pty", lab.directory / "tty", "--json", "--control", pass_fds=[control])
    sim.until("units")
    node = broker.node(sign("pad", A4, device=lab.directory / "tty") + "keys = 41:enter\n")
    broker.state("pad", online=True)
    node.ok("POST", "pad/commands", [{"op": "scan_keys"}])
    os.write(keypad, b"key 0x41\n")
    assert json.loads(broker.next("vfdd/n1/pad/key")) == {
        "event": "key", "display": "pad", "key": "enter", "code": 0x41}
    assert "vfdd/n1/pad/key" not in broker.retained
    sim.stop()
    assert broker.state("pad", online=False)["last_error"]
    os.close(control)
    os.close(keypad)


def test_inputs_are_published(lab, broker):
    sim = lab.sim("tty", A4)
    node = broker.node(sign("pad", A4, sim.link, verify="off") + "inputs = 1:door\n")
    broker.state("pad", online=True)
    node.ctl("command", "pad", "port_direction", "inputs=255", "comms", "baud=19200",
             "report_port=true")
    sim.wait(lambda state: state["eeprom_writes"] == 2)
    sim.control("power-cycle")
    sim.control("inputs 2")
    assert json.loads(broker.next("vfdd/n1/pad/input")) == {
        "event": "input", "display": "pad", "input": "door", "pin": 1, "high": True}
    assert "vfdd/n1/pad/input" not in broker.retained


def test_loose_values_and_a_narrowed_client(lab, broker):
    node = broker.node(STANDARD + section("client fleet"), client="fleet")
    broker.publish("vfdd/n1/door/screens/s", {"text": 21.5, "layer": "7"})
    broker.publish("vfdd/n1/door/set", {"brightness": 39.6})
    broker.settle()
    assert screens(node, "door") == {"s": "21.5"} and node.get("door")["brightness"] == 40
    lab.configure(STANDARD + section("client fleet", max_layer=6) + broker.section(client="fleet"))
    node.reload()
    assert broker.error() == ("vfdd/n1/door/screens/s", "forbidden", "/layer")
    assert node.stack("door") == []
    broker.publish("vfdd/n1/door/screens/s", "")
    broker.settle()
    node.stop()
    assert json.loads(lab.state.read_text())["screens"] == []


def test_rights_limits_and_bad_input(broker):
    node = broker.node(STANDARD + section("client fleet", rights="draw", displays="door",
                                          max_layer=10), client="fleet")
    broker.publish("vfdd/n1/door/screens/s", "good")
    for tail, payload, code, path in [
            ("door/screens/s", {"txet": "a"}, "unknown_field", "/txet"),
            ("door/screens/s", "{", "bad_json", ""),
            ("door/screens/s", b"caf\xe9", "bad_encoding", ""),
            ("door/screens/s", "x" * (2 << 20), "too_large", ""),
            ("door/screens/s", {"text": "a", "layer": 11}, "forbidden", "/layer"),
            ("door/screens", "a", "missing_field", "/name"),
            ("door/screens/" + "%s" * 40, "a", "bad_value", "/name"),
            ("hall/screens/s", "a", "forbidden", ""),
            ("door/set", {"mode": "direct"}, "forbidden", "/mode"),
            ("door/set", "50", "bad_value", "/settings")]:
        broker.publish(f"vfdd/n1/{tail}", payload, retain=False)
        assert broker.error() == (f"vfdd/n1/{tail}", code, path)
    broker.publish("vfdd/n1/door/screens/" + "é" * 300, "a", retain=False)
    assert broker.error()[1] == "too_large"
    assert screens(node, "door") == {"s": "good"} and node.stack("hall") == []
    assert [topic for topic in broker.retained if "hall" in topic] == []


def test_what_was_cleared_while_the_node_was_away_goes(broker):
    for topic in "n1/door/screens/a", "all/door/screens/a", "n1/hall/screens/b":
        broker.publish(f"vfdd/{topic}", topic)
    node = broker.node()
    broker.publish("vfdd/n1/panel/notify/held", {"text": "a", "hold": True}, retain=False)
    broker.settle()
    node.stop()
    broker.availability("offline")
    broker.publish("vfdd/n1/door/screens/a", "")
    node = broker.node()
    logged(node, "no longer has vfdd/n1/door/screens/a")
    broker.settle()
    assert screens(node, "door", "@mqtt-fleet") == {"a": "all/door/screens/a"}
    assert [node.stack(name) for name in ("door", "hall", "panel")] == [["a"], ["b"], ["held"]]

    # With the last screens gone, only the node's mark tells this broker from one that forgot.
    node.stop()
    broker.availability("offline")
    broker.publish("vfdd/all/door/screens/a", "")
    broker.publish("vfdd/n1/hall/screens/b", "")
    node = broker.node()
    logged(node, "no longer has")
    assert node.stack("door") == node.stack("hall") == []


def test_the_sign_outlasts_the_broker_and_its_memory(lab, broker):
    broker.publish("vfdd/all/door/screens/a", "old")
    node = broker.node()
    broker.settle()
    broker.stop()
    node.until("mqtt: lost")
    assert node.stack("door") == ["a"]
    node.stop()
    node = lab.daemon()
    logged(node, "mqtt: cannot connect.*refused")
    assert node.stack("door") == ["a"]

    broker.start()
    broker.availability("online")
    node.until("the broker has no screens")
    assert node.stack("door") == ["a"] and "vfdd/n1/synced" not in broker.retained
    broker.publish("vfdd/all/door/screens/b", "new")
    node.until("no longer has vfdd/all/door/screens/a")
    assert node.stack("door") == ["b"]


def test_it_backs_off(lab):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE)
        node = lab.daemon(STANDARD + section("mqtt", node="n1",
                                             broker=f"127.0.0.1:{server.getsockname()[1]}"))
        times = []
        for _ in range(4):
            server.accept()[0].close()
            times.append(time.monotonic())
        assert times[2] - times[1] > 0.45 and times[3] - times[2] > 0.95
        node.stop()


@pytest.mark.parametrize("accepts", [True, False])
def test_a_mute_broker_holds_up_neither_the_sign_nor_the_exit(lab, accepts):
    with socket.create_server(("127.0.0.1", 0), backlog=0) as server, socket.socket() as filler:
        if not accepts:
            # With the one place in the queue taken, connect() hangs.
            filler.connect(server.getsockname())
        node = lab.daemon(STANDARD + section("mqtt", node="n1",
                                             broker=f"127.0.0.1:{server.getsockname()[1]}"))
        node.ok("PUT", "door/screens/s?wait=shown", "Hello")
        assert not any("mqtt" in line for line in node.lines)
        began = time.monotonic()
        node.stop()
        assert time.monotonic() - began < 5


def test_reloading(lab, broker):
    def reload(text):
        lab.configure(text)
        assert node.reload() == "reloaded"

    broker.publish("vfdd/all/extra/screens/s", "waiting")
    node = lab.daemon(STANDARD)
    reload(STANDARD + broker.section())
    broker.availability("online")

    reload(sign("extra", K612) + broker.section())
    broker.holds(lambda retained: not any("door" in topic for topic in retained))
    broker.settle()
    assert node.stack("extra") == ["s"] and "homeassistant/text/vfdd-n1/extra/config" in (
        broker.retained)
    assert sum("mqtt: connected" in line for line in node.lines) == 1

    reload(sign("extra", K612) + broker.section(node="n2", discovery="off"))
    broker.availability("online", "n2")
    broker.holds(lambda retained: not any(re.search("n1|^home", topic) for topic in retained))

    reload(sign("extra", K612))
    broker.holds(lambda retained: not any("n2" in topic for topic in retained))
    assert node.stack("extra") == []


def test_home_assistant(broker):
    """The test plays its part: it renders the templates, and uses only the topics it is told."""
    jinja2 = pytest.importorskip("jinja2")
    node = broker.node(sign("till.1", K612))
    entities = {}
    for topic, text in broker.retained.items():
        if topic.startswith("homeassistant/"):
            kind = re.fullmatch(r"homeassistant/(\w+)/[\w-]+/[\w-]+/config", topic).group(1)
            entities[kind] = json.loads(text)
    assert set(entities) == {"text", "notify", "light", "binary_sensor"}
    assert len({entity["unique_id"] for entity in entities.values()}) == 4
    for entity in entities.values():
        assert broker.retained[entity["availability_topic"]] == "online"
        assert entity["device"] == entities["text"]["device"] and entity["origin"]["name"]

    def topic(entity, key):
        return re.sub("^~", entity["~"], entity[key])

    def send(kind, value, prefix=""):
        entity = entities[kind]
        template = jinja2.Template(entity.get(prefix + "command_template", "{{ value }}"))
        broker.publish(topic(entity, prefix + "command_topic"), template.render(value=value),
                       retain=entity.get("retain", False))
        broker.settle()

    def reads(kind, wanted, template="value_template", key="state_topic"):
        entity = entities[kind]
        broker.holds(lambda retained: wanted == jinja2.Template(entity[template]).render(
            value_json=json.loads(retained[topic(entity, key)])))

    for text in '{"not JSON} é', "":
        send("text", text)
        reads("text", text)
        assert screens(node, "till.1") == ({"text": text} if text else {})
    send("notify", "P1 is ready")
    assert list(screens(node, "till.1", "@mqtt-notify").values()) == ["P1 is ready"]
    for payload, power in ("payload_off", False), ("payload_on", True):
        send("light", entities["light"][payload])
        reads("light", entities["light"][payload], "state_value_template")
        assert node.get("till.1")["power"] == power
    send("light", entities["light"]["brightness_scale"] // 4, "brightness_")
    reads("light", "25", "brightness_value_template", "brightness_state_topic")
    reads("binary_sensor", "ON")

    on, off = entities["light"]["payload_on"], entities["light"]["payload_off"]
    node.ok("PATCH", "till.1", {"brightness": 0})
    reads("light", off, "state_value_template")
    send("light", on)
    reads("light", on, "state_value_template")
    assert node.get("till.1")["light"] == {"power": True, "brightness": 100}
    broker.lab.configure(sign("till.1", K612) + "night = 00:00-24:00\n" + broker.section())
    node.reload()
    reads("light", off, "state_value_template")


@pytest.mark.skipif(not peer("certtool"), reason="needs gnutls-bin")
def test_tls_and_credentials(lab):
    for name in "ca", "stranger":
        certify(lab, name, "ca\ncert_signing_key")
    certify(lab, "server", "dns_name = localhost\ntls_www_server\nsigning_key", "ca")
    certify(lab, "client", "tls_www_client\nsigning_key", "ca")
    tool(peer("mosquitto_passwd"), "-b", "-c", lab.directory / "passwords", "sign", "correct horse")
    lab.write("right", "correct horse\n").chmod(0o600)
    lab.write("wrong", "battery staple\n").chmod(0o600)
    broker, port, here = Broker(lab), free_port(), lab.directory
    broker.start(f"listener {port} 127.0.0.1\npassword_file {here}/passwords\n"
                 f"cafile {here}/ca.pem\ncertfile {here}/server.pem\nkeyfile {here}/server.key\n"
                 "require_certificate true\n")
    good = {"broker": f"localhost:{port}", "username": "sign", "password_file": "right",
            "cert_file": "client.pem", "key_file": "client.key"}
    node = lab.daemon(STANDARD)
    for change, cause in [({"password_file": "wrong"}, "Not authorized"),
                          ({"broker": f"127.0.0.1:{port}"}, "host name verification failed"),
                          ({"ca_file": "stranger.pem"}, "certificate verify failed"),
                          ({"ca_file": "absent.pem"}, "cannot read ca_file")]:
        lab.configure(STANDARD + broker.section(**{**good, "ca_file": "ca.pem", **change}))
        node.reload()
        node.until(f"mqtt: cannot connect.*{cause}")
    lab.configure(STANDARD + broker.section(**good))
    node.reload()
    node.until("mqtt: cannot connect.*certificate verify failed")

    for i in range(20):
        broker.publish(f"vfdd/n1/door/screens/{i}", "a")
    lab.configure(STANDARD + broker.section(**good, ca_file="ca.pem"))
    node.reload()
    broker.availability("online")
    broker.settle()
    assert len(node.stack("door")) == 20
    node.stop()
    assert not re.search("horse|staple", "".join(node.lines))

    # With no ca_file, the system's authorities count.
    broker.availability("offline")
    lab.daemon(STANDARD + broker.section(**good),
               how={"env": {**os.environ, "SSL_CERT_FILE": str(here / "ca.pem")}})
    broker.availability("online")


def test_the_manual_has_every_key_and_limit():
    page = (SOURCE / "docs/mqtt.md").read_text()
    keys = re.findall(r'\{"(\w+)", \w+, MQTT\(', (SOURCE / "daemon/config/keys.c").read_text())
    assert len(keys) > 10 and [key for key in keys if f"`{key}`" not in page] == []
    limits = re.findall(r"LIMIT_(\w+) = (\d+)",
                        (SOURCE / "daemon/adapters/mqtt/limits.h").read_text())
    assert len(limits) > 4
    for name, number in limits:
        assert re.search(rf"\| {number}\b[^|]*\| `{name}` \|", page), name
