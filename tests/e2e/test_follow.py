"""vfdctl --follow, and the short form of a patch."""
import signal
import subprocess

import pytest

from harness import BUILD, PATIENCE, STANDARD, free_port, run

NUMBER = {"widgets": [{"id": "n", "type": "text", "text": "1"}, {"id": "b.c", "type": "bar"}]}


def follower(lab, *args):
    return lab.spawn(BUILD / "vfdctl", "--json", *args, "--follow", stdin=subprocess.PIPE)


def say(process, line):
    print(line, file=process.process.stdin, flush=True)


def screen(daemon, display="door"):
    return daemon.get("{target}/screens/{name}?client={client}".format(
        **daemon.get(display)["stack"][0]))


def test_the_short_form_of_a_patch(lab, daemon):
    daemon.ctl("put", "door", lab.write("a=b.json", NUMBER).name, cwd=lab.directory)
    daemon.ctl("patch", "door", "n.text=0.50 = half", "b.c.value=-5", "layer=3", "when.days=mon")
    after = screen(daemon)
    assert [after["layer"], after["widgets"][0]["text"], after["widgets"][1]["value"]] == [
        3, "0.50 = half", -5] and "days" in after["when"]
    assert 'did you mean "b.c"' in run("vfdctl", "-s", daemon.socket, "patch", "door",
                                       "b.d.value=1").stderr
    daemon.ctl("text", "hall", "-5.5", "x=2")
    assert screen(daemon, "hall") == {"text": "-5.5", "x": 2}


def test_each_line_shows_as_it_comes(lab, daemon):
    pipe = follower(lab, "-s", daemon.socket, "text", "door", "align=right")
    for line in ["\ufeffone\r", "-", "", "{not JSON"]:
        say(pipe, line)
        pipe.until('"name":"main"')
        assert screen(daemon) == {"text": line.strip("\ufeff\r"), "align": "right"}
    pipe.process.stdin.close()
    assert pipe.process.wait(PATIENCE) == 0


def test_a_bad_line_is_reported_and_the_next_is_read(lab, daemon):
    daemon.ctl("put", "door", lab.write("s.json", NUMBER))
    lines = [b'{"widgets": {"b.c": {"value": 7}}}', b"", b"{oops", b"caf\xe9", b"x" * (3 << 20),
             b"m.text=2", b"/etc/passwd", b"n.text=the last, with no end"]
    result = run("vfdctl", "-s", daemon.socket, "patch", "door", "-f", input=b"\r\n".join(lines),
                 text=False)
    reports = [line.split(": ")[1] for line in result.stderr.decode().splitlines()]
    assert result.returncode == 1
    assert reports == [f"line {n}" for n in range(3, 8)] + ["5 of 8 lines had no effect"]
    text, bar = screen(daemon)["widgets"]
    assert (text["text"], bar["value"]) == ("the last, with no end", 7)


def test_a_daemon_that_comes_back_gets_the_last_line_again(lab):
    daemon = lab.daemon(STANDARD, state="off")
    pipe = follower(lab, "-s", daemon.socket, "put", "door")
    say(pipe, '{"text": "Last"}')
    pipe.until('"name":"main"')
    daemon.stop(signal.SIGKILL)
    pipe.until("trying again")
    daemon = lab.daemon()
    pipe.until("caught up")
    assert screen(daemon) == {"text": "Last"}


@pytest.mark.parametrize("way", ["-s", "-u"])
def test_no_notification_is_lost_while_the_daemon_is_away(lab, way):
    address = f"127.0.0.1:{free_port()}"
    place = lab.directory / "vfdd.sock" if way == "-s" else f"http://{address}"
    pipe = follower(lab, way, place, "notify", "door", "hold=true")
    say(pipe, "a\nb\nc")
    pipe.until("trying again")
    daemon = lab.daemon(STANDARD, http=address)
    pipe.process.stdin.close()
    assert pipe.process.wait(PATIENCE) == 0 and len(daemon.stack("door")) == 3
