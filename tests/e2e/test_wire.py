"""The real daemon against vfdsim, over ptys."""
import os
import pathlib
import random
import select
import signal
import termios

import pytest

from broker import Broker, needs_mqtt
from harness import A4, A7, F7806, G7806, K612, MODELS, SHARED, run, section, sign


def noise(seed, width=280, height=32):
    chance = random.Random(seed)
    awkward = [0x0F, 0x1E, 0x1E, 0x60, 0xFE, 0xFF, 0x20, 0x00, 0x1B]
    bands = [[chance.choice(awkward) for _ in range(width)] for _ in range(height // 8)]
    rows = ("".join(str(byte >> (7 - y % 8) & 1) for byte in bands[y // 8]) for y in range(height))
    return f"P1\n{width} {height}\n" + "\n".join(rows)


@pytest.mark.parametrize("model, options, keys", [
    (F7806, ["--baud", 38400], {"baud": 38400}),
    (G7806, ["--baud", 38400, "--reading", "literal,swapped-v"], {"baud": 38400}),
    (A4, ["--baud", 38400, "--parity", "even"], {"baud": 38400, "parity": "even"}),
    (A7, ["--baud", 76800], {"baud": 76800, "flow": "rtscts"}),
    (A7, ["--packet"], {"mode": "packet"}),
    (K612, ["--web", "--reading", "boot-macro"], {"mode": "web"}),
])
def test_curl_and_vfdctl_reach_the_glass(lab, model, options, keys):
    sim = lab.sim("tty", model, *options)
    daemon = lab.daemon(sign("sign", model, sim.link, **keys))
    daemon.curl("all/screens/hi?wait=shown", "-X", "PUT", "-d", "Hello")
    assert daemon.frame("sign").startswith("#...#........##....##")
    sim.shows(daemon.frame("sign"))
    daemon.ctl("image", "sign", lab.write("noise.pbm", noise(1)), "fit=none", "--wait", "shown")
    sim.shows(daemon.frame("sign"))
    daemon.ctl("set", "sign", "power=off")
    sim.wait(lambda state: not state["units"][0]["power"])
    assert sim.stop() == 0, sim.lines[-1]


def test_a_chain_of_31(lab):
    addresses = range(1, 32)
    sim = lab.sim("tty", K612, "--baud", 19200, "--address", ",".join(map(str, addresses)))
    daemon = lab.daemon(section("port p", device=sim.link, baud=19200) + "".join(
        section(f"display d{n}", port="p", model=K612, address=n) for n in addresses))
    for n in addresses:
        daemon.ok("PUT", f"d{n}/screens/s", f"Sign {n}")
    for n in addresses:
        sim.shows(daemon.frame(f"d{n}"), n - 1)
    assert sim.stop() == 0, sim.lines[-1]


def test_quick_updates_coalesce(lab):
    sim = lab.sim("tty", K612)
    daemon = lab.daemon(sign("sign", K612, sim.link))
    rpc = daemon.rpc()
    for n in range(1000):
        rpc.send("screen.put", display="sign", name="s", screen={"text": f"{n:3} " * 5})
    assert all("result" in rpc.receive() for _ in range(1000))
    sim.shows(daemon.frame("sign"))
    assert daemon.get("sign")["counters"]["frames"] < 500
    assert sim.stop() == 0, sim.lines[-1]


def test_a_missing_device_comes_up_when_it_appears(lab):
    daemon = lab.daemon(sign("late", A7, lab.directory / "tty") + sign("other", A7))
    rpc = daemon.rpc()
    rpc.call("subscribe", display="late")
    reply = daemon.http("PUT", "all/screens/s?wait=shown&timeout=0.2", "Hello")
    assert reply.error == (504, "timeout", "")
    assert "late is offline" in reply.message and "No such file" in reply.message
    daemon.ok("PUT", "other/screens/s?wait=shown", "Not held up")
    assert not daemon.get("late")["online"]
    for _ in range(2):
        sim = lab.sim("tty", A7)
        rpc.event(event="online")
        sim.shows(daemon.frame("late"))
        assert sim.stop() == 0
        rpc.event(event="offline")


def test_a_port_that_takes_nothing_holds_up_no_other(lab):
    sim = lab.sim("tty", A4)
    daemon = lab.daemon(sign("stuck", A4, sim.link) + sign("other", A4))
    tty = os.open(sim.link, os.O_RDWR | os.O_NOCTTY)
    rpc = daemon.rpc()
    rpc.call("subscribe", display="stuck")
    termios.tcflow(tty, termios.TCOOFF)
    daemon.ok("PUT", "stuck/screens/s", "Held")
    daemon.ok("PUT", "other/screens/s?wait=shown", "Free")
    assert "takes no data" in rpc.event(event="offline")["cause"]
    termios.tcflow(tty, termios.TCOON)
    rpc.event(event="online")
    os.close(tty)
    sim.shows(daemon.frame("stuck"))


def test_an_idle_daemon_neither_sends_nor_wakes(lab):
    sims = [lab.sim(f"tty{n}", model) for n, model in enumerate(MODELS)]
    daemon = lab.daemon("".join(sign(f"d{n}", model, sims[n].link)
                                for n, model in enumerate(MODELS)), state="off")
    daemon.ctl("text", "all", "Still", "--wait", "shown")
    assert_falls_quiet(daemon)


@needs_mqtt
def test_a_broker_and_an_open_stream_do_not_keep_it_awake(lab):
    broker = Broker(lab)
    broker.start()
    daemon = broker.node()
    connection = daemon.connect()
    connection.request("GET", "/v1/events?frames")
    stream = connection.getresponse()
    assert stream.readline() == b": subscribed\n"
    broker.settle()
    assert_falls_quiet(daemon)


def assert_falls_quiet(daemon):
    status = pathlib.Path(f"/proc/{daemon.process.pid}/status")

    def switches():
        return [line for line in status.read_text().splitlines() if "ctxt_switches" in line]

    # No event says that nothing has happened: look for one whole quiet stretch.
    for _ in range(10):
        before = switches()
        select.select([], [], [], 1.5)
        if switches() == before:
            return
    pytest.fail("the daemon keeps waking")


def test_vfdsim_sees_what_an_unpaced_host_does(lab):
    sim = lab.sim("tty", A4)
    tty = os.open(sim.link, os.O_RDWR | os.O_NOCTTY)
    os.write(tty, b"\x1bM" * 1000)
    sim.wait(lambda state: state["overruns"] > 0)
    os.close(tty)
    assert sim.stop(signal.SIGINT) == 1
    assert not os.path.lexists(sim.link)


@pytest.mark.parametrize("options, fault", [
    (["--baud", 4800], "sent at 19200 baud to a module set to 4800"),
    (["--parity", "even"], "sent with no parity to a module set to even")])
def test_vfdsim_sees_the_wrong_format(lab, options, fault):
    sim = lab.sim("tty", A4, *options)
    lab.daemon(sign("sign", A4, sim.link))
    sim.wait(lambda state: fault in state["last_fault"])


@pytest.mark.parametrize("name, options", [
    ("graphlcd_a4_full", [A4]),
    ("graphlcd_7806_full", [F7806]),
    ("cdpfw_280_icon", [G7806, "--reading", "literal"]),
    ("carradio_packets", [A7, "--packet"]),
])
def test_other_drivers_streams(lab, name, options):
    if not SHARED.is_dir():
        pytest.skip("the streams of other drivers are not beside the source")
    out = lab.directory / "out.pbm"
    result = run("vfdsim", "--model", *options, "--pbm", out,
                 "--replay", SHARED / f"streams/{name}.bin")
    assert result.returncode == 0, result.stdout
    picture = next((SHARED / "streams").glob(name + "*.pbm"))
    found, expected = out.read_text().split(), picture.read_text().split()
    if "notext" in picture.name:
        # Four characters of ROM text, which the picture leaves out.
        assert any("1" in row[:24] for row in found[3:10])
        found[3:10] = ["0" * 24 + row[24:] for row in found[3:10]]
    assert found == expected
