"""No request can cause unbounded work. tests/bench/hold.py has the times."""
import base64
import concurrent.futures
import http.client
import os
import signal
import socket

import pytest

from harness import K612, MISC_FIXED, PATIENCE, STANDARD, section
from pictures import ART, drawn, gif, gif_frame, saved

SCREEN = "panel/screens/s"
LONG = {"type": "text", "text": "Some words. " * 340, "font": "auto", "scroll": "vertical"}
TICKER = {"type": "text", "text": "This is too long to fit on a sign", "scroll": "loop"}
FLEET = "".join(section(f"port p{p}", device="absent" + str(p)) + "".join(
    section(f"display d{31 * p + i}", port=f"p{p}", model=K612, address=i + 1) for i in range(31))
    for p in range(8))


def batch(daemon, calls):
    return daemon.ok("POST", "/v1/rpc", [
        {"jsonrpc": "2.0", "id": i, "method": method, "params": params}
        for i, (method, params) in enumerate(calls)]).json


def image(file):
    return {"type": "image", "data": base64.b64encode(file).decode()}


def test_a_screen_that_would_take_too_long_is_refused(daemon):
    daemon.ok("PUT", SCREEN, {"widgets": [LONG]})
    reply = daemon.http("PUT", SCREEN, {"widgets": [LONG] * 128})
    assert reply.error == (413, "too_large", "") and "ms to draw" in reply.message
    many = {f"w{i}": LONG for i in range(100)}
    assert daemon.http("PATCH", SCREEN, {"widgets": many}).error == (413, "too_large", "")
    assert daemon.get(SCREEN) == {"widgets": [LONG]}
    daemon.ok("PUT", SCREEN, {"widgets": [{"type": "text", "text": "Platform 12", "x": i}
                                          for i in range(128)]})
    reply = daemon.http("POST", "panel/commands",
                        [{"op": "power_on_screen", "screen": {"widgets": [LONG] * 128}}])
    assert "ms to draw" in reply.message


@pytest.mark.parametrize("widget", [
    {"type": "graph", "values": ", ".join(["1.5"] * 1024)},
    {"type": "graph", "values": ["1.5"] * 1024},
    {"type": "graph", "append": "1 " * 3000},
    {"type": "table", "rows": [[1] * 16] * 64},
])
def test_a_screen_that_would_take_too_long_to_read_is_refused(daemon, widget):
    daemon.ok("PUT", SCREEN, {"widgets": [widget]})
    reply = daemon.http("PUT", SCREEN, {"widgets": [widget] * 100})
    assert reply.status == 413 and "ms to read" in reply.message


def test_screens_that_show_one_variable_leave_it_as_it_is(daemon):
    value = {"points": ["1", "2,5"], "rows": [["a", 1.5], {"b": "2"}]}
    daemon.ok("PUT", "/v1/vars/v", value)
    daemon.ok("PUT", SCREEN, {"widgets": [{"type": "graph", "values": {"var": "v.points"}},
                                          {"type": "table", "rows": {"var": "v.rows"}}]})
    assert "#" in daemon.frame("panel") and daemon.get("/v1/vars/v")["value"] == value


def test_what_is_still_is_charged_once_and_what_moves_for_each_display(lab):
    daemon = lab.daemon(FLEET)
    lines = [{"type": "line", "x": -8192, "y": -i, "x2": 8192, "y2": i + 8} for i in range(127)]
    daemon.ok("PUT", "all/screens/s", {"widgets": lines + [TICKER]})
    assert "#" * 128 in daemon.frame("d247")
    daemon.ok("PUT", "all/screens/s", {"widgets": [TICKER, {"type": "clock"}] * 3})
    daemon.ok("PUT", "d0/screens/s", {"widgets": [TICKER] * 128})
    assert daemon.http("PUT", "all/screens/s", {"widgets": [TICKER] * 128}).status == 413


def test_calls_that_come_together_take_turns_and_none_is_lost(lab):
    daemon = lab.daemon(FLEET)
    watcher, rpcs = daemon.rpc(), [daemon.rpc() for _ in range(6)]
    for rpc in rpcs:
        rpc.call("hello", client="c")
    watcher.call("subscribe", display="d0")
    webs = [daemon.connect() for _ in range(12)]
    daemon.process.send_signal(signal.SIGSTOP)
    for i, web in enumerate(webs):
        web.request("PUT", f"/v1/displays/all/screens/w{i}?blend=or", "x")
    for i, rpc in enumerate(rpcs):
        rpc.send("screen.put", display="all", name=f"r{i}", screen={"text": "x", "blend": "or"})
    for link in webs[::2] + rpcs[::2]:
        link.close()
    daemon.process.send_signal(signal.SIGCONT)
    assert [web.getresponse().status for web in webs[1::2]] == [200] * 6
    assert all("result" in rpc.receive() for rpc in rpcs[1::2])
    assert len({watcher.event(event="shown")["name"] for _ in range(18)}) == 18


def test_a_variable_reaches_many_screens_on_a_group_and_keeps_their_order(lab):
    daemon = lab.daemon(FLEET)
    names = [f"s{i}" for i in range(20)]
    for name in names:
        daemon.ok("PUT", f"all/screens/{name}", {"template": "{v}"})
    watcher = daemon.rpc()
    watcher.call("subscribe", display="d247")
    daemon.ok("PUT", "/v1/vars/v", "12")
    daemon.ok("PATCH", "all/screens/s3", {"layer": 1})
    daemon.ok("PATCH", "all/screens/s3", {"layer": 0})
    while any("reason" in entry for entry in daemon.get("d247")["stack"]):
        watcher.event(event="changed")
    assert daemon.stack("d247") == names[::-1]


def test_tiny_screens_cannot_make_stacks_deeper_than_others_can(lab):
    daemon = lab.daemon(FLEET, state="off")
    statuses = [daemon.http("PUT", f"all/screens/s{i}", {"w": 1, "h": 1}).status for i in range(90)]
    assert statuses[:80] == [200] * 80 and statuses[-1] == 429


def test_screens_that_show_through_one_another_add_up(lab):
    daemon = lab.daemon(FLEET, state="off")
    screen = {"blend": "or", "widgets": [TICKER]}
    statuses = [daemon.http("PUT", f"all/screens/s{i}", screen).status for i in range(30)]
    assert statuses[:4] == [200] * 4 and statuses[-1] == 429
    daemon.ok("PUT", "all/screens/s0", screen)
    daemon.ok("PUT", "all/screens/opaque", {"widgets": [TICKER]})


def test_a_frame_of_many_stale_displays_is_whole_and_counts_as_one_call(lab):
    daemon = lab.daemon(FLEET + section("client slow", token_file=lab.write("t", "t"), rate=1))
    rpc = daemon.rpc()
    for i in range(248):
        rpc.call("screen.put", display=f"d{i}", name="s", screen={"widgets": [
            {"type": "text", "text": f"{i} " * 20, "font": "auto", "wrap": True}] * 4})
    frame = daemon.ok("GET", "all/frame.txt", Authorization="Bearer t").body.decode()
    assert frame == "".join(rpc.call("display.frame", display=f"d{i}")["data"] for i in range(248))


def test_a_patch_with_countless_fields_is_refused_before_it_is_merged(daemon):
    daemon.ok("PUT", SCREEN, "x")
    fields = {f"k{i}": None for i in range(100)}
    for patch in [{f"k{i}": 0 for i in range(9000)}, {"when": dict.fromkeys(fields, fields)}]:
        assert daemon.http("PATCH", SCREEN, patch).error == (413, "too_large", "")
    daemon.ok("PATCH", SCREEN, {"text": None, "widgets": {f"w{i}": TICKER for i in range(128)}})


def test_a_newcomer_goes_ahead_of_a_crowd(lab):
    daemon = lab.daemon(FLEET, state="off")
    crowd = [daemon.rpc() for _ in range(60)]
    for rpc in crowd:
        rpc.call("screen.list", display="d0")
    daemon.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, daemon.process.pid, os.WSTOPPED)
    for rpc in crowd:
        rpc.send("screen.put", display="all", name="crowd", screen={"widgets": [TICKER] * 4})
    newcomer = daemon.connect()
    newcomer.request("PUT", "/v1/displays/d0/screens/newcomer", "x")
    daemon.process.send_signal(signal.SIGCONT)
    assert newcomer.getresponse().status == 200 and all("result" in rpc.receive() for rpc in crowd)
    assert daemon.stack("d0").index("newcomer") >= 20  # the newest is on top


def test_a_long_list_is_whole_even_across_a_reload(lab):
    daemon = lab.daemon(FLEET)
    for i in range(40):
        daemon.ok("PUT", f"all/screens/s{i}", "x")
    rpc = daemon.rpc()
    daemon.process.send_signal(signal.SIGHUP)
    for _ in range(4):
        displays = rpc.call("display.list", stack=True)["displays"]
        assert [(d["name"], len(d["stack"])) for d in displays] == [
            (f"d{i}", 40) for i in range(248)]


def test_small_screens_count_once_for_each_place(lab):
    daemon = lab.daemon(FLEET, state="off")
    screen = {"w": 64, "widgets": [TICKER]}
    for i in range(30):
        daemon.ok("PUT", f"all/screens/slide{i}", {**screen, "layer": i}, Vfd_Client="slides")
    replies = [daemon.http("PUT", f"all/screens/s{i}", {**screen, "x": i}) for i in range(30)]
    assert [r.status for r in replies[:6]] == [200] * 6 and "beside others" in replies[-1].message
    assert daemon.http("PATCH", "all/screens/slide0", {"x": 40}, Vfd_Client="slides").status == 429
    daemon.ok("PATCH", "all/screens/s1", {"x": 40})
    daemon.ok("PUT", "all/screens/whole", {"widgets": [TICKER]})


@pytest.mark.parametrize("blend", ["opaque", "or"])
def test_a_playlist_counts_as_one_screen(lab, blend):
    daemon = lab.daemon(FLEET, state="off")
    screen = {"w": 64, "blend": blend, "dwell": 5, "widgets": [TICKER]}
    for i in range(30):
        daemon.ok("PUT", f"all/screens/s{i}", {**screen, "x": i})
    replies = [daemon.http("PATCH", f"all/screens/s{i}", {"layer": i}) for i in range(30)]
    assert replies[1].status == 200 and "beside others" in replies[-1].message


def test_screens_with_much_that_moves_are_limited_together(daemon):
    busy = {"blend": "or", "widgets": [TICKER] * 128}
    replies = [daemon.http("PUT", f"{SCREEN}{i}", busy).status for i in range(30)]
    assert replies[:2] == [200, 200] and replies[-1] == 429
    daemon.ok("PUT", SCREEN, {"widgets": [TICKER]})
    daemon.ok("DELETE", SCREEN + "0")
    daemon.ok("PUT", SCREEN + "99", busy)


def test_what_was_stored_is_not_judged_again(lab):
    lab.write("state/state.json", {"format": 1, "displays": {}, "screens": [
        {"display": "panel", "client": "http", "name": "s", "screen": {"widgets": [LONG] * 24}}]})
    daemon = lab.daemon(STANDARD)
    assert daemon.http("PUT", SCREEN + "2", {"widgets": [LONG] * 24}).status == 413
    assert daemon.reload() == "reloaded"
    assert daemon.stack("panel") == ["s"]


def test_the_order_of_drawing_is_the_same_on_a_group(daemon):
    inverted = {"type": "text", "text": "Hi", "invert": True, "w": 20}
    line = {"type": "line", "y": 3}
    for widgets in [[line, inverted], [inverted, line], [{**inverted, "scroll": "loop"}, line],
                    [{**TICKER, "pause": 3600}, inverted], [line, {**TICKER, "pause": 3600}]]:
        daemon.ok("PUT", "all/screens/s", {"widgets": widgets})
        daemon.ok("PUT", "hall/screens/own", {"widgets": widgets, "layer": 1})
        # Whether a ticker's last letter shows in part depends on how each display moves it.
        door, hall = ([row[:122] for row in daemon.frame(d).split()] for d in ("door", "hall"))
        assert door == hall


def test_pictures_are_priced_by_their_headers(daemon):
    # They have no pixels, so only one that was decoded could be found bad.
    hollow = [image(gif(2048, 1024, gif_frame(["#"], i))[:-6]) for i in range(128)]
    reply = daemon.http("PUT", SCREEN, {"widgets": hollow})
    assert reply.status == 413 and "pictures together" in reply.message
    assert daemon.http("PUT", SCREEN, {"widgets": hollow[:1]}).json["error"]["code"] == "bad_image"


def test_a_message_has_only_so_many_values(daemon):
    graph = {"type": "graph", "values": [1] * 1024}
    daemon.ok("PUT", SCREEN, {"widgets": [graph] * 128})
    reply = daemon.http("PUT", SCREEN, {"widgets": [{}] * 40000})
    assert reply.status == 413 and "values in one message" in reply.message
    assert daemon.rpc().ask("health", id="x" * (2 << 20))["error"]["data"]["code"] == "too_large"


def test_the_first_of_those_who_leave_long_replies_unread_is_dropped(lab):
    daemon = lab.daemon(FLEET)
    rpcs = [daemon.rpc() for _ in range(8)]
    for rpc in rpcs:
        rpc.send("display.frame", display="all", scale=4)
        assert rpc.socket.recv(1, socket.MSG_PEEK)
    daemon.until("too slow with a long message or reply")
    assert not rpcs[0].file.readline().endswith(b"\n")
    assert len(rpcs[-1].receive()["result"]["data"]) > 4000000


def test_so_is_the_first_who_leaves_one_unread_over_http(lab):
    daemon = lab.daemon(FLEET)
    replies = []
    for _ in range(8):
        web = daemon.connect()
        web.sock = socket.socket()
        # Or else the kernel would take the whole reply.
        web.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
        web.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 16384)
        web.sock.settimeout(PATIENCE)
        web.sock.connect(("127.0.0.1", daemon.port))
        lab.connections.append(web)
        web.request("GET", "/v1/displays/all/frame.txt?scale=4")
        replies.append(web.getresponse())
    with pytest.raises(http.client.IncompleteRead):
        replies[0].read()
    assert len(replies[-1].read()) > 4000000


def test_clients_that_send_faster_than_they_are_served_are_not_dropped(daemon):
    count, text = 400, "Some words. " * 340
    rpcs = [daemon.rpc() for _ in range(30)]

    def send(rpc):
        for _ in range(count):
            rpc.send("screen.put", display="panel", name="s", screen={"text": text})

    def receive(rpc):
        return sum("result" in rpc.receive() for _ in range(count))

    with concurrent.futures.ThreadPoolExecutor(2 * len(rpcs)) as pool:
        pool.map(send, rpcs)
        assert set(pool.map(receive, rpcs)) == {count}


def test_bodies_that_stall_make_way_for_one_that_does_not(daemon):
    body = b'{"text": "x"' + b" " * 1400000 + b"}"
    webs = [daemon.connect() for _ in range(30)]
    for web in webs:
        web.request("PUT", "/v1/displays/" + SCREEN, body[:-1], {"Content-Length": len(body)})
    daemon.ok("PUT", SCREEN, body)
    statuses = []
    for web in webs:
        web.send(body[-1:])
        statuses.append(web.getresponse().status)
        web.close()
    assert set(statuses) == {200, 429}


def test_long_bodies_that_come_together_are_carried_out_after_a_hang_up(daemon):
    body = b'{"text": "x"' + b" " * 200000 + b"}"
    rpc, webs = daemon.rpc(), [daemon.connect() for _ in range(60)]
    rpc.call("subscribe", display="panel")
    for i, web in enumerate(webs):
        web.request("PUT", f"/v1/displays/{SCREEN}{i}?blend=or", body)
        web.close()
    assert len({rpc.event(event="shown")["name"] for _ in webs}) == len(webs)


def test_only_so_many_large_frames_wait_to_be_encoded(lab):
    wall = section("group wall", members="d0@0,0 d1@8000,500")
    daemon = lab.daemon(FLEET + wall)
    rpcs = [daemon.rpc() for _ in range(12)]
    for rpc in rpcs:
        rpc.call("hello", client="c")
    daemon.process.send_signal(signal.SIGSTOP)
    for rpc in rpcs:
        rpc.send("display.frame", display="wall", format="png")
    daemon.process.send_signal(signal.SIGCONT)
    codes = {rpc.receive().get("error", {}).get("data", {}).get("code") for rpc in rpcs}
    assert codes == {None, "too_many"}
    assert rpcs[0].call("display.frame", display="wall", format="png")["width"] == 8128


def test_a_batch_is_cut_short_by_the_size_of_its_replies(daemon):
    frame = ("display.frame", {"display": "panel", "scale": 16})
    replies = batch(daemon, [frame] * 12 + [
        ("screen.put", {"display": "panel", "name": "s", "screen": {"text": "x"}})])
    assert ["result" in reply for reply in replies] == [True] * 8 + [False] * 5
    assert replies[-1]["error"]["data"]["code"] == "too_large"
    assert daemon.stack("panel") == []


@pytest.mark.parametrize("last", [[], [{"method": "health"}], [{"id": "z", "method": "health"}]])
def test_a_batch_that_is_printed_in_parts_is_one_array(daemon, last):
    frame = {"method": "display.frame", "params": {"display": "panel", "scale": 16}}
    calls = [{"id": "a", "method": "health"}, {"id": "b", **frame}, frame, {"id": "c", **frame}]
    replies = daemon.ok("POST", "/v1/rpc", [{"jsonrpc": "2.0", **c} for c in calls + last]).json
    assert [reply["id"] for reply in replies] == [c["id"] for c in calls + last if "id" in c]
    assert replies[1]["result"] == replies[2]["result"] == daemon.rpc().call(
        frame["method"], **frame["params"])


def test_a_subscriber_that_lags_gets_the_newest_frame_of_every_sign(lab):
    daemon = lab.daemon(FLEET)
    rpc = daemon.rpc()
    rpc.send("subscribe", frames=True)
    assert "result" in rpc.receive()
    for text in ("One", "Two", "Three"):
        daemon.ok("PUT", "all/screens/s", text)
    wanted, current = daemon.frame("d0"), set()
    while len(current) < 248:
        event = rpc.event(event="frame")
        if event["data"] == wanted:
            current.add(event["display"])


def test_what_is_written_during_a_reload_is_kept(lab):
    picture = image(saved(drawn(size=(1500, 1500)), "PNG"))
    lab.write("files/big.json", [{"display": "door", "widgets": [picture]}] * 3)
    daemon = lab.daemon(STANDARD, screens="files")
    rpc = daemon.rpc()
    model = {}

    def write(name, text):
        rpc.call("screen.put", display="panel", name=name, screen={"widgets": [{**LONG, **text}]})
        model[name] = text["text"]

    for i in range(40):
        write(f"s{i}", {"text": LONG["text"]})
    daemon.process.send_signal(signal.SIGHUP)
    count = 0
    while not any("reloaded" in line for line in daemon.lines):
        name = f"s{count * 7 % 50}"
        if count % 3 == 0 and model.pop(name, None):
            rpc.call("screen.delete", display="panel", name=name)
        else:
            write(name, {"text": f"{count}"})
        count += 1
    listed = rpc.call("screen.list", display="panel")["screens"]
    assert [(s["name"], s["screen"]["widgets"][0]["text"]) for s in listed] == list(model.items())
    assert [row[:8] for row in daemon.frame("door").split()] == ART


@pytest.mark.skipif(not MISC_FIXED, reason="needs xfonts-base")
def test_text_is_the_same_when_a_worker_has_unzipped_its_fonts(lab):
    lab.configure(STANDARD + section("client slow", token_file=lab.write("t", "t" * 16), rate=3))
    daemon = lab.daemon()
    daemon.headers["Authorization"] = "Bearer " + "t" * 16
    # It is made again for each font, but counts as one call.
    daemon.ok("PUT", SCREEN, {"text": "안녕 東京 Ωж", "font": "auto"})
    first = daemon.frame("panel")
    daemon.stop()
    lab.configure(STANDARD, misc_fixed="off")
    assert lab.daemon().frame("panel") != first
    lab.processes[-1].stop()
    # By now the stored screen has had them unzipped.
    daemon = lab.daemon(STANDARD)
    daemon.ok("PUT", "panel/screens/again", {"text": "안녕 東京 Ωж", "font": "auto"})
    assert daemon.frame("panel") == first


@pytest.mark.skipif(not MISC_FIXED, reason="needs xfonts-base")
@pytest.mark.parametrize("wait, source", [("none", "composed"), ("shown", "glass")])
def test_a_value_that_needs_fonts_unzipped_is_there_when_it_is_answered(daemon, wait, source):
    daemon.ok("PUT", SCREEN, {"template": "{v|none}", "font": "auto"})
    daemon.ok("PUT", f"/v1/vars/v?wait={wait}", "안녕 東京 Ωж")
    first = daemon.frame("panel", source)
    daemon.ok("PUT", SCREEN, {"text": "안녕 東京 Ωж", "font": "auto"})
    assert daemon.frame("panel") == first
