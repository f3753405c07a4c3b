package proxy

import (
	"cmp"
	"io/fs"
	"net/http"
	"os"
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
	return file, nil
}
