"""Kodi runs this for RunScript(service.subproxy), and from the list of program add-ons."""

import xbmc

xbmc.executebuiltin("NotifyAll(service.subproxy,fix)")
