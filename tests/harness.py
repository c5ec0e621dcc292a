"""Real processes on ptys, sockets and loopback ports of their own."""
import http.client
import json
import os
import pathlib
import queue
import re
import shutil
import signal
import socket
import subprocess
import textwrap
import threading

SOURCE = pathlib.Path(__file__).resolve().parent.parent
BUILD = pathlib.Path(os.environ.get("VFD_BUILD", SOURCE / "build")).resolve()
PEERS = pathlib.Path(os.environ.get("VFD_PEERS", BUILD / "peers")).resolve()
SHARED = SOURCE.parent / "shared"
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]

# Only a hang meets this.
PATIENCE = int(os.environ.get("VFD_PATIENCE", 40))

A4, A7, K612 = "GU128x32D-K610A4", "GU112x16G-K610A7", "GU128x8T-K612C5"
F7806, G7806 = "GU128x32F-7806AC", "GU280x16G-7806A"
MODELS = [F7806, G7806, A4, A7, K612]


def section(kind, **keys):
    return f"[{kind}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def sign(name, model, device="sim", **keys):
    """A display on a port of its own."""
    return (section(f"port {name}", device=device, **{"refresh": 0, **keys})
            + section(f"display {name}", port=name, model=model))


STANDARD = (section("port chain", device="sim", baud=19200, refresh=0)
            + section("display door", port="chain", model=K612, address=1)
            + section("display hall", port="chain", model=K612, address=2)
            + section("group banner", members="door@0,0 hall@128,0")
            + sign("panel", A4, baud=38400))


def blocks(language=None, pages=PAGES):
    """The docs' examples, in one language or in all."""
    fenced = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.M | re.S)
    return [textwrap.dedent(block) for page in pages
            for kind, block in fenced.findall(page.read_text()) if language in (kind, None)]


def documented_screens():
    """An example may be a screen file, with an array of them."""
    examples = [json.loads(block) for block in blocks("json")]
    return [screen for example in examples
            for screen in (example if isinstance(example, list) else [example])]


def peer(program):
    """The path of another project's program, as bootstrap unpacked it or as installed, or None."""
    return shutil.which(program, path=f"{PEERS}/bin:{os.environ['PATH']}:/usr/local/sbin:/usr/sbin")


def peer_file(pattern):
    """The same for a file that comes with one, such as usr/lib/*/lcdproc."""
    return next((path for root in [PEERS / "root", pathlib.Path("/")]
                 for path in root.glob(pattern)), None)


MISC_FIXED = (font := peer_file("usr/share/fonts/X11/misc/6x13.pcf.gz")) and font.parent


def run(program, *args, **options):
    return subprocess.run([BUILD / program, *map(str, args)], capture_output=True,
                          timeout=PATIENCE, **{"text": True, **options})


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def tool(*command, **options):
    subprocess.run(list(map(str, command)), check=True, timeout=PATIENCE, capture_output=True,
                   **options)


def certify(lab, name, template, issuer=None):
    key, cert = lab.directory / f"{name}.key", lab.directory / f"{name}.pem"
    tool("certtool", "--generate-privkey", "--key-type", "ecdsa", "--outfile", key)
    how = ["--generate-certificate", "--load-ca-certificate", lab.directory / f"{issuer}.pem",
           "--load-ca-privkey", lab.directory / f"{issuer}.key"]
    tool("certtool", *(how if issuer else ["--generate-self-signed"]), "--load-privkey", key,
         "--outfile", cert, "--template",
         lab.write("template", f"cn = {name}\nexpiration_days = 2\n{template}\n"))


class Process:
    """A child, and the lines that it prints."""

    def __init__(self, *command, **options):
        self.process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE,
                                        stderr=subprocess.STDOUT, text=True, errors="replace",
                                        **{"stdin": subprocess.DEVNULL, **options})
        self.lines = []
        self.fresh = queue.Queue()
        self.reader = threading.Thread(target=self.read, daemon=True)
        self.reader.start()
        self.stopped = False

    def read(self):
        for line in self.process.stdout:
            self.lines.append(line)
            self.fresh.put(line)
        self.fresh.put(None)

    def until(self, wanted):
        """The first new line that matches a pattern, or the first true result of a function."""
        test = wanted if callable(wanted) else re.compile(wanted).search
        while True:
            try:
                line = self.fresh.get(timeout=PATIENCE)
            except queue.Empty:
                line = None
            assert line is not None, f"no {wanted} in:\n" + "".join(self.lines[-12:])[-6000:]
            if found := test(line):
                return found

    def stop(self, how=signal.SIGTERM):
        self.stopped = True
        self.process.send_signal(how)
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        self.reader.join()
        self.process.stdout.close()
        if self.process.stdin:
            self.process.stdin.close()
        return self.process.returncode


class Sim(Process):
    def __init__(self, link, model, *options, via="--pty"):
        super().__init__(BUILD / "vfdsim", "--model", model, via, link, "--json", "--control",
                         *options, stdin=subprocess.PIPE)
        self.link = link
        self.state = self.until(lambda line: json.loads(line))

    def wait(self, test):
        def check(line):
            self.state = json.loads(line)
            return test(self.state)
        if not test(self.state):
            self.until(check)
        return self.state

    def control(self, line):
        """Returns when it has been obeyed."""
        count = self.state["controls"]
        print(line, file=self.process.stdin, flush=True)
        self.wait(lambda state: state["controls"] > count)

    def shows(self, picture, unit=0):
        return self.wait(lambda state: state["units"][unit]["picture"] == picture)


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def error(self):
        return self.status, self.json["error"]["code"], self.json["error"]["path"]

    @property
    def message(self):
        return self.json["error"]["message"]


class Rpc:
    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(PATIENCE)
        self.socket.connect(str(path))
        self.file = self.socket.makefile("rb")
        self.events = []

    def send(self, method, id=1, **params):
        message = {"jsonrpc": "2.0", "id": id, "method": method, "params": params}
        self.socket.sendall(json.dumps(message).encode() + b"\n")

    def receive(self):
        return json.loads(self.file.readline())

    def ask(self, method, **params):
        self.send(method, **params)
        while "method" in (message := self.receive()):
            self.events.append(message["params"])
        return message

    def call(self, method, **params):
        reply = self.ask(method, **params)
        assert "result" in reply, reply
        return reply["result"]

    def event(self, **wanted):
        while True:
            event = self.events.pop(0) if self.events else self.receive()["params"]
            if wanted.items() <= event.items():
                return event

    def close(self):
        self.file.close()
        self.socket.close()


class Daemon(Process):
    def __init__(self, lab, *arguments, program=None, **options):
        super().__init__(program or BUILD / "vfdd", *arguments, **options)
        self.lab = lab
        lab.processes.append(self)
        self.url, port = self.until(r"(https?://[\d.]+:(\d+))/").groups()
        self.port = int(port)
        self.socket = self.until(r"socket at (.*)").group(1)
        self.until("ready")
        self.headers = {}

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def http(self, verb, path, body=None, **headers):
        """A path with no leading slash is below /v1/displays."""
        if isinstance(body, (dict, list)):
            body = json.dumps(body)
        connection = self.connect()
        connection.request(verb, path if path.startswith("/") else "/v1/displays/" + path,
                           body.encode() if isinstance(body, str) else body,
                           {**self.headers, **{k.replace("_", "-"): v for k, v in headers.items()}})
        reply = Reply(connection.getresponse())
        connection.close()
        return reply

    def ok(self, verb, path, body=None, **headers):
        reply = self.http(verb, path, body, **headers)
        assert reply.status == 200, reply.body
        return reply

    def get(self, path):
        return self.ok("GET", path).json

    def frame(self, display, source="composed"):
        return self.ok("GET", f"{display}/frame.txt?source={source}").body.decode()

    def stack(self, display):
        return [screen["name"] for screen in self.get(display)["stack"]]

    def curl(self, path, *options, **how):
        return subprocess.run(["curl", "-sS", "--noproxy", "*", "--fail-with-body", *options,
                               f"{self.url}/v1/displays/{path}"], check=True, timeout=PATIENCE,
                              capture_output=True, **how).stdout

    def ctl(self, *args, **options):
        result = run("vfdctl", "-s", self.socket, *args, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def rpc(self):
        self.lab.connections.append(Rpc(self.socket))
        return self.lab.connections[-1]

    def reload(self):
        self.process.send_signal(signal.SIGHUP)
        return self.until(r"reload(ed| refused).*").group(0)

    def stop(self, how=signal.SIGTERM):
        status = super().stop(how)
        # A sanitizer's report changes the status, leaks included.
        assert status == (-how if how == signal.SIGKILL else 0), "".join(self.lines[-60:])
        return status


class Lab:
    def __init__(self, directory):
        self.directory = directory
        self.processes = []
        self.connections = []
        self.path = directory / "vfdd.conf"
        self.state = directory / "state/state.json"

    def write(self, name, content):
        path = self.directory / name
        path.parent.mkdir(exist_ok=True)
        if isinstance(content, (dict, list)):
            content = json.dumps(content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def configure(self, text, **keys):
        daemon = {"http": "127.0.0.1:0", "socket": "vfdd.sock", "state": "state",
                  "misc_fixed": MISC_FIXED or "off", **keys}
        return self.write("vfdd.conf", section("daemon", **daemon) + text)

    def daemon(self, text=None, how=None, **keys):
        if text is not None:
            self.configure(text, **keys)
        return Daemon(self, "-c", self.path, **(how or {}))

    def demo(self):
        return Daemon(self, "--demo", "--http", "127.0.0.1:0",
                      env={**os.environ, "XDG_RUNTIME_DIR": str(self.directory)})

    def sim(self, name, model, *options, **how):
        self.processes.append(Sim(self.directory / name, model, *options, **how))
        return self.processes[-1]

    def spawn(self, *command, **options):
        self.processes.append(Process(*command, **options))
        return self.processes[-1]

    def close(self):
        failures = []
        for process in reversed(self.processes):
            try:
                if not process.stopped:
                    process.stop()
            except AssertionError as failure:
                failures.append(failure)
        for connection in self.connections:
            connection.close()
        assert not failures, failures[0]
