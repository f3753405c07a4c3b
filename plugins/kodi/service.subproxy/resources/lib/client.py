"""subproxy's HTTP API."""

from __future__ import annotations

import http.client
import json
from contextlib import closing
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from .messages import Failure, Message

DEFAULT_PORT = 8097
# In seconds. At shutdown Kodi gives a service five.
TIMEOUT = 4.0
# The formats that Kodi can show. It lists others, such as SubViewer, but draws nothing.
EXTENSIONS = {
    "srt": "srt", "sub": "sub", "smi": "smi", "vtt": "vtt", "ass": "ass", "ssa": "ssa",
    "mpl2": "txt", "tmplayer": "txt",
}


class Fixed(NamedTuple):
    data: bytes
    extension: str
    language: str  # empty if the text does not tell


class Unreachable(Failure):
    """The fault is not the subtitle's, so another try may work."""


class Endpoint(NamedTuple):
    secure: bool
    host: str
    port: int
    prefix: str


def parse_address(address: str) -> Endpoint:
    """Read a URL, the address of subproxy's page, or a bare host, which is less to type on a remote."""
    address = address.strip()
    bare = "://" not in address
    try:
        url = urlsplit("http://" + address if bare else address)
        port = url.port
    except ValueError:
        raise Unreachable(Message.BAD_ADDRESS) from None
    if url.scheme not in ("http", "https") or not url.hostname or url.username or " " in address:
        raise Unreachable(Message.BAD_ADDRESS)
    secure = url.scheme == "https"
    prefix = url.path.rstrip("/")
    if prefix.endswith("/subproxy"):
        prefix = prefix[:-len("/subproxy")]
    return Endpoint(secure, url.hostname, port or (DEFAULT_PORT if bare else 443 if secure else 80), prefix)


def check(address: str) -> None:
    """Raise Unreachable unless subproxy answers."""
    response, body = _request(address, "GET", "healthz")
    if response.status != HTTPStatus.OK or body.strip() != b"ok":
        raise _unexpected(response.status)


def convert(address: str, profile: str, name: str, data: bytes) -> Fixed:
    """Return the fixed subtitle, in its own format if Kodi can show that. If there is none, the Failure says why."""
    query = {"profile": profile, "name": name}
    fixed = _convert(address, query, data)
    return fixed if fixed.extension else _convert(address, {**query, "to": "srt"}, data)


def _convert(address: str, query: dict[str, str], data: bytes) -> Fixed:
    response, body = _request(address, "POST", "api/v1/convert?" + urlencode(query, errors="replace"), data)
    if response.status in (HTTPStatus.REQUEST_ENTITY_TOO_LARGE, HTTPStatus.UNPROCESSABLE_ENTITY):
        raise Failure(Message.UNREADABLE, _reason(body))
    output_format = response.getheader("X-Subproxy-Output-Format", "")
    if response.status != HTTPStatus.OK or not output_format:
        raise _unexpected(response.status)
    changed, right_to_left = response.getheader("X-Subproxy"), response.getheader("X-Subproxy-Habit")
    if not (changed and right_to_left) or body == data:
        raise Failure(Message.NEEDS_NO_FIX)
    return Fixed(body, EXTENSIONS.get(output_format, ""), response.getheader("X-Subproxy-Language", ""))


def _request(
    address: str, method: str, route: str, data: bytes | None = None
) -> tuple[http.client.HTTPResponse, bytes]:
    # Not urllib: it would send the request to any web proxy that the system names.
    endpoint = parse_address(address)
    connect = http.client.HTTPSConnection if endpoint.secure else http.client.HTTPConnection
    try:
        with closing(connect(endpoint.host, endpoint.port, timeout=TIMEOUT)) as connection:
            connection.request(method, f"{endpoint.prefix}/subproxy/{route}", data)
            response = connection.getresponse()
            return response, response.read()
    except (http.client.InvalidURL, UnicodeError):
        raise Unreachable(Message.BAD_ADDRESS) from None
    except OSError as error:
        raise Unreachable(Message.NO_ANSWER, str(error)) from None
    except http.client.HTTPException as error:
        raise Unreachable(Message.NO_ANSWER, type(error).__name__) from None


def _unexpected(status: int) -> Unreachable:
    if status == HTTPStatus.FORBIDDEN:
        return Unreachable(Message.NOT_ALLOWED)
    # A 5xx is most likely a web server in front of a subproxy that is down.
    return Unreachable(Message.NO_ANSWER if status >= 500 else Message.NOT_SUBPROXY, f"status {status}")


def _reason(body: bytes) -> str:
    try:
        return str(json.loads(body)["error"])
    except (ValueError, KeyError, TypeError):
        return ""
