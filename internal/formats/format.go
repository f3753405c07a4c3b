// Package formats turns a subtitle's text into cues and back.
//
// Cues are go-astisub's Items. The readers and writers are this package's own,
// because astisub's lose text or refuse files that people really have;
// astisub_test.go shows each fault.
//
// A file that keeps its format is not written anew. Its cue texts and times are
// spliced into the source, so all else survives: styles, headers, classes and
// whatever no reader knows of. SubRip is the exception. It holds nothing else,
// and TVs need its numbers and times in perfect form.
package formats

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"time"
)

// Format is a subtitle format, by the name that users give it.
type Format string

// The formats that can be read and written.
const (
	SRT       Format = "srt"
	MicroDVD  Format = "sub"
	SubViewer Format = "subviewer"
	SAMI      Format = "smi"
	WebVTT    Format = "vtt"
	ASS       Format = "ass"
	SSA       Format = "ssa"
	TTML      Format = "ttml"
	JSON      Format = "json" // Jellyfin's TrackEvents
)

// The formats that nothing is converted to. All but STL can stay as they are.
const (
	MPL2     Format = "mpl2"
	TMPlayer Format = "tmplayer"
	SBV      Format = "sbv"
	RealText Format = "realtext"
	STL      Format = "stl"
)

// Writable lists the formats that any other can be converted to.
var Writable = []Format{SRT, MicroDVD, SubViewer, SAMI, WebVTT, ASS, SSA, TTML, JSON}

// spec is all that differs from format to format.
type spec struct {
	title      string
	mediaType  string
	extensions []string // the usual one first
	dialect    *dialect
	read       func(*Document)
	write      func(*writer)
	stamp      func(out []byte, at time.Duration, fps float64) []byte
}

var specs = map[Format]spec{
	SRT:       {"SubRip", "application/x-subrip", []string{".srt", ".subrip"}, &srtDialect, readSRT, writeSRT, clockStamp(2, ',', 3)},
	MicroDVD:  {"MicroDVD", "text/plain", []string{".sub"}, &microDVDDialect, readMicroDVD, writeMicroDVD, frameStamp},
	SubViewer: {"SubViewer", "text/plain", []string{".sub"}, &subViewerDialect, readSubViewer, writeSubViewer, clockStamp(2, '.', 2)},
	SAMI:      {"SAMI", "application/x-sami", []string{".smi", ".sami"}, &samiDialect, readSAMI, writeSAMI, countStamp(time.Millisecond)},
	WebVTT:    {"WebVTT", "text/vtt", []string{".vtt", ".webvtt"}, &vttDialect, readVTT, writeVTT, clockStamp(2, '.', 3)},
	ASS:       {"Advanced SubStation Alpha", "text/x-ssa", []string{".ass"}, &assDialect, readASS, writeASS, clockStamp(1, '.', 2)},
	SSA:       {"SubStation Alpha", "text/x-ssa", []string{".ssa"}, &ssaDialect, readASS, writeSSA, clockStamp(1, '.', 2)},
	TTML:      {"TTML", "application/ttml+xml", []string{".ttml", ".dfxp"}, &ttmlDialect, readTTML, writeTTML, clockStamp(2, '.', 3)},
	JSON:      {"Jellyfin JSON", "application/json", []string{".json"}, &jsonDialect, readJSON, writeJSON, countStamp(tick)},
	MPL2:      {"MPL2", "text/plain", []string{".mpl2", ".mpl"}, &mpl2Dialect, readMPL2, nil, countStamp(time.Second / 10)},
	TMPlayer:  {"TMPlayer", "text/plain", []string{".txt"}, &microDVDDialect, readTMPlayer, nil, clockStamp(2, 0, 0)},
	SBV:       {"SBV", "text/plain", []string{".sbv"}, &sbvDialect, readSubViewer, nil, clockStamp(1, '.', 3)},
	RealText:  {"RealText", "text/vnd.rn-realtext", []string{".rt"}, &samiDialect, readRealText, nil, clockStamp(1, '.', 3)},
	STL:       {"EBU STL", "application/octet-stream", []string{".stl"}, &srtDialect, nil, nil, nil},
}

// Title returns the format's name for people.
func (f Format) Title() string { return specs[f].title }

// MediaType returns the format's Content-Type, without a charset.
func (f Format) MediaType() string { return specs[f].mediaType }

// Extension returns the format's usual file extension, with its dot.
func (f Format) Extension() string { return specs[f].extensions[0] }

// Fits reports whether a file of this format may have the given name.
func (f Format) Fits(name string) bool {
	return slices.Contains(specs[f].extensions, strings.ToLower(path.Ext(name)))
}

// Parse returns the writable format with the given name or extension.
func Parse(name string) (Format, error) {
	bare := strings.ToLower(strings.TrimPrefix(name, "."))
	for _, f := range Writable {
		if bare == string(f) || bare == strings.ToLower(f.Title()) || f.Fits("."+bare) {
			return f, nil
		}
	}
	return "", fmt.Errorf("%q is not a format that can be written; choose one of %s", name, strings.Join(WritableNames(), ", "))
}

// WritableNames returns Writable as strings.
func WritableNames() []string {
	names := make([]string, len(Writable))
	for i, f := range Writable {
		names[i] = string(f)
	}
	return names
}

// HasSubtitleExtension reports whether the name alone suggests a subtitle.
// Extensions that mostly mean something else, such as .txt, do not.
func HasSubtitleExtension(name string) bool {
	for f := range specs {
		if f != JSON && f != TMPlayer && f != STL && f.Fits(name) {
			return true
		}
	}
	return false
}
