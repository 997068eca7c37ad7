"""An HTTP relay before a real service, which fails in the ways that a network does."""

import threading
import time
from contextlib import suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Relay:
    """It also serves as a forward proxy, which takes every host to be the service.

    Each request meets the first of `faults`, and then `otherwise`: `pass`, `drop` (never
    delivered), `lose` (delivered, with no answer), `trickle`, or a status and its headers.
    """

    def __init__(self, service, *faults, otherwise="pass"):
        self.faults, self.otherwise = list(faults), otherwise
        self.seen, self.delivered = [], []
        self.service, self.is_over = service, threading.Event()

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.relay = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *error):
        self.is_over.set()
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        relay, body = self.server.relay, self.rfile.read(int(self.headers["Content-Length"] or 0))
        fault = relay.faults.pop(0) if relay.faults else relay.otherwise
        relay.seen.append(self.path)
        with suppress(OSError):
            if fault == "trickle":
                self.wfile.write(b"HTTP/1.0 200 OK\r\nPadding: ")
                while not relay.is_over.is_set():
                    self.wfile.write(b".")
                    time.sleep(0.01)
            elif isinstance(fault, tuple):
                self._answer(*fault, b"")
            elif fault != "drop":
                status, headers, content = self._deliver(relay, body)
                if fault != "lose":
                    self._answer(status, headers, content)

    do_GET = do_POST  # noqa: N815

    def _deliver(self, relay, body):
        target = urlsplit(self.path)._replace(scheme="", netloc="").geturl()
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        connection = HTTPConnection("127.0.0.1", relay.service.port)
        try:
            connection.request(self.command, target, body or None, headers)
            response = connection.getresponse()
            answer = response.status, dict(response.getheaders()), response.read()
        finally:
            connection.close()
        relay.delivered.append(body)
        return answer

    def _answer(self, status, headers, content):
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *said):
        pass
