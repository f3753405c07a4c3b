"""What the add-on tells the viewer, and the log."""

from enum import Enum

import xbmc
import xbmcaddon
import xbmcgui


class Message(Enum):
    """The values are numbers in strings.po."""

    FIXED = 30100
    NO_SUBTITLE = 30101
    EMBEDDED = 30102
    UNKNOWN_FILE = 30103
    UNREADABLE = 30104
    NEEDS_NO_FIX = 30105
    NOT_SAVED = 30106
    NOT_LOADED = 30107
    INTERRUPTED = 30108

    CONNECTED = 30110
    NO_ANSWER = 30111
    BAD_ADDRESS = 30112
    NOT_SUBPROXY = 30113
    NOT_ALLOWED = 30114


class Failure(Exception):
    """Why a subtitle stays as it is. The detail is logged, so it never holds a path or a URL."""

    def __init__(self, message: Message, detail: str = "") -> None:
        words = message.name.lower().replace("_", " ")
        super().__init__(f"{words}: {detail}" if detail else words)
        self.message = message


def notify(message: Message) -> None:
    """Show a silent notice in the corner of the screen."""
    addon = xbmcaddon.Addon()
    log(f"notice: {message.name}")
    text = addon.getLocalizedString(message.value)
    xbmcgui.Dialog().notification(addon.getAddonInfo("name"), text, addon.getAddonInfo("icon"), sound=False)


def log(text: str) -> None:
    """Write to Kodi's log. People post theirs in forums, and URLs hold keys: name tracks by number."""
    xbmc.log(f"service.subproxy: {text}", xbmc.LOGINFO)
