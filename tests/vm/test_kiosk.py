"""The package under real systemd, on real serial drivers. The tests are one story, in order."""
import json
import pathlib
import re
import shlex
import tempfile

import pytest
from guest import ADAPTER_SERIAL, Guest
from harness import A4, A7, K612, SOURCE, Lab, section

CONFIG = "/etc/vfdd/vfdd.conf"
BY_ID = f"/dev/serial/by-id/usb-QEMU_QEMU_USB_SERIAL_{ADAPTER_SERIAL}-if00-port0"


class Kiosk(Guest):
    def __init__(self, lab):
        self.sims = {"sign": lab.sim("uart", K612, via="--socket"),
                     "till": lab.sim("usb", A7, via="--socket")}
        super().__init__(lab, self.sims["sign"].link, self.sims["till"].link)

    def service(self, name):
        return self.run(f"systemctl show --value -p {name} vfdd")

    def status_becomes(self, text):
        self.until(f"systemctl show --value -p StatusText vfdd | grep -qE '^{text}(;|$)'")

    def write(self, path, text, how=">"):
        self.run(f"mkdir -p $(dirname {path}); printf %s {shlex.quote(text)} {how}{path}")

    def frame(self, display):
        return self.run(f"curl -fsS 127.0.0.1:8612/v1/displays/{display}/frame.txt") + "\n"

    def draw(self, display, text):
        before = self.frame(display)
        self.run(f"vfdctl text {display} '{text}' --wait saved")
        assert before != self.frame(display)

    def arrives(self, *displays):
        for display in displays:
            assert "#" in (frame := self.frame(display))
            self.sims[display].shows(frame)

    def survives(self, action):
        """The screens are the same afterwards, and a new daemon has put them on the glass."""
        frames = {name: self.frame(name) for name in self.sims}
        invocation = self.service("InvocationID")
        action()
        self.status_becomes("2 of 2 displays online")
        assert self.service("InvocationID") != invocation
        assert {name: self.frame(name) for name in self.sims} == frames
        self.arrives(*self.sims)

    def sign_changes(self):
        picture = self.sims["sign"].state["units"][0]["picture"]
        self.sims["sign"].wait(lambda state: state["units"][0]["picture"] != picture)


@pytest.fixture(scope="module")
def kiosk():
    with tempfile.TemporaryDirectory(prefix="vfd-") as directory:
        lab = Lab(pathlib.Path(directory))
        try:
            yield Kiosk(lab)
        finally:
            lab.close()


@pytest.fixture(autouse=True)
def the_modules_see_no_fault(kiosk, request):
    """Only a step that can cut a command in half may leave the padding out of step."""
    def reports():
        return [json.loads(sim.lines[-1]) for sim in kiosk.sims.values()]

    before = reports()
    yield
    for old, new in zip(before, reports()):
        assert new["overruns"] == new["eeprom_writes"] == 0, new["last_fault"]
        if not re.search("pulled|replug|watchdog", request.node.name):
            assert new["bad_commands"] == old["bad_commands"], new["last_fault"]
        elif new["bad_commands"] > old["bad_commands"]:
            print(f"{request.node.name}: {new['last_fault']}")


def test_it_runs_once_installed(kiosk):
    assert "ttyUSB" not in kiosk.run("cat /proc/devices")
    kiosk.run("cd /opt/packages; DEBIAN_FRONTEND=noninteractive "
              "apt install -y --no-install-recommends ./vfdd_*.deb ./needed/*.deb")
    kiosk.status_becomes("1 of 1 displays online")
    assert kiosk.run(f"stat -c %U /proc/{kiosk.service('MainPID')}") == "vfdd"
    assert kiosk.attempt("systemctl is-enabled vfdd-http.socket")[1] == "disabled"


def test_the_units_are_sound_and_hardened(kiosk):
    assert kiosk.run("systemd-analyze verify --man=no vfdd.service vfdd-http.socket") == ""
    report = kiosk.run("systemd-analyze security --offline=true vfdd.service")
    print(report.splitlines()[-1])
    assert float(re.search(r"exposure level for vfdd.service: ([\d.]+)", report).group(1)) <= 2


def test_one_edit_lights_a_sign_on_a_16550(kiosk):
    kiosk.run(f"sed -i 's|^device = .*|device = /dev/ttyS1|' {CONFIG}; systemctl reload vfdd")
    kiosk.sims["sign"].wait(lambda state: "#" in state["units"][0]["picture"])
    kiosk.draw("sign", "On a UART")
    kiosk.arrives("sign")


def test_an_adapter_first_plugged_in_after_the_start(kiosk):
    kiosk.run("cp /usr/share/doc/vfdd/examples/70-vfdd.rules /etc/udev/rules.d; udevadm control -R")
    kiosk.write(CONFIG, "farewell = Back soon\n" + section("port usb", device=BY_ID)
                + section("display till", port="usb", model=A7, on_stop="blank"), ">>")
    kiosk.run("systemctl reload vfdd")
    kiosk.status_becomes("1 of 2 displays online; offline: till")
    kiosk.draw("till", "On USB")
    kiosk.plug()
    kiosk.status_becomes("2 of 2 displays online")
    kiosk.arrives("till")
    assert "ID_MM_DEVICE_IGNORE=1" in kiosk.run("udevadm info /dev/vfd-sign")
    assert BY_ID in kiosk.run("vfdctl ports")


def test_flow_control_reaches_both_drivers(kiosk):
    """A pty cannot show this, since it does not go through libserialport."""
    def becomes(flag):
        for device in ["/dev/ttyS1", BY_ID]:
            kiosk.until(f"stty -a -F {device} | grep -qE '(^| ){flag}( |$)'")

    kiosk.run(f"cp {CONFIG} /root/plain; sed -i '/^device = /a flow = rtscts' {CONFIG}")
    kiosk.run("systemctl reload vfdd")
    becomes("crtscts")
    kiosk.run(f"cp /root/plain {CONFIG}; systemctl reload vfdd")
    becomes("-crtscts")
    kiosk.status_becomes("2 of 2 displays online")
    kiosk.arrives("sign", "till")


def test_the_adapter_is_pulled_and_replugged(kiosk):
    daemon = kiosk.service("MainPID")
    kiosk.pull()
    kiosk.status_becomes("1 of 2 displays online; offline: till")
    kiosk.draw("till", "Replugged")
    kiosk.draw("sign", "Meanwhile")
    kiosk.arrives("sign")
    kiosk.plug()
    kiosk.arrives("till")
    assert kiosk.service("MainPID") == daemon
    warnings = kiosk.run("journalctl -u vfdd -p warning -o cat")
    assert "port usb: offline" in warnings and "port usb: online" not in warnings


def test_only_the_group_may_use_vfdctl(kiosk):
    kiosk.run("useradd -G vfdd clerk; useradd stranger")
    kiosk.run("runuser -u clerk -- vfdctl text sign Clerk --wait shown")
    kiosk.arrives("sign")
    kiosk.run("runuser -u clerk -- vfdctl rm sign")
    status, output = kiosk.attempt("runuser -u stranger -- vfdctl list")
    assert status == 1 and "Permission denied" in output, output


def test_a_bad_reload_fails_and_changes_nothing(kiosk):
    kiosk.run(f"cp {CONFIG} /root/good; echo 'colour = red' >>{CONFIG}")
    assert kiosk.attempt("systemctl reload vfdd")[0] != 0
    kiosk.run(f"cp /root/good {CONFIG}")
    assert "colour" in kiosk.run("journalctl -u vfdd -p err -o cat")
    assert (kiosk.service("ActiveState"), kiosk.service("NRestarts")) == ("active", "0")


def test_the_sandbox_lets_buses_be_opened(kiosk):
    """These nodes have no device behind them, so the driver says so, unless systemd refuses."""
    nodes = ["spi", "gpiochip", "i2c", "ttyACM", "vcs"]  # the last is not allowed
    for name in nodes:
        kiosk.run(f"mknod -m 660 /dev/test-{name} c $(awk '$2 == \"{name}\" {{print $1}}' "
                  f"/proc/devices) 60; chgrp dialout /dev/test-{name}")
        kiosk.write(CONFIG, section(f"port {name}", device=f"spi:/dev/test-{name}")
                    + section(f"display {name}", port=name, model=A4), ">>")
    kiosk.run("systemctl reload vfdd")
    for name in nodes:
        kiosk.until(f"vfdctl --json list {name} | grep -q /dev/test-")
        cause = "Operation not permitted" if name == "vcs" else "No such device"
        assert cause in kiosk.run(f"vfdctl --json list {name}")
    kiosk.run(f"cp /root/good {CONFIG}; systemctl reload vfdd")
    kiosk.status_becomes("2 of 2 displays online")


def test_feeds_work_inside_the_sandbox(kiosk):
    """The URL is the daemon's own, by a name that has to be looked up."""
    kiosk.run("echo 127.0.0.1 kiosk.test >>/etc/hosts")
    kiosk.write(CONFIG, section("feed mtu", file="/sys/class/net/lo/mtu", scale=0.001)
                + section("feed system", file="/proc/sys/kernel/ostype")
                + section("feed load", file="/proc/loadavg")
                + section("feed web", url="http://127.0.0.1:8612/healthz")
                + section("feed named", url="http://kiosk.test:8612/healthz"), ">>")
    kiosk.run("systemctl reload vfdd")
    kiosk.until("[ $(vfdctl var | grep -c '^feed .*: [of]') = 5 ]")
    feeds = json.loads(kiosk.run("vfdctl --json var"))["feeds"]
    # The daemon serves no host name that it has not been given, but the request got there.
    assert "the server answered 4" in feeds.pop("named")["last_error"]
    assert {feed["state"] for feed in feeds.values()} == {"ok"}, feeds
    kiosk.run("""vfdctl -n fed put sign 'template={system} {mtu:.1f} {web.offline.0|-}'""")
    fed = kiosk.frame("sign")
    kiosk.arrives("sign")
    kiosk.run("vfdctl -n fed text sign 'Linux 65.5 -'")
    assert kiosk.frame("sign") == fed
    kiosk.run(f"vfdctl rm sign fed; cp /root/good {CONFIG}; systemctl reload vfdd")
    kiosk.until("[ $(vfdctl var | wc -l) = 1 ]")
    kiosk.arrives("sign")


def test_the_watchdog_restarts_a_stopped_daemon(kiosk):
    def freeze():
        assert kiosk.service("NRestarts") == "0"
        kiosk.run(f"kill -STOP {kiosk.service('MainPID')}")
        kiosk.until('[ "$(systemctl show --value -p NRestarts vfdd)" = 1 ]')
        kiosk.until("systemctl is-active -q vfdd")

    kiosk.survives(freeze)
    assert "Watchdog timeout" in kiosk.run("journalctl -u vfdd -o cat")
    kiosk.draw("sign", "Watched")
    kiosk.arrives("sign")


def test_a_stop_leaves_the_farewell_and_a_client_starts_it_again(kiosk):
    kiosk.run("vfdctl -n model text sign 'Back soon' font=auto align=center valign=middle")
    farewell = kiosk.frame("sign")
    kiosk.run("vfdctl rm sign model --wait shown")
    kiosk.arrives("sign")

    def stop():
        kiosk.run("systemctl stop vfdd")
        kiosk.sims["sign"].shows(farewell)
        kiosk.sims["till"].wait(lambda state: "#" not in state["units"][0]["picture"])
        assert kiosk.service("Result") == "success"
        kiosk.run("vfdctl list")

    kiosk.survives(stop)


def test_screens_survive_an_upgrade(kiosk):
    def upgrade():
        kiosk.run("DEBIAN_FRONTEND=noninteractive apt install -y /opt/packages/next/*.deb")
        kiosk.sign_changes()

    kiosk.survives(upgrade)
    assert kiosk.run("dpkg-query -W vfdd").endswith("+next")
    kiosk.run("runuser -u clerk -- vfdctl list")


def test_screens_survive_a_reboot(kiosk):
    def reboot():
        kiosk.reboot()
        kiosk.sign_changes()

    kiosk.survives(reboot)


def test_a_step_of_the_clock_is_noticed_at_once(kiosk):
    before = kiosk.frame("sign")
    screen = json.dumps({"text": "Later", "layer": 9, "when": {"from_date": "2037-01-01"}})
    kiosk.run(f"vfdctl put sign {shlex.quote(screen)} -n later")
    assert kiosk.frame("sign") == before
    now = kiosk.run("date +%s")
    kiosk.run("date -s 2037-06-01")
    kiosk.until(f'[ "$(curl -fsS 127.0.0.1:8612/v1/displays/sign/frame.txt)" != '
                f'"{before.strip()}" ]')
    kiosk.run(f"date -s @{now}; vfdctl rm sign later")


def test_http_on_systemds_socket(kiosk):
    kiosk.run("systemctl stop vfdd; systemctl enable --now vfdd-http.socket")
    kiosk.arrives("sign")
    assert "on systemd's socket" in kiosk.run("journalctl -u vfdd -o cat")


def test_a_token_comes_from_a_credential(kiosk):
    kiosk.run("umask 077; echo sesame >/etc/vfdd/till.token")
    kiosk.write("/etc/systemd/system/vfdd.service.d/token.conf",
                "[Service]\nLoadCredential=till:/etc/vfdd/till.token\n")
    kiosk.write(CONFIG, section("client till", token_credential="till"), ">>")
    kiosk.run("systemctl daemon-reload; systemctl restart vfdd")
    log = f"journalctl -o cat _PID={kiosk.service('MainPID')}"
    for count in (1, 2):
        kiosk.run("systemctl reload vfdd")
        kiosk.until(f"[ $({log} | grep -cx reloaded) = {count} ]")
    kiosk.run("VFD_TOKEN=sesame vfdctl -u http://127.0.0.1:8612 list")
    assert kiosk.attempt("runuser -u stranger -- vfdctl -u http://127.0.0.1:8612 list")[0] == 1


def test_the_documented_playlist_plays(kiosk):
    page = (SOURCE / "docs/kiosk.md").read_text()
    files = re.findall(r"`(/etc/vfdd/screens.d/\S+)`:\n\n```json\n(.*?)```", page, re.S)
    for path, text in files:
        kiosk.write(path, text)
    kiosk.run("vfdctl rm sign; systemctl reload vfdd")
    assert len(files) > 1
    for path, text in files:
        if "when" not in json.loads(text):
            kiosk.run("grep -qm 1 -e 'shown.*%s' <(timeout 60 vfdctl --json events sign 2>&-)"
                      % pathlib.Path(path).stem)


def test_a_scan_runs_on_both_drivers(kiosk):
    """QEMU's sockets carry no speed, so each module answers at the first one that is tried."""
    assert "held by another process" in kiosk.attempt(f"vfdd --scan {BY_ID}")[1]
    kiosk.run("systemctl stop vfdd")
    assert f"model = {A7}" in kiosk.run(f"vfdd --scan {BY_ID} | tee /root/found.conf")
    kiosk.run("vfdd --check -c /root/found.conf")
    assert "hears itself" in kiosk.attempt("vfdd --scan /dev/ttyS1")[1]
    kiosk.run("systemctl start vfdd")


def test_a_purge_leaves_nothing_running(kiosk):
    kiosk.run("rm /etc/vfdd/till.token; dpkg --purge vfdd")
    assert kiosk.run("systemctl list-units --state=active --no-legend 'vfdd*'") == ""
    kiosk.run("test ! -e /var/lib/vfdd -a ! -e /run/vfdd/vfdd.sock")
