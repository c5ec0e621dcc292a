import getpass
import json
import os
import socket

from harness import run


def test_a_connections_screens_go_with_it_unless_it_says_hello(daemon):
    watcher, first, second = daemon.rpc(), daemon.rpc(), daemon.rpc()
    watcher.call("subscribe")
    first.call("screen.put", display="door", name="before", screen={"w": 1})
    assert first.call("hello", client="app")["client"] == getpass.getuser() + ":app"
    first.call("screen.put", display="door", name="after", screen={"x": 1})
    first.close()
    watcher.event(event="hidden", name="before")
    assert daemon.stack("door") == ["after"]
    second.call("hello", client="app")
    assert second.call("screen.get", display="door", name="after") == {"x": 1}
    assert os.stat(daemon.socket).st_mode & 0o777 == 0o660


def test_errors_are_json_rpc_with_the_daemons_form_inside(daemon):
    rpc = daemon.rpc()
    error = rpc.ask("screen.put", display="door", name="s", screen={"txet": 1})["error"]
    assert (error["code"], error["data"]["code"], error["data"]["path"]) == (
        -32602, "unknown_field", "/txet")
    assert rpc.ask("screen.pot")["error"]["code"] == -32601
    assert rpc.ask("screen.get", display="door")["error"]["data"]["code"] == "missing_field"
    for line, code in [(b"{", -32700), (b"\xff", -32700), (b"7", -32600), (b"[]", -32600),
                       (b'{"method": "display.list"}', -32600), (b"[" * 99, -32000),
                       (b"x" * (4 << 20), -32000)]:
        rpc.socket.sendall(line + b"\n")
        reply = rpc.receive()
        assert (reply["id"], reply["error"]["code"]) == (None, code)
    assert rpc.call("display.get", display="door")["name"] == "door"


def test_batches_notifications_and_lines_in_pieces(daemon):
    rpc = daemon.rpc()
    put = {"jsonrpc": "2.0", "method": "screen.put",
           "params": {"display": "door", "name": "s", "screen": {"text": "x"}, "wait": "shown"}}
    line = json.dumps([put, {**put, "id": "a"}, {"jsonrpc": "2.0", "id": 2, "method": "no"}])
    rpc.socket.sendall(b"\r\n" + json.dumps(put).encode() + b"\n" + line[:50].encode())
    daemon.get("door")
    rpc.socket.sendall(line[50:].encode() + b"\r\n")
    assert {reply["id"]: "result" in reply for reply in rpc.receive()} == {"a": True, 2: False}


def test_a_client_that_has_finished_writing_still_gets_its_reply(daemon):
    rpc = daemon.rpc()
    rpc.send("screen.put", display="door", name="s", screen={"text": "x"}, wait="shown")
    rpc.socket.shutdown(socket.SHUT_WR)
    assert "result" in rpc.receive()
    assert rpc.file.readline() == b""


def test_what_a_client_sent_before_it_went_is_carried_out(daemon):
    watcher, rpc = daemon.rpc(), daemon.rpc()
    watcher.call("subscribe")
    rpc.send("hello", client="hasty")
    for n in range(100):
        rpc.send("screen.put", display="door", name=str(n), screen={})
    rpc.close()
    watcher.event(event="shown", name="99")
    assert len(daemon.stack("door")) == 100


def test_a_live_socket_is_not_taken_over(lab, daemon):
    result = run("vfdd", "-c", lab.configure("", state="off"))
    assert result.returncode == 1 and "another process is listening" in result.stderr
    assert daemon.rpc().call("display.list")["displays"]
