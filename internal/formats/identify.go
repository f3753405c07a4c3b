package formats

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// ErrNotSubtitle is wrapped by the errors that say what a file is instead.
var ErrNotSubtitle = errors.New("not a text subtitle")

// HeadSize is how much of a file Identify looks at.
const HeadSize = 512

// ErrPictures is wrapped as well for VobSub and PGS.
var ErrPictures = errors.New("its subtitles are pictures, which need no fix")

const (
	unpack = "; unpack it first"
	video  = "it is a video; a subtitle inside it has to be extracted first"
)

func notSubtitle(what string) error { return fmt.Errorf("%w: %s", ErrNotSubtitle, what) }

func pictures(what string) error { return fmt.Errorf("%w; %w", notSubtitle(what), ErrPictures) }

// Identify says what a file is if its first bytes show that it cannot be a
// text subtitle, and returns nil otherwise. Do not ask it about UTF-16 or UTF-32.
func Identify(head []byte) error {
	head = head[:min(len(head), HeadSize)]
	for _, kind := range [...]struct{ magic, what string }{
		{"7z\xBC\xAF", "it is a 7z archive" + unpack},
		{"Rar!\x1A", "it is a RAR archive" + unpack},
		{"PK\x03\x04", "it is a zip archive" + unpack},
		{"PK\x05\x06", "it is an empty zip archive"},
		{"\x1F\x8B", "it is a gzip archive" + unpack},
		{"\x1A\x45\xDF\xA3", video},
		{"%PDF-", "it is a PDF document"},
	} {
		if bytes.HasPrefix(head, []byte(kind.magic)) {
			return notSubtitle(kind.what)
		}
	}
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < '\x1A' {
			controls++
		}
	}
	const packet = 188 // of an MPEG transport stream
	padding := len(head) - len(bytes.TrimRight(head, "\x00"))
	switch kind, _, _ := strings.Cut(http.DetectContentType(head), "/"); {
	case controls == 0, IsSTL(head):
		return nil
	case bytes.HasPrefix(head, []byte("\x00\x00\x01\xBA")):
		return pictures("it is VobSub (or an MPEG video)")
	case bytes.HasPrefix(head, []byte("PG")):
		return pictures("it is a Blu-ray subtitle (PGS)")
	case kind == "video", len(head) >= 8 && string(head[4:8]) == "ftyp",
		len(head) > 2*packet && head[0] == 'G' && head[packet] == 'G' && head[2*packet] == 'G':
		return notSubtitle(video)
	case kind == "image":
		return notSubtitle("it is a picture")
	case kind == "audio":
		return notSubtitle("it is sound")
	case controls-padding > 2+len(head)/64, padding == len(head):
		return notSubtitle("it is binary data")
	}
	return nil
}
