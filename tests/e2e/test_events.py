"""The event `changed`, which spares clients from polling."""
from harness import A4, K612, STANDARD, sign


def changes(rpc):
    """The displays that have changed since the last look. A reply follows the events before it."""
    rpc.call("health")
    names = {event["display"] for event in rpc.events if event["event"] == "changed"}
    rpc.events.clear()
    return names


def settled(daemon):
    """A subscriber, once every return wire has been proved."""
    rpc = daemon.rpc()
    rpc.call("subscribe")
    while any(shown["verify"] == "untried" for shown in rpc.call("display.list")["displays"]):
        rpc.event(event="changed")
    changes(rpc)
    return rpc


def test_settings_and_the_stack_are_news_and_new_content_is_not(daemon):
    rpc = settled(daemon)
    for verb, path, body, wanted in [
            ("PATCH", "panel", {"brightness": 40}, {"panel"}),
            ("PATCH", "panel", {"brightness": 40}, set()),
            ("PATCH", "banner", {"power": False}, {"door", "hall"}),
            ("PUT", "panel/screens/top", {"text": "a", "layer": 5}, {"panel"}),
            ("PUT", "panel/screens/top", {"text": "b", "layer": 5}, set()),
            ("PUT", "panel/screens/covered", {"text": "c"}, {"panel"}),
            ("PATCH", "panel/screens/covered", {"layer": 1}, {"panel"}),
            ("DELETE", "panel/screens/covered", None, {"panel"}),
            ("PATCH", "panel", {"mode": "direct"}, {"panel"}),
            ("PATCH", "panel", {"mode": "direct"}, set())]:
        daemon.ok(verb, path, body)
        assert changes(rpc) == wanted, (verb, path, body)


def test_a_reload_may_have_changed_anything(lab, daemon):
    rpc = settled(daemon)
    lab.configure(STANDARD + sign("new", K612))
    assert daemon.reload() == "reloaded"
    assert changes(rpc) == {"door", "hall", "panel", "new"}


def test_the_light_changing_by_itself_is_news(lab):
    daemon = lab.daemon(sign("panel", A4, verify="off") + "idle_off = 1\n")
    rpc = daemon.rpc()
    rpc.call("screen.put", display="panel", name="s", screen={"text": "a"})
    rpc.call("screen.delete", display="panel", name="s")
    rpc.call("subscribe")
    while rpc.call("display.get", display="panel")["light"]["power"]:
        assert rpc.event(event="changed") == {"event": "changed", "display": "panel"}


def test_a_return_wire_that_is_proved_is_news(lab):
    daemon = lab.daemon(sign("panel", A4, device=lab.directory / "late"))
    rpc = daemon.rpc()
    rpc.call("subscribe")
    lab.sim("late", A4)
    rpc.event(event="changed", display="panel")
    while rpc.call("display.get", display="panel")["verify"] != "good":
        rpc.event(event="changed", display="panel")


def test_only_the_client_that_does_not_read_is_dropped(daemon):
    stuck, narrow, reader, writer = (daemon.rpc() for _ in range(4))
    stuck.call("subscribe")
    narrow.call("subscribe", display="door")
    reader.call("subscribe")
    for i in range(400):
        writer.call("var.put", name="v", value=f"{i} " + "x" * 15000, persist=False)
        assert reader.event(event="var")["value"].startswith(f"{i} ")
    assert 0 < stuck.file.read().count(b"\n") < 400
    daemon.until("does not read its events")
    daemon.ok("PUT", "door/screens/s", "x")
    assert narrow.event(event="shown")["name"] == reader.event(event="shown")["name"] == "s"


def test_unread_events_outlast_a_reload_but_not_their_display(lab):
    daemon = lab.daemon(STANDARD + sign("attic", K612))
    slow, writer = daemon.rpc(), daemon.rpc()
    slow.call("subscribe")
    for i in range(100):
        writer.call("var.put", name="v", value=f"{i} " + "x" * 15000, persist=False)
    for display in ("attic", "door"):
        daemon.ok("PUT", f"{display}/screens/s", "x")
    lab.configure(STANDARD)
    assert daemon.reload() == "reloaded"
    assert slow.event(event="shown")["display"] == "door"


def test_a_reload_ends_the_commands_of_a_client_with_unread_events(lab, daemon):
    slow, writer = daemon.rpc(), daemon.rpc()
    slow.call("display.set", display="hall", settings={"mode": "direct"})
    slow.call("subscribe", display="all")
    slow.send("command.run", id=2, display="hall", commands=[{"op": "delay", "ticks": 255}] * 200)
    slow.call("health")
    for i in range(100):
        writer.call("var.put", name="v", value=f"{i} " + "x" * 15000, persist=False)
    daemon.ok("PUT", "door/screens/s", "x")
    lab.configure(sign("panel", A4))
    assert daemon.reload() == "reloaded"
    while "method" in (message := slow.receive()):
        continue
    assert message["id"] == 2 and "has been removed" in message["error"]["message"]
