import os
import threading
import unittest
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest import mock

from resources.lib import client
from resources.lib.messages import Failure, Message

FIXED = {"X-Subproxy": "marked", "X-Subproxy-Habit": "ltr", "X-Subproxy-Output-Format": "srt"}


def without(name):
    return {key: value for key, value in FIXED.items() if key != name}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.asked = self.path, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, headers, body = self.server.reply
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST

    def log_message(self, *arguments):
        pass


class ClientTest(unittest.TestCase):
    def setUp(self):
        self.server = HTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, args=[0.01]).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)

    def convert(self, *reply):
        self.server.reply = reply
        return client.convert(self.address, "marked", "ژ&a.srt", b"\xd3 typed")

    def test_convert_goes_past_any_web_proxy(self):
        with mock.patch.dict(os.environ, http_proxy="http://127.0.0.1:1", no_proxy=""):
            fixed = self.convert(200, {**FIXED, "X-Subproxy-Language": "fa"}, b"fixed")
        self.assertEqual(fixed, (b"fixed", "srt", "fa"))
        self.assertEqual(
            self.server.asked, ("/subproxy/api/v1/convert?profile=marked&name=%DA%98%26a.srt", b"\xd3 typed")
        )

    def test_the_extension_is_one_that_kodi_knows(self):
        fixed = self.convert(200, {**FIXED, "X-Subproxy-Output-Format": "mpl2"}, b"fixed")
        self.assertEqual(fixed.extension, "txt")

    def test_a_format_that_kodi_cannot_show_is_asked_for_as_subrip(self):
        self.convert(200, {**FIXED, "X-Subproxy-Output-Format": "subviewer"}, b"fixed")
        self.assertTrue(self.server.asked[0].endswith("&to=srt"))

    def test_replies_that_fix_nothing(self):
        for reply, message, worth_another_try in [
            ((200, without("X-Subproxy"), b"same"), Message.NEEDS_NO_FIX, False),
            ((200, without("X-Subproxy-Habit"), b"French, recoded"), Message.NEEDS_NO_FIX, False),
            ((200, FIXED, b"\xd3 typed"), Message.NEEDS_NO_FIX, False),
            ((422, {}, b'{"error": "it has no cues"}'), Message.UNREADABLE, False),
            ((413, {}, b"<html>"), Message.UNREADABLE, False),
            ((403, {}, b""), Message.NOT_ALLOWED, True),
            ((404, {}, b""), Message.NOT_SUBPROXY, True),
            ((200, {}, b"<html>"), Message.NOT_SUBPROXY, True),
            ((502, {}, b""), Message.NO_ANSWER, True),
            ((200, {**FIXED, "Content-Length": 99}, b"cut off"), Message.NO_ANSWER, True),
        ]:
            with self.subTest(reply):
                with self.assertRaises(Failure) as caught:
                    self.convert(*reply)
                self.assertEqual(caught.exception.message, message)
                self.assertEqual(isinstance(caught.exception, client.Unreachable), worth_another_try)

    def test_subproxys_reason_is_kept(self):
        with self.assertRaisesRegex(Failure, "it has no cues"):
            self.convert(422, {}, b'{"error": "it has no cues"}')

    def test_check(self):
        self.server.reply = 200, {}, b"ok\n"
        client.check(f"http://{self.address}/media/subproxy/")
        self.assertEqual(self.server.asked[0], "/media/subproxy/healthz")

        self.server.reply = 200, {}, b"<html>"
        with self.assertRaisesRegex(client.Unreachable, "not subproxy"):
            client.check(self.address)


class AddressTest(unittest.TestCase):
    def test_good(self):
        for address, endpoint in {
            " nas ": (False, "nas", 8097, ""),
            "nas:9000": (False, "nas", 9000, ""),
            "[::1]": (False, "::1", 8097, ""),
            "http://nas": (False, "nas", 80, ""),
            "http://nas:8097/subproxy/#token": (False, "nas", 8097, ""),
            "HTTPS://nas/media/": (True, "nas", 443, "/media"),
        }.items():
            with self.subTest(address):
                self.assertEqual(client.parse_address(address), endpoint)

    def test_bad(self):
        for address in ["", "http://", "smb://nas", "nas:port", "nas:99999", "my nas", "[::1", "http://me:word@nas"]:
            with self.subTest(address), self.assertRaisesRegex(client.Unreachable, "^bad address$"):
                client.parse_address(address)
