"""The console in headless Chromium. VFD_SCREENSHOTS=DIR keeps pictures of it."""
import os
import shutil

import pytest

from harness import PATIENCE, STANDARD, section

try:
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service
    from selenium.webdriver.common.by import By
    from selenium.webdriver.common.keys import Keys
    from selenium.webdriver.support.ui import WebDriverWait
except ImportError:
    webdriver = None

pytestmark = pytest.mark.skipif(not webdriver or not shutil.which("chromedriver"),
                                reason="chromium-driver or python3-selenium is absent")

# What the canvas shows, read back from the middle of each dot.
READ_GLASS = """
const canvas = document.querySelector(`[data-key=${arguments[0]}] canvas`);
if (!canvas) return "";
const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
let text = "";
for (let y = 17; y < canvas.height - 14; y += 7) {
  for (let x = 17; x < canvas.width - 14; x += 7)
    text += data[4 * (y * canvas.width + x) + 3] > 180 ? "#" : ".";
  text += "\\n";
}
return text;
"""


class Page:
    def __init__(self, driver):
        self.driver = driver

    def until(self, test):
        return WebDriverWait(self.driver, PATIENCE, 0.05).until(lambda _: test())

    def find(self, selector):
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def shows(self, display, picture):
        self.until(lambda: self.driver.execute_script(READ_GLASS, display) == picture)

    def open(self, daemon, width=1280, height=900):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500})
        self.driver.get(daemon.url)

    def keep(self, name):
        if directory := os.environ.get("VFD_SCREENSHOTS"):
            self.driver.save_screenshot(f"{directory}/{name}.png")


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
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


def test_text_stays_text(daemon, page):
    trap = "<script>document.title='owned'</script>"
    name = "<img src=x onerror=alert(1)>"
    rpc = daemon.rpc()
    rpc.call("hello", client="<b>")
    rpc.call("screen.put", display="door", name=name, screen={"text": trap, "scroll": "none"})
    page.open(daemon)
    page.shows("door", daemon.frame("door"))
    assert page.find(".name").text == name and ":<b>, layer 0" in page.find(".owner").text
    page.find(".edit").click()
    page.until(lambda: trap in page.find("textarea").get_property("value"))
    assert page.driver.title == "vfdd console"
    assert not page.driver.find_elements(By.CSS_SELECTOR, "img, body script, .owner b")
    fetched = page.driver.execute_script(
        "return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert fetched and all(url.startswith(daemon.url) for url in fetched)


def test_from_the_keyboard_alone(daemon, page):
    page.open(daemon)
    page.find("[data-key=panel] canvas")
    page.press(Keys.TAB, "door", Keys.TAB, "Hello", Keys.ENTER)
    page.find(".edit")
    assert daemon.get("door/screens/console?client=console") == {"text": "Hello"}
    page.shows("door", daemon.frame("door"))

    page.press(*[Keys.TAB] * 4, Keys.ARROW_LEFT)
    page.until(lambda: daemon.get("door")["brightness"] == 95)
    page.press(Keys.TAB, Keys.TAB, Keys.ENTER)
    page.find("dialog[open]")
    for source in ['{"txet": "x"}', '{"text": "Edited"}']:
        page.find("textarea").send_keys(Keys.CONTROL, "a")
        page.press(source, Keys.TAB, Keys.ENTER)
        page.until(lambda: 'did you mean "text"' in page.find("dialog .trouble").text
                   or not page.find("dialog").get_property("open"))
    page.until(lambda: not page.find("dialog").get_property("open"))
    assert daemon.get("door/screens/console?client=console") == {"text": "Edited"}
    page.press(Keys.TAB, Keys.ENTER)
    page.until(lambda: daemon.stack("door") == [])


def test_an_image_a_refusal_and_a_lost_daemon(lab, daemon, page):
    page.open(daemon)
    page.find("[data-key=panel] canvas")
    page.find("[name=image]").send_keys(str(lab.write("bad.png", "no image")))
    page.until(lambda: "not a PNG, JPEG, GIF" in page.find("#message").text)
    page.until(lambda: not page.find("[name=image]").get_property("value"))
    page.find("[name=image]").send_keys(str(lab.write("dots.pbm", "P1 2 2 1 1 1 1")))
    page.until(lambda: daemon.frame("panel").count("#") == 4)
    page.shows("panel", daemon.frame("panel"))
    daemon.stop()
    page.until(lambda: "Not connected" in page.find("#link").text)


@pytest.mark.parametrize("name, width, height", [("desktop", 1400, 860), ("phone", 360, 1100)])
def test_the_demo_fits(lab, page, name, width, height):
    demo = lab.demo()
    page.open(demo, width, height)
    page.until(lambda: "#" in page.driver.execute_script(READ_GLASS, "right"))
    if os.environ.get("VFD_SCREENSHOTS"):
        page.until(lambda: "notification-2" in page.find(".card[data-key=radio]").text)
        page.until(lambda: demo.frame("radio").startswith("." * 20 + ".###."))
    page.keep(name)
    assert page.driver.execute_script("return document.documentElement.scrollWidth") <= width
    assert len(page.driver.find_elements(By.CSS_SELECTOR, ".card")) == 7


def test_a_token_is_asked_for(lab, page):
    lab.write("token", "s3cret\n")
    daemon = lab.daemon(STANDARD + section("client desk", token_file="token", displays="door"))
    daemon.headers = {"Authorization": "Bearer s3cret"}
    page.open(daemon)
    page.until(page.find("#login").is_displayed)
    page.press("wrong", Keys.ENTER)
    page.until(lambda: "not known" in page.find("#link").text)
    page.keep("login")
    page.press("s3cret", Keys.ENTER)
    page.until(page.find("#send").is_displayed)
    page.find("[name=text]").send_keys("In", Keys.ENTER)
    page.until(lambda: daemon.stack("door") == ["console"])
    page.shows("door", daemon.frame("door"))
    assert len(page.driver.find_elements(By.CSS_SELECTOR, ".card")) == 1
