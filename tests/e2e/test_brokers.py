"""Brokers that do less than Mosquitto does by default."""
import queue
import socket
import struct
import threading

import pytest

from broker import MOSQUITTO, Broker, needs_mqtt
from harness import PATIENCE, STANDARD, section, tool

pytestmark = needs_mqtt

CONNECT, PUBLISH, SUBSCRIBE, UNSUBSCRIBE, PING = 1, 3, 8, 10, 12


def packet(first, body):
    size, length = len(body), b""
    while size > 127:
        size, length = size >> 7, length + bytes([size & 127 | 128])
    return bytes([first]) + length + bytes([size]) + body


def message(topic, payload, retained=False):
    return packet(0x30 | retained, struct.pack(">H", len(topic)) + topic.encode() + b"\0" + payload)


def split(body):
    """A string, and what follows it."""
    end = 2 + int.from_bytes(body[:2], "big")
    return body[2:end].decode(), body[end:]


class Strict:
    """Enough of MQTT 5 for one node. As AWS IoT Core does, it takes 50 subscriptions, and replays
    a retained message only to its exact topic. It does that late, if the subscription is still up.
    """

    def __init__(self, lab, retained, refuses=()):
        self.retained, self.refuses = retained, refuses
        self.server = socket.create_server(("127.0.0.1", 0))
        self.server.settimeout(PATIENCE)
        self.server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        lab.connections.append(self.server)
        self.section = section("mqtt", broker=f"127.0.0.1:{self.server.getsockname()[1]}", node="n")
        self.published = queue.Queue()

    def accept(self):
        self.link = self.server.accept()[0]
        self.link.settimeout(PATIENCE)
        self.file, self.filters, self.owed = self.link.makefile("rb"), set(), []

    def step(self):
        first, size, shift = self.file.read(1), 0, 0
        while first and (byte := self.file.read(1)[0]) > 127:
            size, shift = size | (byte & 127) << shift, shift + 7
        if not first:
            return False
        kind, body = first[0] >> 4, self.file.read(size | byte << shift)
        if kind == CONNECT:
            self.link.sendall(packet(0x20, bytes(3)))
        elif kind == PING:
            self.link.sendall(packet(0xD0, b""))
        elif kind == PUBLISH:
            self.published.put(split(body)[0])
        elif kind == SUBSCRIBE:
            self.subscribe(body[:2], split(body[3:])[0])
        elif kind == UNSUBSCRIBE:
            self.unsubscribe(body[:2], split(body[3:])[0])
        return True

    def subscribe(self, number, topic):
        refused = len(self.filters) >= 50 or topic in self.refuses
        if not refused:
            self.filters.add(topic)
            self.owed.append(topic)
        self.link.sendall(packet(0x90, number + bytes([0, 0x97 * refused])))

    def unsubscribe(self, number, topic):
        self.filters.discard(topic)
        self.link.sendall(b"".join(message(owed, self.retained[owed], True) for owed in self.owed
                                   if owed in self.filters and owed in self.retained)
                          + packet(0xB0, number + bytes(2)))
        self.owed.clear()

    def serve(self):
        def loop():
            try:
                while self.step():
                    pass
            except ConnectionError:
                pass
        self.accept()
        threading.Thread(target=loop, daemon=True).start()


def test_screens_are_asked_for_by_their_own_topics(lab):
    names = [f"s{number}" for number in range(45)]
    broker = Strict(lab, {"vfdd/n/synced": b"yes", "vfdd/all/door/screens/cleared": b"fleet",
                          **{f"vfdd/n/door/screens/{name}": b"new" for name in names}},
                    refuses=["vfdd/n/door/screens/secret"])
    lab.write("state/state.json", {"format": 1, "displays": {}, "screens": [
        {"display": "door", "client": "@mqtt", "name": name, "screen": {"text": "old"}}
        for name in [*names, "cleared", "secret", "no#topic"]]})
    node = lab.daemon(STANDARD + broker.section)
    rpc = node.rpc()
    rpc.call("subscribe")
    broker.serve()
    rpc.event(event="shown", client="@mqtt-fleet", name="cleared")
    listed = node.get("door/screens?client=@mqtt")["screens"]
    assert {item["name"]: item["screen"]["text"] for item in listed} == {
        "secret": "old", **dict.fromkeys(names, "new")}


def test_a_broker_that_does_not_read_is_left_and_dialled_again(lab):
    broker = Strict(lab, {})
    node = lab.daemon(STANDARD + broker.section)
    broker.accept()
    broker.step()
    # Each is refused, in a report that is as long as its topic.
    flood = message("vfdd/n/" + "x" * 500, b"x") * 100
    with pytest.raises(ConnectionError):
        for _ in range(2000):
            broker.link.sendall(flood)
    node.until("mqtt: lost.*Quota exceeded")
    broker.serve()
    assert "vfdd/n/availability" in iter(lambda: broker.published.get(timeout=PATIENCE), None)


def test_a_broker_whose_maximum_qos_is_0_and_its_state(lab):
    def state():
        metrics = node.ok("GET", "/metrics").body.decode()
        health = node.get("/healthz")
        assert f"\nvfdd_mqtt_connected {health['mqtt']['connected']:d}\n" in metrics
        return health["mqtt"]

    broker = Broker(lab)
    conf = lab.write("mosquitto.conf", f"user root\nlistener {broker.port} 127.0.0.1\n"
                     "allow_anonymous true\nmax_qos 0\n")
    server = lab.spawn(MOSQUITTO, "-c", conf)
    server.until("running")
    node = lab.daemon(STANDARD + broker.section())
    rpc = node.rpc()
    rpc.call("subscribe")
    tool("mosquitto_pub", *broker.address, "-r", "-t", "vfdd/n1/door/screens/s", "-m", "x")
    rpc.event(event="shown", client="@mqtt")
    assert state() == {"connected": True}
    server.stop()
    node.until("mqtt: lost")
    assert not state()["connected"] and state()["cause"]
    lab.configure(STANDARD)
    node.reload()
    assert "mqtt" not in node.get("/healthz")
