"""The docs and the examples agree with the programs."""
import argparse
import configparser
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time

import pytest

from broker import WITH_MQTT, Broker, needs_mqtt
from harness import (A4, BUILD, MISC_FIXED, PAGES, PATIENCE, SOURCE, Sim, blocks, certify,
                     documented_screens, peer, run, section, sign, tool)

EXAMPLES = SOURCE / "client/examples"
SYSTEMD_UNIT = re.compile(r"^\[(Unit|Service|Socket|Install)\]", re.M)
FILE_KEY = re.compile(r"^(\w*file|tls_cert|tls_key|token_credential) *= *(credential:)?(\S+)", re.M)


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
    limits = re.findall(r"LIMIT_(\w+) = ([\d <]+),", "".join(
        (SOURCE / folder / "limits.h").read_text() for folder in ("base", "daemon")))
    assert len(limits) > 20
    for name, value in limits:
        number, _, shift = value.partition("<<")
        amount = int(number) << int(shift or 0)
        row = re.search(rf"\| ([\d,.]+) ?(KiB|MiB)?[^|]*\| `{name}` \|", page)
        assert row, name
        unit = {None: 1, "KiB": 1 << 10, "MiB": 1 << 20}[row.group(2)]
        assert float(row.group(1).replace(",", "")) * unit == amount, name


def test_documented_screens_are_accepted(daemon):
    screens = documented_screens()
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


def configurations(pages=PAGES):
    return [block for block in blocks("ini", pages) if not SYSTEMD_UNIT.search(block)]


def sections(text, kind):
    """The keys of each section of a kind, by its name."""
    ini = configparser.ConfigParser(interpolation=None, strict=False, inline_comment_prefixes=";#")
    ini.read_string(text)
    return {title.partition(" ")[2]: ini[title] for title in ini if title.split()[0] == kind}


def with_missing_sections(text):
    """A fragment, and the ports, displays and clients that it names but leaves out."""
    def absent(keys, *kinds, also=()):
        values = " ".join(re.findall(rf"^(?:{keys}) *=([^;#\n]*)", text, re.M))
        names = {*re.sub(r"@\S*|,", " ", values).split(), *also} - {"all"}
        return sorted(names.difference(*(sections(text, kind) for kind in kinds)))

    text += "".join(section(f"port {name}", device="sim") for name in absent("port", "port"))
    text += "".join(section(f"client {name}") for name in absent("client", "client"))
    text += "".join(sign(name, A4) for name in absent("members|displays", "display", "group",
                                                      also=sections(text, "lcdproc")))
    used = [keys.get("port") for keys in sections(text, "display").values()]
    text += "".join(section(f"display on-{name}", port=name, model=A4)
                    for name in sections(text, "port") if name not in used)
    return text if sections(text, "display") else text + sign("door", A4)


def with_files(lab, text):
    """The configuration, with each file that it names made in the lab."""
    def supply(match):
        key, credential, name = match.groups("")
        path = lab.write(os.path.basename(name), f"secret-{os.path.basename(name)}\n")
        if key == "file":
            shutil.copy(MISC_FIXED / "6x13.pcf.gz", path)
        elif re.search("cert|key|ca_", key):
            shutil.copy(lab.directory / ("pair.key" if "key" in key else "pair.pem"), path)
        return f"{key} = {credential}{path.name}"
    return FILE_KEY.sub(supply, text)


@pytest.mark.skipif(not (WITH_MQTT and peer("certtool") and MISC_FIXED),
                    reason="needs gnutls-bin, xfonts-base, and a vfdd built with libmosquitto")
def test_documented_configurations_are_good(lab):
    """A check opens no device and listens on no port."""
    assert configurations()
    certify(lab, "pair", "tls_www_server\nsigning_key")
    for example in configurations():
        path = lab.write("vfdd.conf", with_files(lab, with_missing_sections(example)))
        result = run("vfdd", "--check", "-c", path,
                     env={**os.environ, "CREDENTIALS_DIRECTORY": str(lab.directory)})
        assert result.returncode == 0, result.stderr + path.read_text()


def commands(program, block):
    """The lines of an example that run a program, as their words."""
    lines = [line for line in block.replace("\\\n", " ").splitlines()
             if re.search(rf"^[^#]*\b{program} +-", line)]
    found = [shlex.split(line.removeprefix("$ ").rstrip(" &"), comments=True) for line in lines]
    for words in found:
        assert os.path.basename(words[0]) == program, f"cannot run {shlex.join(words)} by itself"
    return found


def message(words):
    """What a mosquitto_pub sends. Other options are refused, as one could name another broker."""
    parser = argparse.ArgumentParser("mosquitto_pub", add_help=False)
    for option in "tmfhpqV":
        parser.add_argument(f"-{option}")
    for option in "rn":
        parser.add_argument(f"-{option}", action="store_true")
    parser.add_argument("-D", nargs=3, action="append")
    return parser.parse_args(words[1:])


def emulated_node(lab, broker, text):
    """The daemon, prefix and node of a configuration, with its displays emulated."""
    mqtt = sections(text, "mqtt")[""]
    prefix, node = mqtt.get("prefix", "vfdd"), mqtt["node"]
    daemon = lab.daemon(
        "".join(sign(name, keys["model"]) for name, keys in sections(text, "display").items())
        + "".join(section(f"group {name}", **keys)
                  for name, keys in sections(text, "group").items())
        + broker.section(prefix=prefix, node=node))
    broker.holds(lambda retained: retained.get(f"{prefix}/{node}/availability") == "online")
    return daemon, prefix, node


def eventually(test, what):
    deadline = time.monotonic() + PATIENCE
    while not test():
        assert time.monotonic() < deadline, what


def publish_and_watch(lab, broker, text, examples):
    daemon, prefix, node = emulated_node(lab, broker, text)
    displays = list(sections(text, "display"))

    def looks():
        return [(daemon.frame(name), *map(daemon.get(name).get, ["brightness", "power", "mode"]))
                for name in displays]

    for words in examples:
        sent, before = message(words), looks()
        if sent.f:
            assert "/" not in sent.f, words
            lab.write(sent.f, daemon.ok("GET", f"{displays[0]}/frame.png").body)
        tool(*words, "-q", 1, *broker.address, cwd=lab.directory)
        # Messages are handled in order, so this one's error comes after any of the example's.
        broker.publish(f"{prefix}/{node}/nowhere/set", "{}", retain=False)
        error = json.loads(broker.next(f"{prefix}/{node}/error"))
        assert error["topic"].endswith("/nowhere/set"), error
        eventually(lambda: looks() != before, f"no display was changed by {words}")

        if sent.m:
            fields = json.loads(sent.m) if sent.m.startswith("{") else {"text": sent.m}
            target, kind = sent.t.removeprefix(f"{prefix}/").split("/")[1:3]
            found = ([daemon.get(name) for name in displays] if kind == "set" else
                     [item["screen"] for client in ["@mqtt", "@mqtt-fleet", "@mqtt-notify"]
                      for item in daemon.get(f"{target}/screens?client={client}")["screens"]])
            assert any(fields.items() <= item.items() for item in found), words
        eventually(lambda: all(daemon.frame(name, "glass") == daemon.frame(name)
                               for name in displays), f"the glass does not follow {words}")
    daemon.stop()


@needs_mqtt
def test_documented_messages_change_the_display(lab):
    """Each page's go in order to the node that it configures, or else to the manual's first."""
    pages = {page: examples for page in PAGES
             if (examples := commands("mosquitto_pub", "".join(blocks(pages=[page]))))}
    assert pages
    for page, examples in pages.items():
        text = next(text for text in configurations([page, *PAGES]) if sections(text, "mqtt"))
        broker = Broker(lab)
        broker.start()
        publish_and_watch(lab, broker, with_missing_sections(text), examples)
        broker.stop()


def emulate(lab, words):
    """Runs a vfdsim with its files in the lab, and sees it draw."""
    options, paths = [], {}
    rest = iter(part for word in words[1:] for part in word.split("=", 1))
    for word in rest:
        if word in ["--pty", "--socket", "--replay", "--pbm"]:
            paths[word] = lab.directory / os.path.basename(next(rest))
        else:
            options.append(word)
    if "--pbm" in paths:
        options += ["--pbm", paths["--pbm"]]
    if "--replay" in paths:
        assert paths["--replay"].exists(), f"the example does not make the input of {words}"
        result = run("vfdsim", *options, "--json", "--replay", paths["--replay"])
        assert result.returncode == 0, (words, result.stdout, result.stderr)
        assert "#" in json.loads(result.stdout)["units"][0]["picture"], words
    else:
        via = "--pty" if "--pty" in paths else "--socket"
        sim = Sim(paths[via], options[options.index("--model") + 1], *options, via=via)
        lab.processes.append(sim)
        assert sim.link.is_char_device() if via == "--pty" else sim.link.is_socket()
        assert sim.stop() == 0, words
    if "--pbm" in paths:
        assert paths["--pbm"].read_text().startswith("P1")


def test_documented_emulators_run(lab):
    examples = [block for block in blocks() if commands("vfdsim", block)]
    assert examples
    for block in examples:
        for line in re.findall(r"^printf '[^']*' *> *\w[\w.]*$", block, re.M):
            tool("sh", "-c", line, cwd=lab.directory)
        for words in commands("vfdsim", block):
            emulate(lab, words)


def test_the_examples(lab, daemon):
    def example(*command):
        subprocess.run(command, check=True, timeout=PATIENCE, env={
            **os.environ, "VFD_SOCKET": daemon.socket, "VFD_URL": daemon.url, "no_proxy": "*",
            "LD_LIBRARY_PATH": BUILD / ".libs"})

    # A library with sanitizers in it needs them in the program too.
    compiler = re.findall(r"^(?:CC|SANITIZERS) = (.*)", (BUILD / "Makefile").read_text(), re.M)
    example(*" ".join(compiler).split(), EXAMPLES / "counter.c", f"-I{SOURCE}/client",
            f"-L{BUILD}/.libs", "-lvfd", "-o", lab.directory / "counter")
    example(lab.directory / "counter", "door")
    daemon.ok("PUT", "hall/screens/model", "10")
    assert daemon.frame("door") == daemon.frame("hall")
    rpc = daemon.rpc()
    rpc.call("subscribe")
    example(sys.executable, EXAMPLES / "load.py", "panel", "1")
    rpc.event(event="hidden", name="load")
    example("sh", EXAMPLES / "serving.sh", "42", "panel")
    assert daemon.get("panel/screens/serving")["text"] == "Now serving 42"
