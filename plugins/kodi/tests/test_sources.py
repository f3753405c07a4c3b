import unittest
from unittest import mock

from resources.lib import sources
from resources.lib.messages import Failure
from resources.lib.player import Track

from .fake_kodi import File, kodi

PERSIAN, ENGLISH = ("per", ""), ("eng", "")


def numbered(*labels):
    return tuple(Track(number, *label) for number, label in enumerate(labels))


def put(*paths):
    kodi.files.update(dict.fromkeys(paths, b"text"))


class SourcesTest(unittest.TestCase):
    def setUp(self):
        kodi.reset()

    def paths(self, *labels, video="/f/Film.mkv", handed_over=()):
        tracks = numbered(*labels)
        self.sources = sources.Sources(video, list(handed_over), tracks)
        return [self.sources.path(track) for track in tracks]

    def last_path(self, *labels):
        tracks = numbered(*labels)
        self.sources.update(tracks, [])
        return self.sources.path(tracks[-1])

    def test_tracks_that_look_alike_go_by_order(self):
        kodi.custom_folder = "/all/"
        put("/all/Film.fa.srt", "/f/Subs/Film.fa.srt", "/f/Film.fa.sub", "/f/Film.en.srt", "/f/Film.fa.ass")
        put("/f/Extras/Film.fa.srt", "/f/fa.srt", "/f/Film.fa.jpg")
        self.assertEqual(
            self.paths(PERSIAN, ENGLISH, PERSIAN, PERSIAN, PERSIAN),
            ["/f/Film.fa.sub", "/f/Film.en.srt", "/f/Film.fa.ass", "/f/Subs/Film.fa.srt", "/all/Film.fa.srt"],
        )

    def test_a_file_too_few_or_too_many_is_doubt(self):
        put("/f/Film.fa.srt", "/f/Film.zip")
        self.assertEqual(self.paths(PERSIAN, PERSIAN), [None, None])
        put("/f/Film.fa.ass")
        self.assertEqual(self.paths(PERSIAN), [None])

    def test_vobsub_is_one_track(self):
        put("/f/Film.fa.sub", "/f/Film.fa.idx", "/f/Film.fa.srt")
        self.assertEqual(self.paths(PERSIAN, PERSIAN), ["/f/Film.fa.idx", "/f/Film.fa.srt"])

    def test_windows_folders(self):
        put("D:\\f\\subtitles\\Film.fa.srt")
        self.assertEqual(self.paths(PERSIAN, video="D:\\f\\Film.mkv"), ["D:\\f\\subtitles\\Film.fa.srt"])

    def test_a_web_folder_keeps_kodis_options(self):
        put("http://nas/Subs/Film.fa.srt")
        self.assertEqual(self.paths(PERSIAN, video="http://nas/Film.mkv|A=b"), ["http://nas/Subs/Film.fa.srt|A=b"])

    def test_the_server_of_a_stream_is_not_asked_for_folders(self):
        url = "http://nas/3/Stream.srt?api_key=secret"
        found = self.paths(("", "Stream"), ("per", "", True), video="http://nas/video", handed_over=[url])
        self.assertEqual(found, [url, None])
        self.assertEqual(self.paths(("per", None), video="http://nas/video"), [None])
        self.assertEqual(kodi.listed, [])

    def test_each_language_of_a_sami_file(self):
        files = ["/f/Film.smi", "special://temp/subtitle.Persian.0.smi"]
        put(*files, "special://temp/subtitle.Persian.1.smi")
        self.assertEqual(self.paths(("", ""), ("per", "subtitle 0")), files)

    def test_a_download_is_not_taken_for_the_file_that_was_there(self):
        put("/f/Film.fa.ass")
        self.paths(PERSIAN)
        kodi.files = {"/f/Film.fa.srt": b"text", **kodi.files}
        self.assertEqual(self.last_path(PERSIAN, PERSIAN), "/f/Film.fa.srt")
        self.assertEqual(self.last_path(PERSIAN), "/f/Film.fa.ass")

    def test_an_old_download_is_ignored(self):
        self.paths(video="http://nas/Film.mkv")
        put("special://temp/Film.fa.srt", "special://temp/Film.fa.ass")
        kodi.modified["special://temp/Film.fa.srt"] = 0
        self.assertEqual(self.last_path(PERSIAN), "special://temp/Film.fa.ass")

    def test_a_file_that_the_viewer_browsed_to(self):
        put("/f/fa.srt", "/f/Other.Release.fa.srt")
        self.paths()
        self.assertIsNone(self.last_path(PERSIAN))
        self.assertEqual(self.last_path(PERSIAN, ("per", "Other Release")), "/f/Other.Release.fa.srt")

    def test_a_track_that_takes_anothers_number_does_not_get_its_file(self):
        put("/f/Film.fa.srt")
        self.paths(PERSIAN)
        self.assertIsNone(self.last_path(ENGLISH))


class ReadTest(unittest.TestCase):
    def setUp(self):
        kodi.reset()

    def test_every_byte(self):
        kodi.files["a.srt"] = bytes(range(256)) * 5000
        self.assertEqual(sources.read("a.srt"), kodi.files["a.srt"])

    def test_refusals(self):
        kodi.files.update({"a.sup": b"PG", "huge.srt": bytes(sources.MAX_SIZE + 1)})
        for path, reason in {"a.sup": "pictures", "huge.srt": "32 MiB", "missing.srt": "after 0 bytes"}.items():
            with self.subTest(path), self.assertRaisesRegex(Failure, reason):
                sources.read(path)

    def test_half_a_file_is_not_passed_off_as_the_whole(self):
        put("a.srt")
        with mock.patch.object(File, "size", return_value=8), self.assertRaisesRegex(Failure, "after 4 bytes"):
            sources.read("a.srt")
