"""Unit tests. Importing this package puts a model of Kodi in the place of its modules."""

from . import fake_kodi

fake_kodi.install()
