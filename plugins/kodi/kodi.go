// Package kodi holds the Kodi add-on, which is written in Python, and packs it.
package kodi

import (
	"archive/zip"
	"embed"
	"encoding/xml"
	"fmt"
	"io"
	"io/fs"
	"time"
)

// ID is the add-on's name in Kodi, and that of its folder.
const ID = "service.subproxy"

// A folder is embedded without the names that begin with an underscore. That
// keeps __pycache__ out, but each __init__.py has to be asked for.
//
//go:embed service.subproxy service.subproxy/resources/__init__.py service.subproxy/resources/lib/__init__.py
var files embed.FS

// ZipName returns the name that Kodi's repositories give the zip: ID-VERSION.zip.
func ZipName() (string, error) {
	data, err := files.ReadFile(ID + "/addon.xml")
	if err != nil {
		return "", err
	}
	var addon struct {
		Version string `xml:"version,attr"`
	}
	if err := xml.Unmarshal(data, &addon); err != nil {
		return "", fmt.Errorf("addon.xml: %w", err)
	}
	return ID + "-" + addon.Version + ".zip", nil
}

// WriteZip writes the zip that Kodi installs. The same source gives the same bytes.
func WriteZip(w io.Writer) error {
	archive := zip.NewWriter(w)
	err := fs.WalkDir(files, ID, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
		if entry.IsDir() {
			header.Name += "/"
			header.SetMode(fs.ModeDir | 0o755)
			_, err := archive.CreateHeader(header)
			return err
		}
		header.SetMode(0o644)
		data, err := files.ReadFile(name)
		if err != nil {
			return err
		}
		file, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		_, err = file.Write(data)
		return err
	})
	if err != nil {
		return err
	}
	return archive.Close()
}
