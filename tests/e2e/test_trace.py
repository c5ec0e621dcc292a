"""vfdctl trace and identify."""
import json
import re
import signal

import pytest

from harness import A4, A7, BUILD, F7806, G7806, K612, STANDARD, run, section, sign

TICKER = {"text": "A ticker, far too long for the glass of any one of these modules", "pause": 0}


def trace(lab, daemon, *arguments):
    tracer = lab.spawn(BUILD / "vfdctl", "-s", daemon.socket, "trace", *arguments)
    tracer.until("tracing port")
    return tracer


def replay(path, *options):
    result = run("vfdsim", "--json", "--replay", path, *options)
    assert result.returncode == 0, result.stdout + result.stderr
    return [unit["picture"] for unit in json.loads(result.stdout)["units"]]


@pytest.mark.parametrize("model, keys, reply", [
    (A4, {}, "answer to checksum"), (A7, {"mode": "packet"}, "packet accepted"),
    (K612, {"mode": "web"}, "echo"), (F7806, {"assume": "literal"}, "answer to read_cursor"),
    (G7806, {}, "answer to read_cursor")])
def test_a_capture_that_begins_in_mid_run_draws_the_picture(lab, model, keys, reply):
    daemon = lab.daemon(sign("d", model, baud=19200, **keys))
    daemon.ok("PUT", "d/screens/still?w=40", "Old")
    daemon.ok("PUT", "d/screens/moving?x=40&wait=shown", TICKER)
    tracer = trace(lab, daemon, "d", "-o", lab.directory / "capture")
    daemon.ok("PUT", "d/screens/moving?x=40&wait=shown", "New")
    tracer.until(rf"^ +\d+\.\d+ < [0-9A-F. ]+ {reply}")
    assert tracer.stop(signal.SIGINT) == 0
    assert not re.search("no known|broken|cut short|has failed|not asked", "".join(tracer.lines))
    assert replay(lab.directory / "capture") == [daemon.frame("d")]
    assert daemon.get("d")["counters"]["check_failures"] == 0


def test_a_capture_has_the_time_that_a_module_s_own_scroller_needs(lab):
    daemon = lab.daemon(sign("d", A7, baud=38400))
    daemon.ok("PUT", "d/screens/s?wait=shown&font=rom-5x7&speed=70", TICKER)
    listing = daemon.ctl("trace", "d", "-t", 1, "-o", lab.directory / "capture")
    assert re.search(r'scroll_text .*"A ticker, far', listing)
    assert "#" in replay(lab.directory / "capture")[0]


def test_a_chain_s_capture_however_it_was_saved(lab, daemon):
    daemon.ok("PUT", "banner/screens/s?wait=shown", "Across both of the modules of a chain")
    tracer = trace(lab, daemon, "hall", "-o", path := lab.directory / "capture")
    daemon.ok("PUT", "door/screens/t?x=120&wait=shown", "!")
    assert tracer.stop() == 0 and "select address=2" in path.read_text()
    frames, text = [daemon.frame("door"), daemon.frame("hall")], path.read_text()
    assert replay(path) == replay(path, "--model", K612) == frames
    assert replay(path, "--address", 2) == frames[1:]
    for encoding in ["utf-8-sig", "utf-16"]:
        assert replay(lab.write("other", text.replace("\n", "\r\n").encode(encoding))) == frames
    assert replay(lab.write("other", text + "9.5 > 1")) == frames
    for spoilt, words in [(text + "1.0 > 1\n", f"line {len(text.splitlines()) + 1}: expected"),
                          (text.replace("capture 1", "capture 2"), "line 1"),
                          (text.replace(K612, "X"), 'line 2: unknown model "X"'),
                          ("Hello", "give --model")]:
        result = run("vfdsim", "--replay", lab.write("other", spoilt))
        assert result.returncode == 2 and words in result.stderr


def test_a_packet_that_is_sent_again_is_replayed_once(lab):
    sim = lab.sim("tty", A7, "--packet")
    daemon = lab.daemon(sign("d", A7, sim.link, mode="packet"))
    daemon.ok("PUT", "d/screens/s?wait=shown", "Before")
    tracer = trace(lab, daemon, "d", "-o", lab.directory / "capture")
    daemon.ok("PUT", "d/screens/s?wait=shown", "Before")
    sim.control("corrupt 12 64")
    daemon.ok("PUT", "d/screens/s?wait=shown", "More than a packet")
    tracer.until("packet refused")
    tracer.until("a packet again")
    assert tracer.stop() == 0 and replay(lab.directory / "capture") == [daemon.frame("d")]


def test_a_live_trace_disturbs_nothing_and_outlasts_its_link(lab):
    sim = lab.sim("tty", K612)
    daemon = lab.daemon(sign("d", K612, sim.link))
    daemon.ok("PUT", "d/screens/s?wait=shown", "One")
    sent = daemon.get("d")["counters"]["bytes"]
    tracer = lab.spawn(BUILD / "vfdctl", "-u", daemon.url, "trace", "d")
    tracer.until("tracing port d")
    daemon.ok("PUT", "d/screens/s?wait=shown", "One")
    assert daemon.get("d")["counters"]["bytes"] == sent
    sim.control("corrupt 3 64")
    daemon.ok("PUT", "d/screens/s", "Two")
    tracer.until("not what was sent")
    tracer.until("a check has failed")
    sim.stop()
    tracer.until("the link has closed")
    lab.sim("tty", K612)
    tracer.until("the link has opened")
    tracer.until("reset")
    lab.configure(sign("d", K612, sim.link, baud=19200))
    daemon.reload()
    tracer.until("settings have changed")


def test_a_cursor_goes_on_or_starts_afresh(daemon):
    def ask(**params):
        return daemon.rpc().call("port.trace", port="panel", **params)

    daemon.ok("PUT", "panel/screens/s?wait=shown", "One")
    first = ask()
    daemon.ok("PUT", "panel/screens/s?wait=shown", "Two")
    second = ask(cursor=first["cursor"])
    assert first["fresh"] and not first["records"] and not second["fresh"]
    assert any(record["kind"] == ">" and record["starts"] for record in second["records"])
    assert ask(cursor=first["cursor"])["records"][0] == second["records"][0]
    for stale in ["1-0", "x", first["cursor"] + "99999"]:
        assert ask(cursor=stale)["fresh"]


def test_mistakes_are_named_and_leave_the_file_alone(lab, daemon):
    path = lab.write("capture", "Precious")
    for arguments, words in [(["chian", "-o", path], 'did you mean "chain"'),
                             (["chain", "-o", lab.directory], "Is a directory"),
                             (["chain", "-o", "/dev/full"], "No space left")]:
        result = run("vfdctl", "-s", daemon.socket, "trace", *arguments)
        assert result.returncode == 1 and words in result.stderr
    assert path.read_text() == "Precious"
    assert "end of the trace" in daemon.ctl("trace", "chain", "-t", 0.01)


def test_identify_covers_each_sign_for_a_while(daemon):
    rpc = daemon.rpc()
    rpc.call("subscribe")
    labels = {"door": "#1 door", "hall": "#2 hall", "panel": "panel"}
    wanted = {}
    for name, label in labels.items():
        daemon.ok("PUT", f"{name}/screens/identify?align=center&valign=middle&font=5x7", label)
        wanted[name] = daemon.frame(name)
        daemon.ok("PUT", f"{name}/screens/identify?layer=1000", "Mine")
    daemon.ok("PATCH", "all", {"power": False})
    before = daemon.frame("door")
    assert re.search("^#2 hall +chain$", daemon.ctl("identify", "-w", "shown", "seconds=99"), re.M)
    assert {name: daemon.frame(name, "glass") for name in labels} == wanted
    assert daemon.get("door")["light"]["power"]
    daemon.ctl("identify", "door", "seconds=0.1")
    rpc.event(event="expired", display="door")
    assert daemon.frame("door") == before and not daemon.get("door")["light"]["power"]
    daemon.ok("PATCH", "hall", {"mode": "direct"})
    assert "but it is in direct mode" in daemon.ctl("identify", "hall")


def test_identify_keeps_to_a_client_s_rights_and_a_trace_is_for_an_admin(lab):
    def client(name, **keys):
        return section(f"client {name}", token_file=lab.write(name, name * 20), **keys)

    def post(name, path):
        return daemon.http("POST", path, Authorization=f"Bearer {name * 20}")

    daemon = lab.daemon(STANDARD + client("a", rights="admin") + client("r", rights="read")
                        + client("h", rights="admin", displays="hall")
                        + client("d", rights="draw", displays="door", max_layer=10))
    assert [post(name, "door/identify").status for name in "rhd"] == [403, 403, 200]
    assert [post(name, "/v1/ports/chain/trace").status for name in "dha"] == [403, 404, 200]
    daemon.rpc().call("screen.put", display="door", name="s", screen={"text": "x", "layer": 11})
    result = run("vfdctl", "-u", daemon.url, "--token-file", lab.directory / "d", "identify")
    assert "#1 door  chain, but it is covered" in result.stdout and "hall" not in result.stdout


def test_a_label_does_not_outlast_the_right_to_put_it_up(lab):
    token = lab.write("token", "t")
    daemon = lab.daemon(STANDARD + section("client c", token_file=token))
    daemon.headers = {"Authorization": "Bearer t"}
    daemon.ok("POST", "all/identify?seconds=3600")
    lab.configure(STANDARD + section("client c", token_file=token, rights="read"))
    assert daemon.reload() == "reloaded"
    assert daemon.stack("door") == [] and "#" not in daemon.frame("all")
