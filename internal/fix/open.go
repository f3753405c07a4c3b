package fix

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"subproxy/internal/charset"
	"subproxy/internal/formats"
	"subproxy/internal/shaping"
)

// HeadSize is how much of a file Identify looks at.
const HeadSize = formats.HeadSize

// ErrNotSubtitle is wrapped by the errors that say what a file is instead.
var ErrNotSubtitle = formats.ErrNotSubtitle

// Identify says what a file is if its first bytes show that it cannot be a text
// subtitle, and returns nil otherwise.
func Identify(head []byte) error {
	if charset.IsWide(head[:min(len(head), HeadSize)]) {
		return nil
	}
	return formats.Identify(head)
}

// Read reads a whole subtitle of about the given size, which may be -1. It
// refuses a video or an oversized file without reading it all.
func Read(in io.Reader, size int64) ([]byte, error) {
	var all bytes.Buffer
	if _, err := all.ReadFrom(io.LimitReader(in, HeadSize)); err != nil {
		return nil, err
	}
	if err := Identify(all.Bytes()); err != nil {
		return nil, err
	}
	if size <= MaxSize {
		all.Grow(int(max(size, 0)) + bytes.MinRead)
		if _, err := all.ReadFrom(io.LimitReader(in, int64(MaxSize+1-all.Len()))); err != nil {
			return nil, err
		}
	}
	if size > MaxSize || all.Len() > MaxSize {
		return nil, ErrTooLarge
	}
	return all.Bytes(), nil
}

// file is a subtitle that has been read and surveyed.
type file struct {
	Report
	doc      *formats.Document
	repaired bool
	// sources tells how each language track was written.
	sources map[string]shaping.Source
}

func (f *file) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

func (f *file) report() Report {
	report := f.Report
	report.Cues, report.Warnings = len(f.doc.Items), append(report.Warnings, f.doc.Warnings()...)
	return report
}

func (r *recipe) open(data []byte) (*file, error) {
	if err := Identify(data); err != nil {
		return nil, err
	}
	if len(data) > MaxSize {
		return nil, ErrTooLarge
	}
	f := &file{}
	var err error
	if formats.IsSTL(data) {
		f.doc, err = formats.ReadSTL(data)
	} else {
		err = r.readText(f, data)
	}
	if err != nil {
		return nil, err
	}
	f.Format = f.doc.Format
	r.survey(f)
	return f, nil
}

func (r *recipe) readText(f *file, data []byte) error {
	decoded, err := charset.Decode(data, r.fromEncoding)
	if err != nil {
		// Whether it is a subtitle at all is the more useful thing to know.
		if _, readErr := formats.Read(string(bytes.ToValidUTF8(data, nil)), 0); errors.Is(readErr, ErrNotSubtitle) {
			return readErr
		}
		return fmt.Errorf("%w; name it with --from-encoding, such as windows-1256 for Persian or windows-1252 for French", err)
	}
	f.Encoding, f.Warnings = decoded.Encoding.String(), decoded.Warnings
	text, undone := charset.Repair(formats.UnescapeJSON(decoded.Text))
	for _, misreading := range undone {
		f.repaired = true
		f.warn("repaired garbled text: %s", misreading)
	}
	f.doc, err = formats.Read(text, r.fps)
	return err
}

var habits = map[shaping.Order]string{shaping.Logical: "rtl", shaping.Swapped: "ltr", shaping.Screen: "screen"}

// survey finds each track's language and habit, and reports those of the track
// with the most right-to-left text.
func (r *recipe) survey(f *file) {
	const (
		mostTracks = 32 // the rest share one survey
		sampled    = 7  // one cue in so many, once the verdict is plain
	)
	surveys := map[string]*shaping.Survey{"": {}}
	main := ""
	var line shaping.Line
	for i, item := range f.doc.Items {
		track := f.doc.Track(item)
		if surveys[track] == nil {
			if len(surveys) < mostTracks {
				surveys[track] = &shaping.Survey{}
			} else {
				track = ""
			}
		}
		survey := surveys[track]
		if i%sampled != 0 && survey.IsSettled() {
			continue
		}
		for _, l := range item.Lines {
			line = appendLine(line[:0], l, 0)
			survey.Add(line)
		}
		if track != main && survey.RTLLines > surveys[main].RTLLines {
			main = track
		}
	}

	f.sources = make(map[string]shaping.Source, len(surveys))
	for track, survey := range surveys {
		source := survey.Source()
		if r.language != "" {
			source.Language = r.language
		}
		if r.typed != nil {
			source.Order, source.Forced = *r.typed, true
		}
		f.sources[track] = source
	}
	f.Language = string(f.sources[main].Language)
	switch survey := surveys[main]; {
	case survey.RTLLines == 0:
	case 2*survey.MarkedLines > survey.RTLLines:
		f.Habit = habits[shaping.Logical]
	default:
		f.Habit = habits[f.sources[main].Order]
	}
}

func (f *file) sourceOf(track string) shaping.Source {
	if source, ok := f.sources[track]; ok {
		return source
	}
	return f.sources[""]
}

// HasSubtitleExtension reports whether a name alone suggests a subtitle.
func HasSubtitleExtension(name string) bool { return formats.HasSubtitleExtension(name) }
