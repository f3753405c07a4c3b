<?xml version="1.0" encoding="UTF-8"?>
<addon id="plugin.video.standin" name="Stand-in" version="1.0.0" provider-name="The subproxy authors">
  <requires>
    <import addon="xbmc.python" version="3.0.1"/>
  </requires>
  <extension point="xbmc.python.pluginsource" library="main.py">
    <provides>video</provides>
  </extension>
  <extension point="xbmc.subtitle.module" library="main.py"/>
  <extension point="xbmc.addon.metadata">
    <platform>all</platform>
  </extension>
</addon>
