package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/asticode/go-astisub"
)

// WriteOptions are what a writer cannot tell from the cues.
type WriteOptions struct {
	Format Format
	// CRLF ends lines as Windows does.
	CRLF bool
	// Language is the ISO 639 code that SAMI and TTML declare. It may be empty.
	Language string
	// Encoding is the name that an XML declaration gives. Empty means UTF-8.
	Encoding string
}

// CanWrite reports whether the document can be written in the given format.
func (d *Document) CanWrite(f Format) bool {
	return specs[f].write != nil || f == d.Format && f != STL
}

// Write returns the document as UTF-8, in a format that CanWrite accepts. Times
// before the film's start become zero.
func (d *Document) Write(options WriteOptions) []byte {
	w := &writer{doc: d, WriteOptions: options, spec: specs[options.Format], native: options.Format == d.Format}
	d.Items = slices.DeleteFunc(d.Items, func(item *astisub.Item) bool { return len(item.Lines) == 0 })
	w.out = make([]byte, 0, w.estimate())
	if w.native {
		w.dialect = d.parser.dialect
	} else {
		d.Order() // ASS and SAMI files need not be in order, but TVs read on from the top
	}
	w.warnOfTimes()
	if w.native && d.Format != SRT {
		w.splice()
	} else {
		w.write(w)
	}
	if options.CRLF {
		return withCRLF(w.out)
	}
	return w.out
}

type writer struct {
	WriteOptions
	spec
	doc *Document
	// native says that the format stays, and with it the source's own tags.
	native bool
	out    []byte

	codesWritten map[*astisub.Style]bool
}

// estimate is enough room for most results, with their line ends and a byte-order mark.
func (w *writer) estimate() int {
	size := 256
	for _, item := range w.doc.Items {
		size += 44 + textSize(item)
	}
	return size
}

func textSize(item *astisub.Item) (size int) {
	for _, line := range item.Lines {
		for _, run := range line.Items {
			size += len(run.Text) + 2
		}
	}
	return size
}

func (w *writer) warnOfTimes() {
	d := w.doc
	if framed := d.Format == MicroDVD || w.Format == MicroDVD; framed && d.FPS == 0 && (!w.native || d.shift != 0) {
		d.warn(fmt.Sprintf("no frame rate is stated, so %v is assumed; if the times drift, give the video's with --fps", DefaultFPS))
	}
	early := 0
	for _, item := range d.Items {
		if item.StartAt < 0 && item.EndAt <= 0 {
			early++
		}
	}
	if early > 0 {
		d.warn(fmt.Sprintf("cues that end before the film starts (%d) are kept at time zero, where they do not show", early))
	}
}

func (w *writer) add(texts ...string) {
	for _, text := range texts {
		w.out = append(w.out, text...)
	}
}

func (w *writer) addTime(at time.Duration) {
	w.out = w.stamp(w.out, min(max(at, 0), latest), cmp.Or(w.doc.FPS, DefaultFPS))
}

// addTimes writes a cue's start and end with the given text around them.
func (w *writer) addTimes(before string, item *astisub.Item, between, after string) {
	w.add(before)
	w.addTime(item.StartAt)
	w.add(between)
	w.addTime(item.EndAt)
	w.add(after)
}

// splice writes the source with new cue texts and times, and without the cues that went.
func (w *writer) splice() {
	type edit struct {
		span
		item  *astisub.Item
		clock *clock
	}
	d := w.doc
	edits := make([]edit, len(d.places))
	for i, p := range d.places {
		edits[i].span = p.whole
	}
	for _, item := range d.Items {
		edits[item.Index] = edit{span: d.places[item.Index].text, item: item}
	}
	for i, c := range d.clocks {
		if c.stale || c.at < 0 || d.shift != 0 {
			edits = append(edits, edit{span: c.span, clock: &d.clocks[i]})
		}
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(a.start, b.start) })

	w.out = slices.Grow(w.out, len(d.source))
	copied := w.redeclareEncoding()
	for _, e := range edits {
		if e.start < copied { // inside a cue that went
			copied = max(copied, e.end)
			continue
		}
		w.add(d.source[copied:e.start])
		copied = e.end
		if e.clock != nil {
			w.add(e.clock.prefix)
			w.addTime(e.clock.shifted(d.shift))
		} else if e.item != nil {
			w.addCueText(e.item)
		}
	}
	w.add(d.source[copied:])
}

// redeclareEncoding writes the source up to the end of the encoding that its XML
// declaration names, corrected, and returns how much of the source that was.
func (w *writer) redeclareEncoding() int32 {
	declaration, _, _ := strings.Cut(w.doc.source, "?>")
	if w.Format != TTML || !strings.HasPrefix(strings.TrimSpace(declaration), "<?xml") || strings.Count(declaration, "<") > 1 {
		return 0
	}
	name, at := tag{attrs: declaration}.attrAt("encoding")
	if name == "" || strings.EqualFold(name, w.encoding()) {
		return 0
	}
	w.add(declaration[:at], w.encoding())
	return int32(at + len(name))
}

func (w *writer) encoding() string { return cmp.Or(w.Encoding, "utf-8") }

// withCRLF widens line ends, in place if there is room.
func withCRLF(text []byte) []byte {
	extra := bytes.Count(text, []byte("\n"))
	out := slices.Grow(text, extra)[:len(text)+extra]
	rest := out[extra:]
	copy(rest, text)
	for at := 0; extra > 0; extra-- {
		n := bytes.IndexByte(rest, '\n')
		at += copy(out[at:], rest[:n])
		out[at], out[at+1], at, rest = '\r', '\n', at+2, rest[n+1:]
	}
	return out
}
