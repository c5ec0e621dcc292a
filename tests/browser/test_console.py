"""The console in headless Chromium, judged by the emulators' glass."""
import datetime
import json
import os
import shutil

import pytest

from harness import A4, STANDARD, free_port, section, sign

webdriver = pytest.importorskip("selenium.webdriver")
from selenium.webdriver.chrome.service import Service  # noqa: E402
from selenium.webdriver.common.keys import Keys  # noqa: E402

from page import DESKTOP, PHONE, Page  # noqa: E402

pytestmark = pytest.mark.skipif(not shutil.which("chromedriver"), reason="no chromium-driver")

# Black on nothing, with wide margins and no size of its own.
LOGO = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300">
<path d="M60 120h70v30a35 35 0 01-70 0zM165 125h170v18H165zM165 160h120v18H165z"/></svg>"""
PREVIEW, LIVE = ".stage canvas", ".sign canvas.live"


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "disable-dev-shm-usage"] + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    yield driver
    driver.quit()


@pytest.fixture
def page(lab, browser):
    yield Page(browser)
    browser.get("about:blank")
    assert [line for line in browser.get_log("browser") if line["source"] != "network"] == []


def with_token(lab, **keys):
    lab.write("token", "s3cret\n")
    daemon = lab.daemon(STANDARD + section("client shop", token_file="token", **keys))
    daemon.headers = {"Authorization": "Bearer s3cret"}
    return daemon


def sign_in(page):
    page.fill("Token", "s3cret" + Keys.ENTER)


def items(daemon, target):
    screens = daemon.ok("GET", f"{target}/screens", Vfd_Client="console").json["screens"]
    return [item["screen"] for item in sorted(screens, key=lambda i: i["screen"].get("order", 0))]


def put(daemon, path, screen, client="console"):
    daemon.ok("PUT", path, screen, Vfd_Client=client)


def now(daemon):
    return datetime.datetime.fromisoformat(daemon.get("/v1/displays")["time"][:19])


def extent(picture):
    """The lit part's left, top, right and bottom margins."""
    rows = picture.split()
    lit = [y for y, row in enumerate(rows) if "#" in row]
    return (min(rows[y].index("#") for y in lit), lit[0],
            min(rows[y][::-1].index("#") for y in lit), len(rows) - 1 - lit[-1])


def preview_of(page, daemon, screen):
    """Waits until the editor shows that, and returns the picture."""
    picture = daemon.ok("POST", "panel/preview.txt", screen).body.decode()
    page.until(lambda: page.glass(PREVIEW) == picture)
    return picture


def draft(page):
    return page.script("return JSON.parse(sessionStorage.draft).screen")


@pytest.mark.parametrize("size, right", [(PHONE, "draw"), (DESKTOP, "admin")],
                         ids=["phone", "desktop"])
def test_a_shop_owners_day(lab, page, size, right):
    daemon = with_token(lab, rights=right)
    page.open(daemon, size)
    page.fill("Token", "wrong" + Keys.ENTER)
    assert "not known" in page.error_beside("Token")
    page.review("login")
    sign_in(page)
    page.control("banner")
    page.review("signs")
    page.click("panel")
    page.says("Nothing here yet")
    page.review("empty")

    # A welcome: large, centred, and on the glass only after Publish.
    page.click("Text", "Publish")
    assert page.error_beside("Words") == "Type the words to show."
    page.fill("Words", "Welcome to Rosa’s")
    welcome = preview_of(page, daemon, draft(page))
    left, top, far, bottom = extent(welcome)
    assert abs(left - far) <= 4 and top + bottom < 12
    page.review("text")
    assert daemon.stack("panel") == [] and "#" not in daemon.frame("panel", "glass")
    page.fill("Seconds per turn", 600)
    page.publish()
    page.until(lambda: daemon.frame("panel", "glass") == page.glass(LIVE) == welcome)
    page.says("On the sign now", ".item")

    page.click("Clock")
    page.until(lambda: "#" in page.glass(PREVIEW))
    page.review("clock")
    page.publish()

    page.click("Picture")
    page.fill("Logo or photo", lab.write("logo.png", "no picture"))
    assert "not a picture" in page.error_beside("Logo or photo")
    page.fill("Logo or photo", lab.write("logo.svg", LOGO))
    page.until(lambda: draft(page)["image"])
    logo = preview_of(page, daemon, draft(page))
    assert 0.2 < logo.count("#") / 4096 < 0.7 and sum(extent(logo)) < 8
    page.review("picture")
    page.fill("Seconds per turn", 600)
    page.publish()

    # An offer for another day's lunchtime can be seen today, and does not go up today.
    start = now(daemon) + datetime.timedelta(days=2)
    page.click("Text")
    page.fill("Words", "Soup and a roll £4.50")
    page.click("When:", "Mon", "Show it always", "Sat", "Sun")
    for name, value in [("From", "11:30"), ("Until", "14:00"), ("First day", f"{start:%F}"),
                        ("Last day", "2020-01-01")]:
        page.fill(name, value)
    assert page.error_beside("Last day") == "The last day is before the first."
    page.review("schedule")
    page.fill("Last day", "")
    preview_of(page, daemon, draft(page))
    page.publish()
    page.says(f"Mon to Fri, 11:30 to 14:00, from {start.day} ", ".item")
    page.says("Scheduled for later", ".item")
    assert items(daemon, "panel")[3]["when"] == {
        "days": ["mon", "tue", "wed", "thu", "fri"], "from": "11:30", "to": "14:00",
        "from_date": f"{start:%F}"}

    # The logo moves before the clock, so it comes on when the welcome is switched off.
    if size == PHONE:
        page.drag(page.find(".item:nth-child(3) .grip"), page.find(".item:nth-child(2) .grip"))
    else:
        page.control("Move up: Picture").send_keys(Keys.ENTER)
        assert page.driver.switch_to.active_element == page.control("Move up: Picture")
    page.until(lambda: ["image" in item for item in items(daemon, "panel")[1:3]] == [True, False]
               and len({item["order"] for item in items(daemon, "panel")}) == 4)
    page.script("scrollTo(0, 0)")
    page.review("playlist")
    page.click("Show: Welcome to Rosa’s")
    page.until(lambda: daemon.frame("panel", "glass") == logo)

    before = items(daemon, "panel")
    page.click("Remove: Clock")
    page.until(lambda: len(items(daemon, "panel")) == 3)
    page.review("removed")
    page.click("Undo")
    page.until(lambda: items(daemon, "panel") == before)

    page.click("At night:")
    page.fill("During the night", "Dim")
    page.fill("Night starts", f"{now(daemon) - datetime.timedelta(hours=1):%H:%M}")
    page.fill("Night ends", f"{now(daemon) + datetime.timedelta(hours=1):%H:%M}")
    page.review("night")
    page.click("Save night")
    page.says("Dimmed from")
    assert daemon.get("panel")["light"] == {"brightness": 14, "power": True}

    if right == "draw":
        assert not page.offers("Backup")
        return
    page.driver.execute_cdp_cmd("Page.setDownloadBehavior",
                                {"behavior": "allow", "downloadPath": str(lab.directory)})
    page.click("Backup", "Download a backup")
    backup = page.until(lambda: next(lab.directory.glob("signs-*.json"), None))
    page.review("backup")
    daemon.ok("PUT", "/v1/backup", {**json.loads(backup.read_text()), "screens": []})
    page.fill("Backup file", lab.write("half.json", backup.read_text()[:200]))
    page.click("Restore this backup")
    assert "nothing has changed" in page.error_beside("Backup file")
    page.fill("Backup file", backup)
    page.click("Restore this backup")
    page.until(lambda: daemon.frame("panel", "glass") == logo)
    assert items(daemon, "panel") == before


def test_a_cover_is_named_and_dealt_with(daemon, page):
    put(daemon, "all/screens/hello", {"text": "Hello", "dwell": 600})
    put(daemon, "door/screens/own", {"text": "Own", "dwell": 600})
    hello = daemon.frame("panel")
    put(daemon, "panel/screens/prices", {"text": "Tea 2.10", "layer": 5}, "till")
    page.open(daemon, PHONE, "sign/all")
    page.says("Covered on panel by “prices” from till", ".item")
    page.review("covered")
    page.click("Put my playlist in front")
    page.until(lambda: daemon.frame("panel", "glass") == hello and not page.texts(".notice"))
    assert [entry["layer"] for entry in daemon.get("door")["stack"]] == [6, 6]
    page.click("Undo")
    page.until(lambda: items(daemon, "door")[0]["layer"] == 0)
    page.click("Switch that one off")
    page.until(lambda: daemon.get("panel/screens/prices?client=till").get("enabled") is False)
    page.click("Duplicate: Hello")
    page.until(lambda: "#" in page.glass(PREVIEW))
    assert page.texts("figcaption") == ["door, hall · 128 × 8 dots", "panel · 128 × 32 dots"]
    page.review("group")


def test_a_queue_a_countdown_and_a_moving_preview_on_a_wall(daemon, page):
    page.open(daemon, PHONE, "sign/banner")
    page.click("At night:")
    assert page.control("During the night").text.split("\n") == ["Stay as it is", "Switch off"]
    assert not page.offers("Brightness")
    page.click("Text")
    page.fill("If it is too long", "Scrolling")
    page.fill("Words", "This is far too long to fit, even on a wall of two displays")
    seen = set()
    page.until(lambda: seen.add(page.glass(PREVIEW)) or len(seen) > 8)
    page.click("Cancel", "Countdown")
    page.fill("Words before it", "20% off for")
    page.until(lambda: draft(page)["widgets"][0]["format"].startswith("20%% off for %D"))
    page.review("countdown")
    page.click("Cancel", "Value")
    page.review("value")
    page.publish()
    page.click("Values")
    page.fill("Name", "price")
    page.fill("Starts as", "3.50" + Keys.ENTER)
    page.says("3.50", "output")
    page.fill("New value for queue", "41" + Keys.ENTER)
    page.says("41", "output")
    page.click("+1")
    page.says("42", "output")
    page.review("values")
    screen = {**items(daemon, "banner")[0], "template": None, "text": "Now serving 42"}
    serving = daemon.ok("POST", "banner/preview.txt", screen).body.decode()
    page.click("Signs", "banner")
    page.until(lambda: daemon.frame("banner", "glass") == page.glass(LIVE) == serving)
    page.review("wall")
    page.click("Identify")
    page.until(lambda: "identify" in daemon.stack("hall"))


def test_the_forms_keep_what_they_cannot_express(daemon, page):
    when = {"from_date": "2020-01-01T10:00:00+0100", "zone": "Asia/Tokyo", "days": ["Monday"]}
    layout = {"dwell": 3, "when": when,
              "widgets": [{"type": "text", "text": "Gate"}, {"type": "bar"}]}
    text = {"text": "Old", "font": "5x7", "scale": 2, "x": 9, "speed": 11, "dwell": 3, "order": 1}
    put(daemon, "panel/screens/layout", layout)
    put(daemon, "panel/screens/text", text)
    page.open(daemon, DESKTOP, "sign/panel")
    page.click("Edit: Gate")
    page.fill("Until", "18:00")
    page.review("custom")
    page.publish()
    page.click("Edit: Old")
    page.fill("Words", "New")
    daemon.ok("PATCH", "panel/screens/text", {"speed": 12}, Vfd_Client="console")
    page.fill("Seconds per turn", "1e9")
    assert "31622400" in page.error_beside("Seconds per turn")
    page.fill("Seconds per turn", 3)
    page.publish()
    assert items(daemon, "panel") == [{**layout, "when": {**when, "to": "18:00"}},
                                      {**text, "text": "New", "speed": 12}]


def test_a_lost_connection_shows_and_loses_no_draft(lab, page):
    daemon = lab.daemon(sign("panel", A4), http=f"127.0.0.1:{free_port()}")
    page.open(daemon, PHONE)
    page.click("Text")
    page.fill("Words", "Back at two")
    daemon.stop()
    page.says("The connection is lost", "dialog")
    page.click("Publish")
    page.says("Try again", "dialog")
    page.review("lost")
    daemon = lab.daemon()
    page.until(lambda: "connection is lost" not in page.texts("dialog")[0])
    page.driver.refresh()
    picture = preview_of(page, daemon, draft(page))
    page.publish()
    page.until(lambda: daemon.frame("panel", "glass") == picture)
    assert items(daemon, "panel")[0]["text"] == "Back at two"


def test_the_technicians_view_and_text_that_stays_text(lab, page):
    trap = "<img src=x onerror=alert(1)>"
    lab.write("screens/hours.json", {"display": "hall", "text": "9 to 5"})
    daemon = lab.daemon(STANDARD, screens="screens")
    put(daemon, "door/screens/mine", {"text": trap, "scroll": "none"})
    rpc = daemon.rpc()
    rpc.call("hello", client="<i>")
    rpc.call("screen.put", display="door", name=trap, screen={"text": "x"})
    page.open(daemon, DESKTOP, "sign/door")
    page.says(trap, ".item h4")
    page.says(trap, ".notice")
    page.click("Technician")
    page.says(":<i> · on door · layer 0")
    page.says("From a file")
    page.review("technician")
    page.click("JSON of hours")
    page.says("only until the next reload", "dialog")
    page.fill("The screen’s JSON", '{"txet": "x"}')
    page.click("Publish")
    assert 'did you mean "text"' in page.error_beside("The screen’s JSON")
    page.review("json")
    page.fill("The screen’s JSON", '{"text": "Edited"}')
    page.publish()
    assert daemon.get("hall/screens/hours?client=@files") == {"text": "Edited"}
    assert page.script("return document.querySelectorAll('img, i').length") == 0
    fetched = page.script("return performance.getEntriesByType('resource').map(({name}) => name)")
    assert fetched and all(url.startswith(daemon.url) for url in fetched)


def test_a_reader_is_offered_nothing_to_change(lab, page):
    page.open(with_token(lab, rights="read", displays="panel"), PHONE)
    sign_in(page)
    page.says("You may look")
    assert page.texts("main button, main input, #tabs a") == ["Signs", "Technician"]
    page.click("Technician")
    page.says("with read rights")
    assert page.texts("main button") == [] and page.texts("h3") == ["panel"]


def test_enter_in_a_field_publishes_nothing(daemon, page):
    page.open(daemon, PHONE, "sign/panel")
    page.click("Countdown")
    page.fill("Words before it", "Sale" + Keys.ENTER)
    page.fill("Words when the time is up", "Over")
    assert daemon.stack("panel") == []
    page.control("Publish").send_keys(Keys.ENTER)
    page.until(lambda: "#" in daemon.frame("panel", "glass"))
    assert items(daemon, "panel")[0]["widgets"][0]["done"] == "Over"


def test_a_logo_copied_from_a_small_sign_fills_a_large_one(lab, daemon, page):
    page.open(daemon, PHONE, "sign/door")
    page.click("Picture")
    page.fill("Logo or photo", lab.write("logo.svg", LOGO))
    page.until(lambda: draft(page)["image"])
    page.publish()
    page.click("Duplicate: Picture")
    page.fill("Show it on", "panel")
    page.publish()
    page.until(lambda: daemon.frame("panel", "glass") == daemon.frame("panel"))
    assert sum(extent(daemon.frame("panel", "glass"))) < 8


def test_a_value_that_is_given_a_new_name_starts_at_0(daemon, page):
    put(daemon, "panel/screens/next", {"template": "Next {ticket|--}"})
    page.open(daemon, PHONE, "sign/panel")
    page.click("Edit:")
    page.fill("Words before it", "Now")
    page.publish()
    page.says("Published")
    page.click("Edit:")
    page.fill("Name of the value", "counter")
    page.publish()
    zero = daemon.ok("POST", "panel/preview.txt", {"text": "Now 0"}).body.decode()
    page.until(lambda: daemon.frame("panel", "glass") == zero)
    assert [each["name"] for each in daemon.get("/v1/vars")["vars"]] == ["counter"]


def test_a_schedule_that_will_never_come_says_so(daemon, page):
    today = now(daemon)
    later = today + datetime.timedelta(days=3)
    day = {"from_date": f"{later:%F}", "to_date": f"{later:%F}"}
    schedules = [{**day, "days": [f"{later:%a}"]}, {**day, "days": [f"{today:%a}"]},
                 {"to_date": "2020-01-01"}, {"to_date": f"{today:%F}", "to": "00:01"}]
    # In the day's first minute, the last of them still holds.
    schedules = schedules[:3 if f"{today:%H:%M}" == "00:00" else 4]
    for order, when in enumerate(schedules):
        put(daemon, f"panel/screens/s{order}", {"text": "Soup", "order": order, "when": when})
    page.open(daemon, PHONE, "sign/panel")
    assert page.until(lambda: page.texts(".item .badge")) == ["Scheduled for later"] + [
        "Not due again: check its days and hours"] * (len(schedules) - 1)
    page.review("spent")


def test_a_change_that_did_not_reach_the_daemon_is_taken_back(daemon, page):
    for text in ["One", "Two"]:
        put(daemon, f"panel/screens/{text}", {"text": text, "dwell": 600})
    page.open(daemon, PHONE, "sign/panel")
    page.control("Show: One")
    daemon.stop()
    page.click("Show: One")
    page.says("no connection", ".toast")
    page.until(lambda: page.control("Show: One").is_selected())
    page.click("Move down: One")
    page.until(lambda: page.texts(".item h4") == ["One", "Two"])
