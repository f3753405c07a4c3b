package main

import (
	"archive/zip"
	"bytes"
	"crypto/md5"
	"encoding/json"
	"fmt"
	"net/url"
	"time"
)

const assembly = "Jellyfin.Plugin.Subproxy"

// A serverLine is a series of Jellyfin releases that one build serves.
type serverLine struct {
	name      string
	framework string
	// abi is the oldest server that may load the build. There is no newest.
	abi string
	// revision is the last of the version's four numbers. A server takes the
	// highest version that it may load, so a newer line needs a higher one.
	revision int
}

var serverLines = []serverLine{
	{"12", "net10.0", "12.0.0.0", 12},
	{"10.11", "net9.0", "10.11.0.0", 10},
}

// A listing is what meta.json and the manifest both say about the plugin.
type listing struct {
	GUID        string `json:"guid"`
	Name        string `json:"name"`
	Overview    string `json:"overview"`
	Description string `json:"description"`
	Owner       string `json:"owner"`
	Category    string `json:"category"`
}

var plugin = listing{
	GUID:        "649236fd-2677-459f-93ac-652085645e63",
	Name:        "subproxy",
	Overview:    "Fixes Persian and other right-to-left subtitles for each TV.",
	Description: "Hands each subtitle to the subproxy program, which must be running, and serves it in the form that the screen needs.",
	Owner:       "The subproxy authors",
	Category:    "Subtitles",
}

// A stamp is what they both say about one build.
type stamp struct {
	Version   string `json:"version"`
	TargetABI string `json:"targetAbi"`
	Timestamp string `json:"timestamp"`
	Changelog string `json:"changelog"`
}

// A release is one version of the plugin, for one line of servers.
type release struct {
	serverLine
	version string
	time    time.Time
	zip     []byte
}

type file struct {
	name string
	data []byte
}

func (r release) fileName() string {
	return fmt.Sprintf("subproxy_%s_jellyfin-%s.zip", r.version, r.name)
}

func (r release) stamp() stamp {
	return stamp{r.version, r.abi, r.time.UTC().Format(time.RFC3339), "For Jellyfin " + r.name + "."}
}

// archive returns the zip. Its files are at the top, since Jellyfin makes the folder.
func (r release) archive(dll []byte) ([]byte, error) {
	meta := indented(struct {
		listing
		stamp
		Status     string   `json:"status"`
		Assemblies []string `json:"assemblies"`
	}{plugin, r.stamp(), "Active", []string{assembly + ".dll"}})

	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, f := range []file{{assembly + ".dll", dll}, {"meta.json", meta}} {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: r.time}
		header.SetMode(0o644)
		w, err := archive.CreateHeader(header)
		if err == nil {
			_, err = w.Write(f.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return packed.Bytes(), err
}

// manifest returns the file that Jellyfin takes as a plugin repository.
func manifest(releases []release, base *url.URL) []byte {
	type download struct {
		stamp
		SourceURL string `json:"sourceUrl"`
		Checksum  string `json:"checksum"` // Jellyfin knows only MD5
	}
	entry := struct {
		listing
		Versions []download `json:"versions"`
	}{listing: plugin}
	for _, r := range releases {
		entry.Versions = append(entry.Versions, download{r.stamp(), base.JoinPath(r.fileName()).String(), fmt.Sprintf("%x", md5.Sum(r.zip))})
	}
	return indented([]any{entry})
}

func indented(value any) []byte {
	data, _ := json.MarshalIndent(value, "", "  ") // strings always can be
	return append(data, '\n')
}
