"""Which subtitle a video was last watched with.

Kodi remembers that itself, as a track's number. But our copy is gone at the next
playback, and Kodi would then go back to its default, which may be another language.
"""

from __future__ import annotations

import hashlib
import json

import xbmcvfs

from .player import Track

FOLDER = "special://profile/addon_data/service.subproxy/"
PATH = FOLDER + "choices.json"
LIMIT = 200  # videos


def recall(video: str, tracks: tuple[Track, ...]) -> Track | None:
    """Return the track whose copy was last shown, if it is still there."""
    chosen = _load().get(_key(video))
    if chosen is None or chosen in tracks:
        return chosen
    moved = [track for track in tracks if track._replace(number=chosen.number) == chosen]
    return moved[0] if len(moved) == 1 else None


def remember(video: str, track: Track | None) -> None:
    """None hands the choice back to Kodi."""
    choices = _load()
    if choices.pop(_key(video), None) == track:
        return
    if track:
        choices[_key(video)] = track
    xbmcvfs.mkdirs(FOLDER)
    with xbmcvfs.File(PATH, "w") as file:
        file.write(bytearray(json.dumps(dict(list(choices.items())[-LIMIT:])), "ascii"))


def _load() -> dict[str, Track]:
    if not xbmcvfs.exists(PATH):
        return {}
    try:
        with xbmcvfs.File(PATH) as file:
            return {key: Track(*fields) for key, fields in json.loads(file.readBytes()).items()}
    except (ValueError, TypeError, AttributeError):  # damaged, as by a power cut
        return {}


def _key(video: str) -> str:
    # The path may hold a password.
    return hashlib.sha256(video.encode(errors="replace")).hexdigest()[:16]
