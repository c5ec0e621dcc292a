"""vfdd --scan against vfdsim, on the real clock. The unit tests go through every setting."""
import os
import subprocess

import pytest
from harness import A7, BUILD, K612, PATIENCE, run, sign


def test_the_configuration_works(lab):
    sim = lab.sim("tty", A7, "--baud", 76800, "--parity", "even")
    scan = run("vfdd", "--scan", "tty", cwd=lab.directory, stdin=subprocess.DEVNULL)
    assert scan.returncode == 0, scan.stderr
    assert f"{A7} at 76800 baud, with even parity" in scan.stderr
    assert f"device = {sim.link}\n" in scan.stdout
    daemon = lab.daemon(scan.stdout)
    daemon.ok("PUT", "sign/screens/s?wait=shown", "Found")
    assert sim.shows(daemon.frame("sign"))["eeprom_writes"] == 0


def test_a_chain_is_asked_about_on_the_terminal(lab):
    sim = lab.sim("tty", K612, "--baud", 19200, "--address", "2,28", "--web")
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"x" * 300 + b"\n02, 28 web\n")
    scan = subprocess.run([BUILD / "vfdd", "--scan", sim.link], stdin=terminal, text=True,
                          capture_output=True, timeout=PATIENCE)
    os.close(keyboard)
    os.close(terminal)
    assert scan.returncode == 0 and "An address is a number" in scan.stderr, scan.stderr
    daemon = lab.daemon(scan.stdout)
    for unit, name in enumerate(["sign2", "sign28"]):
        daemon.ok("PUT", f"{name}/screens/s?wait=shown", f"This is {name}")
        assert sim.shows(daemon.frame(name), unit)["eeprom_writes"] == 0


def test_a_port_in_use_is_left_alone(lab):
    sim = lab.sim("tty", A7)
    daemon = lab.daemon(sign("d", A7, sim.link))
    scan = run("vfdd", "--scan", sim.link)
    assert (scan.returncode, scan.stdout) == (1, "") and "held by another process" in scan.stderr
    daemon.ok("PUT", "d/screens/s?wait=shown", "Mine")
    assert sim.shows(daemon.frame("d"))["last_fault"] == ""


def test_a_device_that_is_unplugged_meanwhile(lab):
    sim = lab.sim("tty", A7, "--no-return")
    scan = lab.spawn(BUILD / "vfdd", "--scan", sim.link)
    scan.until("Asking at")
    sim.stop()
    scan.until("the device has gone")
    assert scan.process.wait(PATIENCE) == 1


@pytest.mark.parametrize("arguments, status, message", [
    (["missing"], 1, "No such file"),
    (["."], 1, "not a serial port"),
    (["sim"], 1, "give the path of a serial port"),
    (["spi:node"], 1, "give the path of a serial port"),
    (["tty\nbaud = 9600"], 1, "give the path of a serial port"),
    ([""], 1, "give the path of a serial port"),
    (["tty", "--check"], 2, "--scan DEVICE"),
])
def test_what_cannot_be_scanned(lab, arguments, status, message):
    scan = run("vfdd", "--scan", *arguments, cwd=lab.directory)
    assert (scan.returncode, scan.stdout) == (status, "") and message in scan.stderr, scan.stderr
