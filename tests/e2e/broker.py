"""A real Mosquitto on loopback."""
import json
import re

import pytest

from harness import BUILD, STANDARD, free_port, peer, section, tool

MOSQUITTO = peer("mosquitto")
WITH_MQTT = "HAVE_MOSQUITTO 1" in (BUILD / "autoconfig.h").read_text()
needs_mqtt = pytest.mark.skipif(
    not (WITH_MQTT and MOSQUITTO and peer("mosquitto_pub")),
    reason="needs mosquitto, mosquitto-clients, and a vfdd built with libmosquitto")


class Broker:
    """Mosquitto, which forgets all when it stops, and a subscriber to everything on it."""

    def __init__(self, lab):
        self.lab, self.port = lab, free_port()
        self.address = ["-h", "127.0.0.1", "-p", self.port, "-V", "5"]

    def start(self, more=""):
        # As root it would change to a user who cannot read the lab.
        conf = self.lab.write("mosquitto.conf", "per_listener_settings true\nuser root\n"
                              f"listener {self.port} 127.0.0.1\nallow_anonymous true\n{more}")
        self.server = self.lab.spawn(MOSQUITTO, "-c", conf)
        self.server.until("running")
        self.publish("watching", "yes")
        self.watcher = self.lab.spawn("mosquitto_sub", *self.address, "-t", "#", "-F", "%r %t %x",
                                      "--retain-as-published")
        self.retained = {}
        self.next("watching")

    def stop(self):
        self.watcher.stop()
        self.server.stop()

    def publish(self, topic, payload, *options, retain=True):
        if isinstance(payload, dict):
            payload = json.dumps(payload)
        tool("mosquitto_pub", *self.address, "-q", 1, "-t", topic, "-s" if payload else "-n",
             *options, *["-r"] * retain,
             input=payload.encode() if isinstance(payload, str) else payload)

    def take(self, line):
        retain, topic, payload = re.fullmatch(r"([01]) (.*) (\w*)\n", line).groups()
        text = bytes.fromhex(payload).decode(errors="replace")
        if retain == "1" and text:
            self.retained[topic] = text
        elif retain == "1":
            self.retained.pop(topic, None)
        return topic, text

    def next(self, wanted):
        def match(line):
            topic, text = self.take(line)
            return topic == wanted and [text]
        return self.watcher.until(match)[0]

    def holds(self, test):
        if not test(self.retained):
            self.watcher.until(lambda line: self.take(line) and test(self.retained))

    def availability(self, word, node="n1"):
        self.holds(lambda retained: retained.get(f"vfdd/{node}/availability") == word)

    def state(self, display, node="n1", **wanted):
        topic = f"vfdd/{node}/{display}/state"
        self.holds(lambda retained: topic in retained
                   and wanted.items() <= json.loads(retained[topic]).items())
        return json.loads(self.retained[topic])

    def error(self):
        report = json.loads(self.next("vfdd/n1/error"))
        return report["topic"], report["error"]["code"], report["error"]["path"]

    def settle(self):
        """The node has dealt with all that was published before, and found no fault with it."""
        self.publish("vfdd/n1/nowhere/set", {"power": True}, retain=False)
        assert self.error() == ("vfdd/n1/nowhere/set", "unknown_display", "")

    def section(self, **keys):
        return section("mqtt", **{"broker": f"127.0.0.1:{self.port}", "node": "n1", **keys})

    def node(self, text=STANDARD, **keys):
        daemon = self.lab.daemon(text + self.section(**keys))
        self.availability("online")
        return daemon
