"""Kodi runs this from start-up to shutdown."""

from resources.lib.service import Service

Service().run()
