"""What a console needs: the state of a playlist, previews, and the caller's own rights."""
import pytest

from harness import A4, STANDARD, section, sign

LONG = "The 10:42 to Leeds is delayed by ten minutes, and will leave from platform nine"


def preview(daemon, target, screen, at=0):
    return daemon.ok("POST", f"{target}/preview.txt?at={at}", screen).body.decode()


def test_the_stack_says_why_and_vfdctl_lists_in_playing_order(daemon):
    for name, more in [("a", {}), ("b", {"enabled": False}), ("c", {}), ("d", {"order": -1}),
                       ("e", {"when": {"to_date": "2001-01-01"}})]:
        daemon.ok("PUT", f"door/screens/{name}", {"text": name, "dwell": 1000, **more})
    daemon.ok("PUT", "banner/screens/far", {"text": "far", "x": 130, "layer": 1})
    daemon.ok("PUT", "all/screens/top", {"text": "top", "layer": 2})
    stack = {entry["name"]: entry for entry in daemon.get("door")["stack"]}
    assert {name: entry["status"] for name, entry in stack.items()} == {
        "a": "covered", "b": "disabled", "c": "waiting", "d": "waiting", "e": "resting",
        "far": "outside", "top": "showing"}
    assert daemon.get("hall")["stack"][1]["area"] == {"x": 2, "y": 0, "w": 126, "h": 8}
    rows = [line.split() for line in daemon.ctl("list", "door").splitlines()[1:8]]
    assert [row[-1] for row in rows] == ["top", "far", "d", "a", "b", "c", "e"]
    assert rows[4][1] == "off"


@pytest.mark.parametrize("target", ["door", "banner", "all"])
def test_a_preview_is_what_a_put_shows_and_changes_nothing(daemon, target):
    screen = {"text": "Open", "font": "auto", "align": "center"}
    before = daemon.frame(target)
    seen = preview(daemon, target, {**screen, "enabled": False, "ttl": 1,
                                    "when": {"to_date": "2001-01-01"}}, at=60)
    assert daemon.frame(target) == before != seen and daemon.stack("door") == []
    daemon.ok("PUT", f"{target}/screens/s?wait=shown", screen)
    assert daemon.frame(target, "glass") == seen
    assert daemon.ok("POST", f"{target}/preview.png", "Hi").body.startswith(b"\x89PNG")
    assert daemon.http("POST", f"{target}/preview.txt", {"txet": 1}).error == (
        400, "unknown_field", "/txet")


def test_a_preview_moves_as_the_line_would_let_it(lab):
    daemon = lab.daemon(sign("slow", A4, baud=4800) + sign("fast", A4, baud=38400))
    screen = {"text": LONG, "scale": 2}
    assert preview(daemon, "slow", screen, 0) == preview(daemon, "slow", screen, 1.3)
    assert preview(daemon, "fast", screen, 0) != preview(daemon, "fast", screen, 1.3)
    first = preview(daemon, "slow", screen)
    daemon.ok("PUT", "slow/screens/s", screen)
    assert daemon.frame("slow") == first and daemon.get("slow")["motion"] == {"way": "pages"}


def test_a_film_goes_on_from_next(daemon):
    rpc = daemon.rpc()
    still = rpc.call("display.preview", display="door", screen={"text": "Hi"}, until=100)
    assert (still["later"], still["next"]) == ([], None)
    screen, lit, at = {"text": "Hi", "blink": True}, [], 0
    while at <= 2:
        part = rpc.call("display.preview", display="door", screen=screen, at=at, until=2)
        frames = [{**part, "at": at}, *part["later"]]
        lit += [(frame["at"], "#" in frame["data"]) for frame in frames]
        at = part["next"]
    assert lit == [(0, True), (0.5, False), (1, True), (1.5, False), (2, True)]
    endless = rpc.call("display.preview", display="panel", screen=screen, until=3e7)
    assert len(endless["later"]) < 64 and endless["next"] < 33


def test_a_caller_learns_its_rights_and_previews_only_its_displays(lab):
    lab.write("token", "s3cret\n")
    daemon = lab.daemon(STANDARD + section("client desk", token_file="token", displays="door",
                                           max_layer=7))
    daemon.headers = {"Authorization": "Bearer s3cret"}
    assert daemon.get("/v1/displays")["caller"] == {
        "client": "desk", "right": "draw", "max_layer": 7, "limited": True, "vars": []}
    assert "#" in preview(daemon, "door", "Hi")
    assert daemon.http("POST", "door/preview.txt", {"template": "{queue|-}"}).status == 403
    assert daemon.http("POST", "banner/preview.txt", "Hi").status == 403


@pytest.mark.parametrize("word", ["Unbelievable", "Cappuccino", "Sale", "Öffnungszeiten"])
def test_fitted_text_gets_smaller_before_a_word_is_split(daemon, word):
    screen = {"text": word, "font": "auto", "proportional": True}
    assert preview(daemon, "panel", {**screen, "wrap": True}) == preview(daemon, "panel", screen)
