"""What an installer is told about a sign that is, or is not, as configured."""
import re

import pytest

from harness import A4, A7, F7806, K612, run, sign


def verdict(daemon, name="d"):
    """The display, once its first checks are over."""
    rpc = daemon.rpc()
    rpc.call("subscribe")
    while True:
        display = rpc.call("display.get", display=name)
        if (display["assurance"]["symptom"]
                or display["assurance"]["level"] not in ["checking", "offline"]):
            return display
        rpc.event(display=name)


def test_each_kind_of_proof_says_what_it_proves(lab):
    daemon = lab.daemon(sign("a", A4) + sign("k", K612) + sign("f", F7806)
                        + sign("off", A7, verify="off"))
    wanted = {"a": ("confirmed", "picture confirmed"),
              "k": ("echoed", "line confirmed, but not the address"),
              "f": ("answered", "module confirmed, but not the picture"),
              "off": ("blind", "sent blind")}
    for name, (level, summary) in wanted.items():
        assurance = verdict(daemon, name)["assurance"]
        assert (assurance["level"], assurance["symptom"]) == (level, None)
        assert re.search(f"^{name} .* online, {summary}$", daemon.ctl("list"), re.M)
        assert summary in daemon.ctl("show", name).splitlines()[0]
    assert daemon.get("/healthz") == {
        "ok": True, "offline": [], "assurance": {name: wanted[name][0] for name in wanted},
        "blind": [{"display": "off", "cause": "the port has verify = off"}]}
    assert b'vfdd_display_blind{display="off"} 1' in daemon.ok("GET", "/metrics").body
    daemon.ok("PATCH", "a", {"mode": "direct"})
    assert daemon.get("a")["assurance"]["level"] == "blind"


@pytest.mark.parametrize("configured, real, options, symptom, words", [
    (A4, A4, ["--no-return"], "silence", "no return wire"),
    (K612, K612, ["--baud", 19200], "garbage", "at 9600 baud"),
    (F7806, K612, [], "garbage", f"probably not a {F7806}"),
    (A7, K612, [], "garbage", f"probably not a {A7}"),
])
@pytest.mark.parametrize("verify", ["auto", "on"])
def test_silence_and_garbage_name_their_causes(lab, configured, real, options, symptom, words,
                                               verify):
    daemon = lab.daemon(sign("d", configured, lab.sim("tty", real, *options).link, verify=verify))
    daemon.until(f"port d: {'offline' if verify == 'on' else 'sending blind'}: .*{words}")
    display, health = verdict(daemon), daemon.http("GET", "/healthz")
    assert display["assurance"]["symptom"] == symptom and words in display["assurance"]["detail"]
    assert words in daemon.ctl("list") and words in daemon.ctl("list", "d")
    assert (display["online"], health.status) == ((False, 503) if verify == "on" else (True, 200))
    assert health.json["offline" if verify == "on" else "blind"][0]["symptom"] == symptom


@pytest.mark.parametrize("model", [A7, F7806, K612])
def test_with_verify_on_a_wrong_baud_rate_is_never_shown(lab, model):
    daemon = lab.daemon(sign("d", model, lab.sim("tty", model, "--baud", 19200).link, verify="on"))
    assert daemon.http("PUT", "d/screens/s?wait=shown&timeout=0.7", "At once").status == 504
    daemon.until("port d: offline")
    result = run("vfdctl", "-s", daemon.socket, "-w", "shown", "-t", 0.3, "text", "d", "Later")
    assert result.returncode == 1 and "d is offline" in result.stderr


def test_the_selftest_stops_when_nothing_is_seen(lab):
    daemon = lab.daemon(sign("d", K612, lab.sim("tty", K612, "--no-return").link))
    verdict(daemon)
    result = run("vfdctl", "-s", daemon.socket, "selftest", "d", input="0\n" * 20)
    assert result.returncode == 1 and "does not show the first pattern" in result.stderr
    assert "no return wire" in result.stdout
    assert "Pattern 2" not in result.stdout and "assume" not in result.stdout
    assert daemon.get("d")["mode"] == "screens"
