"""A QEMU guest with no network, whose second UART and USB adapter lead to sockets of the host."""
import base64
import json
import os
import pathlib
import socket

from harness import PATIENCE

WORK = pathlib.Path(os.environ.get("VFD_VM", "build-vm"))
ADAPTER_SERIAL = "A1B2C3D4"  # as in the example of a udev rule


def listener(path):
    server = socket.socket(socket.AF_UNIX)
    server.settimeout(PATIENCE)
    server.bind(str(path))
    server.listen()
    return server


def accept(server):
    with server, server.accept()[0] as connection:
        connection.settimeout(PATIENCE)
        return connection.makefile("rw")


def send(stream, line):
    stream.write(line + "\n")
    stream.flush()


class Guest:
    def __init__(self, lab, uart, usb):
        sockets = {"uart": uart, "usb": usb, "agent": lab.directory / "agent",
                   "monitor": lab.directory / "monitor"}
        agent, monitor = listener(sockets["agent"]), listener(sockets["monitor"])
        boot = WORK / "root/boot"
        lab.spawn(
            "qemu-system-x86_64", "-nodefaults", "-display", "none", "-nic", "none", "-m", 1024,
            "-accel", os.environ.get("VFD_ACCEL", "tcg"),
            "-kernel", max(boot.glob("vmlinuz-*")), "-initrd", max(boot.glob("initrd.img-*")),
            "-append", "root=/dev/vda rw console=ttyS0 quiet",
            "-drive", f"file={WORK}/disk,format=raw,if=virtio,cache=unsafe",
            *[word for name, path in sockets.items()
              for word in ("-chardev", f"socket,id={name},path={path}")],
            "-serial", f"file:{WORK}/console.log", "-serial", "chardev:uart",
            "-device", "qemu-xhci", "-device", "virtio-serial",
            "-device", "virtserialport,chardev=agent,name=agent", "-mon", "monitor,mode=control")
        self.agent, self.monitor = accept(agent), accept(monitor)
        self.control("qmp_capabilities")
        self.await_boot()

    def await_boot(self):
        assert self.agent.readline() == "booted\n", f"see {WORK}/console.log"

    def control(self, command, **arguments):
        send(self.monitor, json.dumps({"execute": command, "arguments": arguments}))
        while "return" not in (reply := json.loads(self.monitor.readline())):
            assert "error" not in reply, reply

    def attempt(self, script):
        send(self.agent, base64.b64encode(script.encode()).decode())
        status, _, output = self.agent.readline().partition(" ")
        return int(status), base64.b64decode(output).decode(errors="replace")

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f"{script}\n{output}\n" + self.attempt("journalctl -n 30 -o cat")[1]
        return output

    def until(self, condition):
        self.run(f"until {condition}; do ((SECONDS < {PATIENCE // 2})); sleep 0.2; done")

    def plug(self):
        self.control("device_add", driver="usb-serial", id="adapter", chardev="usb",
                     serial=ADAPTER_SERIAL, **{"always-plugged": True})

    def pull(self):
        self.control("device_del", id="adapter")

    def reboot(self):
        self.run("systemd-run --on-active=1 --timer-property=AccuracySec=1ms systemctl reboot")
        self.await_boot()
