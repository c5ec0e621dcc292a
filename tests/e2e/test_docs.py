"""The docs and the examples agree with the programs."""
import json
import os
import re
import subprocess
import sys

from harness import BUILD, PATIENCE, SOURCE, blocks, run

EXAMPLES = SOURCE / "client/examples"


def test_the_reference_is_current():
    assert run("reference").stdout == (SOURCE / "docs/reference.md").read_text(), (
        "run make update-docs")
    assert run("reference", "commands").stdout == (SOURCE / "docs/commands.md").read_text()


def test_every_configuration_key_is_documented():
    page = "".join((SOURCE / f"docs/{name}.md").read_text()
                   for name in ["configuration", "lcdproc", "mqtt"])
    keys = re.findall(r'\{"(\w+)",\s+parse_', (SOURCE / "daemon/config/keys.c").read_text())
    assert len(keys) > 20 and [key for key in keys if f"`{key}`" not in page] == []


def test_every_limit_is_documented():
    page = (SOURCE / "docs/limits.md").read_text()
    limits = re.findall(r"LIMIT_(\w+) = ([\d <]+),", (SOURCE / "daemon/limits.h").read_text())
    assert len(limits) > 20
    for name, value in limits:
        number, _, shift = value.partition("<<")
        amount = int(number) << int(shift or 0)
        row = re.search(rf"\| ([\d,.]+) ?(KiB|MiB)?[^|]*\| `{name}` \|", page)
        assert row, name
        unit = {None: 1, "KiB": 1 << 10, "MiB": 1 << 20}[row.group(2)]
        assert float(row.group(1).replace(",", "")) * unit == amount, name


def test_documented_screens_are_accepted(daemon):
    screens = [json.loads(block) for block in blocks("json")]
    assert len(screens) > 2
    for screen in screens:
        screen.pop("display", None)
        daemon.ok("PUT", "panel/screens/s", screen)


def test_documented_commands_work_on_the_demo(lab):
    demo = lab.demo()
    lab.write("logo.png", demo.ok("GET", "kiosk/frame.png").body)
    (lab.directory / "build").symlink_to(BUILD)
    scripts = [block for block in blocks("sh") if re.match(r"curl|(build/)?vfdctl", block)]
    assert len(scripts) > 2
    for script in scripts:
        result = subprocess.run(
            ["sh", "-ec", 'curl() { command curl -sS --fail-with-body "$@"; }\n'
             + script.replace(":8612", f":{demo.port}")],
            cwd=lab.directory, capture_output=True, timeout=PATIENCE,
            env={**os.environ, "VFD_SOCKET": demo.socket, "no_proxy": "*",
                 "PATH": f"{BUILD}:{os.environ['PATH']}"})
        assert result.returncode == 0, (script, result.stdout[-300:], result.stderr)


def test_the_examples(lab, daemon):
    def example(*command):
        subprocess.run(command, check=True, timeout=PATIENCE, env={
            **os.environ, "VFD_SOCKET": daemon.socket, "VFD_URL": daemon.url, "no_proxy": "*",
            "LD_LIBRARY_PATH": BUILD / ".libs"})

    example(*os.environ.get("CC", "cc").split(), *os.environ.get("VFD_CFLAGS", "").split(),
            EXAMPLES / "counter.c", f"-I{SOURCE}/client", f"-L{BUILD}/.libs", "-lvfd",
            "-o", lab.directory / "counter")
    example(lab.directory / "counter", "door")
    daemon.ok("PUT", "hall/screens/model", "10")
    assert daemon.frame("door") == daemon.frame("hall")
    rpc = daemon.rpc()
    rpc.call("subscribe")
    example(sys.executable, EXAMPLES / "load.py", "panel", "1")
    rpc.event(event="hidden", name="load")
    example("sh", EXAMPLES / "serving.sh", "42", "panel")
    assert daemon.get("panel/screens/serving")["text"] == "Now serving 42"
