package formats

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/asticode/go-astisub"
)

// DefaultFPS is assumed for MicroDVD that states no frame rate.
const DefaultFPS = 23.976

// A Document is a subtitle file that has been read.
//
// Each Item has at least one line. A LineItem's InlineStyle says whether it is
// italic, bold or underlined, and its Style holds the source's own tags, for a
// file that keeps its format. Both are shared: replace them, never change them.
// To change a cue's text where codes typeset it, give its Item new Lines.
type Document struct {
	astisub.Subtitles
	Format Format
	// FPS converts frames to times and back. It is zero if nothing stated it.
	FPS float64

	source   string  // with LF line ends
	places   []place // by Item.Index
	clocks   []clock
	shift    time.Duration
	untagged bool
	parser   parser
	items    slab[astisub.Item]
	warnings []string
	unsaid   int // warnings past mostWarnings
}

// span is a range of the source.
type span struct{ start, end int32 }

func spanOf(start, end int) span { return span{int32(start), int32(end)} }

// place is where a cue stands in the source, and what astisub's model has no room for.
type place struct {
	whole    span // all that goes if the cue does
	text     span
	settings span           // SubRip's coordinates
	track    string         // SAMI's class
	first    *astisub.Line  // as read, to tell a cue that is untouched
	tail     *astisub.Style // codes after the last word
}

// clock is a time that is written in the source.
type clock struct {
	span
	at time.Duration
	// stale clocks are always written anew, after prefix.
	stale  bool
	prefix string
	// length is not zero if the source gives the time from at-length to at.
	length time.Duration
}

func (c clock) shifted(shift time.Duration) time.Duration {
	if c.length != 0 {
		return min(c.length, c.at+shift)
	}
	return c.at + shift
}

// Read finds the format of text and reads its cues. A broken cue is mended or
// left out with a warning; only text that is no subtitle at all is an error.
// If fps is not zero, it overrides the frame rate that the file states.
func Read(text string, fps float64) (*Document, error) {
	text = softenSpaces(normalize(text))
	format, err := sniff(text)
	if err != nil {
		return nil, err
	}
	d := newDocument(format, text, fps)
	specs[format].read(d)
	return d, nil
}

func newDocument(format Format, source string, fps float64) *Document {
	d := &Document{Format: format, FPS: fps, source: source}
	d.parser.dialect = specs[format].dialect
	return d
}

// expect makes room for about so many cues.
func (d *Document) expect(cues int) {
	cues = min(cues, 1<<16)
	d.Items, d.places = slices.Grow(d.Items, cues), slices.Grow(d.places, cues)
}

// addCue adds a cue with the given marked-up text, and returns nil if it shows nothing.
func (d *Document) addCue(start, end time.Duration, text string, at place, base appearance) *astisub.Item {
	cue := d.parser.parse(text, base)
	if len(cue.lines) == 0 {
		return nil
	}
	item := &d.items.take(1)[0]
	*item = astisub.Item{
		Index: len(d.places), StartAt: start, EndAt: end,
		Lines: cue.lines, Style: cue.lead, InlineStyle: positionStyles[cue.position],
	}
	at.first, at.tail = &cue.lines[0], cue.tail
	d.Items, d.places = append(d.Items, item), append(d.places, at)
	return item
}

func (d *Document) text(s span) string { return d.source[s.start:s.end] }

// Track names the language track of a cue. Only SAMI has more than one.
func (d *Document) Track(item *astisub.Item) string { return d.places[item.Index].track }

const mostWarnings = 20

func (d *Document) warn(message string) {
	if len(d.warnings) < mostWarnings {
		d.warnings = append(d.warnings, message)
	} else {
		d.unsaid++
	}
}

// warnAt warns of the line that holds the given offset of the source.
func (d *Document) warnAt(offset int, message string) {
	if len(d.warnings) < mostWarnings {
		message = fmt.Sprintf("line %d: %s", 1+strings.Count(d.source[:offset], "\n"), message)
	}
	d.warn(message)
}

// Warnings tells what had to be mended, guessed or left out so far.
func (d *Document) Warnings() []string {
	if d.unsaid > 0 {
		return append(slices.Clip(d.warnings), fmt.Sprintf("and %d more", d.unsaid))
	}
	return d.warnings
}

// Shift moves every cue by offset. Cues that end up before the film's start
// are kept, at time zero; astisub's Add would delete them.
func (d *Document) Shift(offset time.Duration) {
	d.shift += offset
	d.ApplyLinearCorrection(0, offset, time.Hour, time.Hour+offset)
}

// DropRepeats removes each cue that has the text and times of an earlier one,
// and returns how many went. If the file is to keep its format, repeats that
// serve a purpose there stay: ASS layers, and SAMI's languages.
func (d *Document) DropRepeats(keepsFormat bool) int {
	ascending := true
	for i := 1; i < len(d.Items) && ascending; i++ {
		ascending = d.Items[i-1].StartAt < d.Items[i].StartAt
	}
	if ascending || keepsFormat && d.Format == SAMI {
		return 0
	}
	type key struct {
		start, end time.Duration
		text       string
	}
	seen := make(map[key]struct{}, len(d.Items))
	before := len(d.Items)
	d.Items = slices.DeleteFunc(d.Items, func(item *astisub.Item) bool {
		k := key{start: item.StartAt, end: item.EndAt}
		if keepsFormat && d.IsTypeset() {
			k.text = d.text(d.places[item.Index].whole)
		} else {
			lines := make([]string, len(item.Lines))
			for i, line := range item.Lines {
				lines[i] = line.String()
			}
			k.text = strings.Join(lines, "\n")
		}
		_, repeated := seen[k]
		seen[k] = struct{}{}
		return repeated
	})
	return before - len(d.Items)
}

// IsTypeset reports whether the format's codes draw and place things, rather than only style words.
func (d *Document) IsTypeset() bool { return d.Format == ASS || d.Format == SSA }
