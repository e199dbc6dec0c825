"""A stand-in for the Hugging Face hub, on this machine."""

import hashlib
import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

REVISION = "0123456789abcdef" * 2 + "01234567"
BASE = "Systran/faster-whisper-base"
TOY_MODEL = {
    "config.json": b"{}",
    "tokenizer.json": b"{}",
    "vocabulary.txt": b"a\n",
    "model.bin": bytes(range(250)) * 16_000,
    "README.md": b"Not needed.",
}


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class Hub(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.models = {BASE: TOY_MODEL}
        self.requests = []
        self.damages = False
        self.flowing = threading.Event()
        """While it is clear, model.bin hangs halfway."""
        self.flowing.set()


@contextmanager
def running_hub():
    with Hub() as hub:
        threading.Thread(target=hub.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield hub
        finally:
            hub.flowing.set()
            hub.shutdown()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        hub, path = self.server, urlsplit(self.path).path
        hub.requests.append(path)
        owner, model, *rest = [*path.removeprefix("/api/models").split("/")[1:], ""]
        repository, name = f"{owner}/{model}", rest[2] if rest[:1] == ["resolve"] else None
        if repository not in hub.models:
            self._begin(404, b"", {"X-Error-Code": "RepoNotFound"})
            return
        files = hub.models[repository]
        listing = _tree(files) if rest[0] == "tree" else _listing(repository, files)
        body = files[name] if name else json.dumps(listing).encode()
        self._begin(200, body, {"X-Repo-Commit": REVISION, "ETag": f'"{hashlib.sha256(body).hexdigest()}"'})
        if self.command == "GET":
            with suppress(ConnectionError):
                self._send(body, is_weights=name == "model.bin")

    do_HEAD = do_GET

    def _begin(self, status, body, headers):
        self.send_response(status)
        for header in {"Content-Length": str(len(body)), **headers}.items():
            self.send_header(*header)
        self.end_headers()

    def _send(self, body, is_weights):
        first, second = body[: len(body) // 2], body[len(body) // 2 :]
        self.wfile.write(first)
        if is_weights:
            self.server.flowing.wait()
        self.wfile.write(second[::-1] if is_weights and self.server.damages else second)

    def log_message(self, *_):
        pass


def _listing(repository, files):
    siblings = [{"rfilename": name, "size": len(body)} for name, body in files.items()]
    for file in siblings:
        if file["rfilename"] == "model.bin":
            checksum = hashlib.sha256(files["model.bin"]).hexdigest()
            file["lfs"] = {"sha256": checksum, "size": file["size"], "pointerSize": 134}
    return {"id": repository, "sha": REVISION, "siblings": siblings}


def _tree(files):
    return [
        {"type": "file", "path": name, "size": len(body), "oid": hashlib.sha1(body).hexdigest()}
        for name, body in files.items()
    ]
