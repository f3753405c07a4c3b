"""Enough of Kodi to run the add-on. The Go test TestRealKodi checks the same against the real one."""

import io
import json
import sys
import time
from types import SimpleNamespace

LANGUAGES = {"fa": "per", "per": "per", "persian": "per", "en": "eng", "eng": "eng", "hi": "hin", "hin": "hin"}


class Kodi:
    def reset(self):
        self.files = {}  # in the order in which a folder lists them
        self.modified = {}
        self.listed = []
        self.custom_folder = ""
        self.settings = {"automatic": True, "profile": "marked", "address": "127.0.0.1"}
        self.log = []
        self.notices = []
        self.json_rpc_works = True
        self.disk_full = False
        self.play("")

    def play(self, video, *tracks, handed_over=()):
        """Tracks are (language, name). The first is selected."""
        self.video, self.tracks, self.handed_over = video, list(tracks), handed_over
        self.selected = 0 if tracks else None
        self.visible = True
        self.downloading = False
        self.added = {}

    def add(self, path, track):
        if path not in self.added:
            self.added[path] = len(self.tracks)
            self.tracks.append(track)
        self.selected, self.visible = self.added[path], True


kodi = Kodi()


class Player:
    def isPlayingVideo(self):
        return bool(kodi.video)

    def getPlayingFile(self):
        return kodi.video

    def getPlayingItem(self):
        properties = {f"subtitle:{n}": path for n, path in enumerate(kodi.handed_over, 1)}
        return SimpleNamespace(getProperty=lambda key: properties.get(key, ""))

    def getAvailableSubtitleStreams(self):
        return [language or name for language, name in kodi.tracks]

    def getSubtitles(self):
        return "" if kodi.selected is None else self.getAvailableSubtitleStreams()[kodi.selected]

    def setSubtitleStream(self, number):
        kodi.selected, kodi.visible = number, True

    def setSubtitles(self, path):
        words = path.rpartition("/")[2].split(".")[:-1]
        language = next((LANGUAGES[word] for word in words if word in LANGUAGES), "")
        name = [word for word in words if word not in LANGUAGES and word != "forced"]
        kodi.add(path, (language, " ".join([*name, "(External)"])))


class File(io.BytesIO):
    def __init__(self, path, mode="r"):
        super().__init__(kodi.files.get(path, b""))
        self.path = path

    def readBytes(self, count=-1):
        return bytearray(self.read(count))

    def size(self):
        return len(self.getvalue())

    def write(self, data):
        kodi.files[self.path] = b"" if kodi.disk_full else bytes(data)
        return not kodi.disk_full


def execute_json_rpc(request):
    if not kodi.json_rpc_works:
        return '{"error": {"code": -32100}}'
    tracks = [{"index": n, "language": language, "name": name} for n, (language, name) in enumerate(kodi.tracks)]
    current = {} if kodi.selected is None else tracks[kodi.selected]
    return json.dumps({"result": {"subtitles": tracks, "currentsubtitle": current}})


def listdir(path):
    kodi.listed.append(path)
    folder = path.partition("|")[0]
    inside = [name[len(folder):].replace("\\", "/").partition("/") for name in kodi.files if name.startswith(folder)]
    folders = dict.fromkeys(name for name, slash, _ in inside if slash)
    return list(folders), [name for name, slash, _ in inside if not slash]


def rmdir(folder, force):
    kodi.files = {path: data for path, data in kodi.files.items() if not path.startswith(folder)}


def install():
    sys.modules["xbmc"] = SimpleNamespace(
        ISO_639_2=1, LOGINFO=1, Monitor=object, Player=Player, executeJSONRPC=execute_json_rpc,
        convertLanguage=lambda word, standard: LANGUAGES.get(word.lower(), ""),
        getCondVisibility=lambda condition: kodi.downloading if "subtitlesearch" in condition else kodi.visible,
        getLocalizedString={21602: "(External)"}.get,
        log=lambda text, level: kodi.log.append(text),
        sleep=lambda milliseconds: None,
    )
    sys.modules["xbmcaddon"] = SimpleNamespace(Addon=lambda: SimpleNamespace(
        getAddonInfo=str, getLocalizedString=int, getSettingBool=kodi.settings.get, getSettingString=kodi.settings.get,
    ))
    sys.modules["xbmcgui"] = SimpleNamespace(Dialog=lambda: SimpleNamespace(
        notification=lambda heading, text, icon, sound: kodi.notices.append(text),
    ))
    sys.modules["xbmcvfs"] = SimpleNamespace(
        File=File, listdir=listdir, rmdir=rmdir,
        Stat=lambda path: SimpleNamespace(st_mtime=lambda: kodi.modified.get(path, time.time())),
        exists=lambda path: path in kodi.files,
        mkdirs=lambda path: False,
        translatePath=lambda path: kodi.custom_folder,
    )
