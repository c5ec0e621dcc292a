"""The console as a person uses it: by the words on its controls."""
import os
import pathlib

from selenium import webdriver
from selenium.common.exceptions import ElementClickInterceptedException
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

from harness import PATIENCE

PHONE, DESKTOP = (375, 740), (1280, 860)

# What a canvas shows, read back from the middle of each dot. It has a margin of two dots.
READ_GLASS = """
const canvas = [...document.querySelectorAll(arguments[0])].find((each) => each.clientWidth);
if (!canvas) return "";
const pitch = canvas.width / canvas.style.getPropertyValue("--dots"), middle = (pitch - 1) >> 1;
const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
let text = "";
for (let y = 2 * pitch + middle; y < canvas.height - 2 * pitch; y += pitch) {
  for (let x = 2 * pitch + middle; x < canvas.width - 2 * pitch; x += pitch)
    text += data[4 * (y * canvas.width + x) + 3] > 128 ? "#" : ".";
  text += "\\n";
}
return text;
"""

FIND_CONTROL = """
const scope = document.querySelector("dialog[open]") || document;
const nameOf = (each) => each.getAttribute("aria-label") ||
  ((each.labels || [])[0] || each.querySelector("a b") || each).textContent.trim();
const fits = (name) => arguments[0].endsWith(":") ? name.startsWith(arguments[0])
  : name === arguments[0];
const found = [...scope.querySelectorAll("a, button, input, select, summary, textarea")]
  .find((each) => each.checkVisibility() && fits(nameOf(each)));
if (found) found.scrollIntoView({block: "center"});
return found;
"""

# A phone has pickers for these, and what a desktop's keys do depends on its language.
PICK = """
arguments[0].value = arguments[1];
for (const type of ["input", "change"])
  arguments[0].dispatchEvent(new Event(type, {bubbles: true}));
"""

AUDIT = """
axe.run().then(({violations}) => arguments[0](violations.map(({id, nodes}) =>
  [id, nodes.map(({html, failureSummary}) => html + failureSummary)])));
"""


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.width = 0

    def open(self, daemon, size=DESKTOP, address=""):
        self.width = size[0]
        phone = size == PHONE
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1 + phone, "mobile": phone})
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": phone})
        self.driver.get(f"{daemon.url}/#/{address}")

    def until(self, test):
        moving = [ElementClickInterceptedException, StaleElementReferenceException]
        return WebDriverWait(self.driver, PATIENCE, 0.03, moving).until(lambda _: test())

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def find(self, selector):
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def texts(self, selector):
        return self.script("return [...document.querySelectorAll(arguments[0])]"
                           ".filter((each) => each.checkVisibility())"
                           ".map((each) => each.innerText)", selector)

    def says(self, words, selector="body"):
        self.until(lambda: any(words in text for text in self.texts(selector)))

    def offers(self, name):
        return self.script(FIND_CONTROL, name)

    def control(self, name):
        return self.until(lambda: self.offers(name))

    def click(self, *names):
        for name in names:
            self.until(lambda: self.control(name).click() or True)

    def fill(self, name, value):
        control = self.control(name)
        kind = control.get_property("type")
        if kind == "select-one":
            Select(control).select_by_visible_text(value)
        elif kind in ["time", "date", "datetime-local", "range"]:
            self.script(PICK, control, value)
        else:
            self.script("arguments[0].select()", control)
            control.send_keys(str(value))

    def error_beside(self, name):
        error = self.control(name).get_attribute("aria-describedby").split()[-1]
        return self.until(lambda: self.find("#" + error).text)

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def drag(self, handle, onto):
        """With a finger."""
        self.script("arguments[0].scrollIntoView({block: 'center'})", handle)
        start, end = (self.script("const {x, y} = arguments[0].getBoundingClientRect();"
                                  "return {x: x + 20, y: y + 20}", each) for each in [handle, onto])
        for kind, points in [("Start", [start]), ("Move", [end]), ("End", [])]:
            self.driver.execute_cdp_cmd("Input.dispatchTouchEvent",
                                        {"type": "touch" + kind, "touchPoints": points})

    def glass(self, selector):
        return self.script(READ_GLASS, selector)

    def publish(self):
        self.click("Publish")
        self.until(lambda: not self.texts("dialog"))

    def review(self, name):
        """VFD_SCREENSHOTS=DIR keeps a picture, and VFD_AXE=axe.min.js audits the page."""
        assert self.script("return document.documentElement.scrollWidth") <= self.width
        if directory := os.environ.get("VFD_SCREENSHOTS"):
            self.driver.save_screenshot(f"{directory}/{name}-{self.width}.png")
        if axe := os.environ.get("VFD_AXE"):
            if not self.script("return 'axe' in window"):
                self.script(pathlib.Path(axe).read_text())
            assert self.driver.execute_async_script(AUDIT) == []
