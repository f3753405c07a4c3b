"""Kodi's player, as far as subtitles go."""

from __future__ import annotations

import itertools
import json
from typing import NamedTuple

import xbmc

EXTERNAL_LABEL = 21602  # Kodi's own string "(External)", which ends the name of every track from a file
SUBTITLES_QUERY = json.dumps({
    "jsonrpc": "2.0", "id": 1, "method": "Player.GetProperties",
    "params": {"playerid": 1, "properties": ["subtitles", "currentsubtitle"]},
})


class Track(NamedTuple):
    number: int
    language: str
    name: str | None  # without "(External)"; None if Kodi does not tell
    embedded: bool = False  # known to be inside the video


class View(NamedTuple):
    """The player at one moment."""

    playback: int  # counts up, so that a replay differs from the playback before it
    video: str
    tracks: tuple[Track, ...]
    selected: Track | None
    visible: bool
    downloading: bool


class Player(xbmc.Player):
    """Kodi has no callback for subtitles, so the service looks at them again and again."""

    def __init__(self) -> None:
        super().__init__()
        self._playback = 0
        self._ready = self.isPlayingVideo()

    def onPlayBackStarted(self) -> None:
        self._ready = False  # the tracks are not all listed yet

    def onAVStarted(self) -> None:
        self._playback += 1
        self._ready = True

    def look(self) -> View | None:
        """Return None unless a video plays."""
        xbmc.sleep(1)  # Kodi delivers callbacks only while a script sleeps
        if not self._ready or not self.isPlayingVideo():
            return None
        try:
            tracks, selected = _ask_json_rpc() or self._ask_player()
            return View(
                self._playback, self.getPlayingFile(), tracks, selected,
                visible=xbmc.getCondVisibility("VideoPlayer.SubtitlesEnabled"),
                downloading=xbmc.getCondVisibility("Window.IsActive(subtitlesearch)"),
            )
        except RuntimeError:  # it has just stopped
            return None

    def handed_over(self) -> list[str]:
        """Return the subtitles that a plugin or a UPnP server passed along with the video."""
        try:
            item = self.getPlayingItem()
        except RuntimeError:
            return []
        return list(itertools.takewhile(bool, (item.getProperty(f"subtitle:{n}") for n in itertools.count(1))))

    def _ask_player(self) -> tuple[tuple[Track, ...], Track | None]:
        """Make do with one label for each track: its language, or else its name."""
        labels = self.getAvailableSubtitleStreams()
        tracks = tuple(
            _track(number, "", label) if label.endswith(_external_label()) else Track(number, label, None)
            for number, label in enumerate(labels)
        )
        label = self.getSubtitles()
        return tracks, tracks[labels.index(label)] if labels.count(label) == 1 else None


def _ask_json_rpc() -> tuple[tuple[Track, ...], Track | None] | None:
    """Return None if Kodi refuses, as it does when a remote app has put the video in the music playlist."""
    result = json.loads(xbmc.executeJSONRPC(SUBTITLES_QUERY)).get("result")
    if result is None:
        return None
    tracks = tuple(_track(track["index"], track["language"], track["name"]) for track in result["subtitles"])
    number = (result["currentsubtitle"] or {}).get("index")
    return tracks, next((track for track in tracks if track.number == number), None)


def _track(number: int, language: str, name: str) -> Track:
    own_name, external, _ = name.rpartition(_external_label())
    return Track(number, language, own_name.strip() if external else name, embedded=not external)


def _external_label() -> str:
    return xbmc.getLocalizedString(EXTERNAL_LABEL)
