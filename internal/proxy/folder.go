package proxy

import (
	"cmp"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"
)

// folder serves the files under a path. Nothing outside it can be reached, not
// even through a link, and neither can hidden files, where settings and keys live.
type folder string

// Open gets a clean, rooted name from net/http.
func (f folder) Open(name string) (http.File, error) {
	if strings.Contains(name, "/.") || strings.Contains(name, `\.`) {
		return nil, fs.ErrNotExist
	}
	// Opened anew each time, so that a disk can be unplugged and come back.
	root, err := os.OpenRoot(string(f))
	if err != nil {
		return nil, err
	}
	defer root.Close()
	name = cmp.Or(strings.TrimPrefix(name, "/"), ".")
	if info, err := root.Stat(name); err != nil || !info.IsDir() && !info.Mode().IsRegular() {
		return nil, fs.ErrNotExist
	}
	file, err := root.Open(name)
	if err != nil {
		return nil, err
	}
	return visibleFiles{file}, nil
}

// visibleFiles leaves hidden files out of a listing.
type visibleFiles struct{ http.File }

func (v visibleFiles) Readdir(count int) ([]fs.FileInfo, error) {
	entries, err := v.File.Readdir(count)
	return slices.DeleteFunc(entries, func(entry fs.FileInfo) bool { return entry.Name()[0] == '.' }), err
}
