"""The loop that runs for as long as Kodi does."""

from __future__ import annotations

import traceback

import xbmc

from . import client, copies, settings
from .messages import Failure, Message, log, notify
from .playback import Playback
from .player import Player, View

ADDON_ID = "service.subproxy"
POLL_TIME = 0.5  # seconds


class Service(xbmc.Monitor):
    def __init__(self) -> None:
        super().__init__()
        self._settings = settings.load()
        self._player = Player()
        self._playback: Playback | None = None
        self._requests: list[str] = []

    def onSettingsChanged(self) -> None:
        self._settings = settings.load()

    def onNotification(self, sender: str, method: str, data: str) -> None:
        """Take NotifyAll(service.subproxy,fix) and NotifyAll(service.subproxy,test)."""
        if sender == ADDON_ID:
            self._requests.append(method)

    def run(self) -> None:
        copies.clear()  # in case Kodi crashed
        log("started")
        last_fault = ""
        while not self.waitForAbort(POLL_TIME):
            try:
                self.step()
            except Exception as error:  # one odd video must not end the service for all that follow
                # The error's own text may quote a URL.
                fault = f"{type(error).__name__}; please report it\n{''.join(traceback.format_tb(error.__traceback__))}"
                if fault != last_fault:
                    log(fault)
                last_fault = fault
        copies.clear()

    def step(self) -> None:
        view = self._player.look()
        if self._playback and not (view and self._playback.continues_in(view)):
            self._playback = None
            copies.clear()
        if view:
            self._playback = self._playback or Playback(self._player, view)
            self._playback.follow(view, self._settings)
        while self._requests:
            self._answer(self._requests.pop(0), view)

    def _answer(self, request: str, view: View | None) -> None:
        try:
            if request == "Other.test":
                client.check(self._settings.address)
                notify(Message.CONNECTED)
            elif request == "Other.fix":
                if not (view and self._playback):
                    raise Failure(Message.NO_SUBTITLE)
                self._playback.fix_now(view, self._settings)
                notify(Message.FIXED)
        except Failure as failure:
            log(str(failure))
            notify(failure.message)
