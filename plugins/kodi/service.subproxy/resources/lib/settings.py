"""The values in resources/settings.xml."""

from typing import NamedTuple

import xbmcaddon


class Settings(NamedTuple):
    automatic: bool
    profile: str
    address: str


def load() -> Settings:
    addon = xbmcaddon.Addon()
    return Settings(
        automatic=addon.getSettingBool("automatic"),
        profile=addon.getSettingString("profile"),
        address=addon.getSettingString("address"),
    )
