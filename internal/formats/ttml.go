package formats

import (
	"cmp"
	"html"
	"strconv"
	"strings"
	"time"

	"github.com/asticode/go-astisub"
)

// ttmlScope is what an element passes on to those inside it.
type ttmlScope struct {
	appearance
	begin, end time.Duration // end is zero until an element gives one
	timed      bool
	preserve   bool // xml:space
}

type ttmlReader struct {
	doc     *Document
	dialect dialect
	frame   float64 // the units, in nanoseconds
	tick    float64
	bare    float64
	topmost map[string]bool // regions
	scopes  []ttmlScope

	// The element whose content is the cue being read.
	cue      tag
	cueDepth int // len(scopes) inside it, or zero
}

func readTTML(d *Document) {
	r := ttmlReader{doc: d, dialect: ttmlDialect, topmost: map[string]bool{}, scopes: []ttmlScope{{}}}
	d.parser.dialect, d.parser.named = &r.dialect, map[string]lookChange{}
	r.readRoot(tag{})
	for t := range tags(d.source) {
		isContent := t.is("body") || t.is("div") || t.is("p") || t.is("span")
		switch {
		case t.unended || t.spaced:
		case t.closing && isContent:
			r.leave(t)
		case t.closing:
		case t.is("tt"):
			r.readRoot(t)
		case t.is("style"):
			d.parser.named[t.attr("id")] = ttmlLookChange(t, d.parser.named)
		case t.is("region"):
			r.topmost[t.attr("id")] = isTopRegion(t)
		case isContent && !t.void:
			r.enter(t)
		}
	}
	r.endCue(len(d.source), len(d.source))
}

func (r *ttmlReader) readRoot(t tag) {
	number := func(s string, otherwise float64) float64 {
		if n, err := strconv.ParseFloat(strings.TrimSpace(s), 64); err == nil && n >= 1 && n <= 1e10 {
			return n
		}
		return otherwise
	}
	times, over, _ := strings.Cut(strings.Replace(t.attr("frameRateMultiplier"), ":", " ", 1), " ")
	r.frame = float64(time.Second) / number(t.attr("frameRate"), 30) * number(over, 1) / number(times, 1)
	r.tick, r.bare = float64(time.Second), float64(time.Second)
	if t.attr("frameRate") != "" {
		r.tick = r.frame
	}
	if rate := number(t.attr("tickRate"), 0); rate > 0 {
		r.tick = float64(time.Second) / rate
	}
	if strings.Contains(t.attrs, ` lang="no"`) { // how Jellyfin 10.11's TTML gives itself away
		r.bare = float64(tick)
	}
	r.scopes[0].preserve = t.attr("space") == "preserve"
	r.dialect.lineBreak = "<" + strings.TrimSuffix(t.name, localName(t.name)) + "br/>"
}

func isTopRegion(t tag) bool {
	percent := func(attr string, otherwise float64) float64 {
		fields := strings.Fields(t.attr(attr))
		if len(fields) == 2 && strings.HasSuffix(fields[1], "%") {
			n, _ := strconv.ParseFloat(strings.TrimSuffix(fields[1], "%"), 64)
			return n
		}
		return otherwise
	}
	align := t.attr("displayAlign")
	if t.attr("origin") == "" {
		return align == "before"
	}
	share := map[string]float64{"center": 0.5, "after": 1}[align]
	return percent("origin", 100)+share*percent("extent", 100) < 33
}

// ttmlLookChange reads a tag's style references and its own attributes.
func ttmlLookChange(t tag, named map[string]lookChange) (c lookChange) {
	for id := range strings.FieldsSeq(t.attr("style")) {
		c = lookChange{on: named[id].apply(c.on), off: c.off | named[id].off}
	}
	for bit, attr := range ttmlLooks {
		switch value := t.attr(attr[0]); value {
		case "":
		case attr[1], "oblique":
			c.on |= 1 << bit
		default:
			c.on, c.off = c.on&^(1<<bit), c.off|1<<bit
		}
	}
	return c
}

func (r *ttmlReader) enter(t tag) {
	d := r.doc
	if r.cueDepth > 0 && !t.is("span") { // the last paragraph was never closed
		r.endCue(t.start, t.start)
	}
	parent := r.scopes[len(r.scopes)-1]
	if r.cueDepth > 0 {
		r.scopes = append(r.scopes, parent)
		return
	}
	scope := parent
	scope.look = ttmlLookChange(t, d.parser.named).apply(scope.look)
	if space := t.attr("space"); space != "" {
		scope.preserve = space == "preserve"
	}
	if region := t.attr("region"); region != "" {
		if scope.position = 0; r.topmost[region] {
			scope.position = top
		}
	}
	begin, hasBegin := r.time(t, "begin", !parent.timed)
	scope.begin, scope.timed = parent.begin+begin, parent.timed || hasBegin
	if end, ok := r.time(t, "end", !parent.timed); ok {
		scope.end = parent.begin + end
	} else if length, ok := r.time(t, "dur", hasBegin && !parent.timed); ok {
		if scope.end = scope.begin + length; hasBegin && !parent.timed && length > 0 {
			c := &d.clocks[len(d.clocks)-1]
			c.at, c.length = scope.end, length
		}
	}
	scope.begin = max(-latest, min(scope.begin, latest))
	r.scopes = append(r.scopes, scope)

	if t.is("span") || t.is("p") && (hasBegin || !opensTimedSpan(d.source, t.end)) {
		r.cue, r.cueDepth = t, len(r.scopes)
	}
}

// opensTimedSpan reports whether a paragraph leaves the timing to its spans.
func opensTimedSpan(source string, at int) bool {
	if at = skipSpaces(source, at); byteAt(source, at) != '<' {
		return false
	}
	t, ok := readTag(source, at)
	return ok && t.is("span") && t.attr("begin") != ""
}

func (r *ttmlReader) leave(t tag) {
	switch {
	case r.cueDepth > 0 && t.is("span") && len(r.scopes) == r.cueDepth && !r.cue.is("span"): // it closes nothing
	case r.cueDepth > 0 && (len(r.scopes) == r.cueDepth || !t.is("span")):
		if t.is(localName(r.cue.name)) {
			r.endCue(t.start, t.end)
		} else {
			r.endCue(t.start, t.start)
			r.leave(t)
		}
	case len(r.scopes) > 1:
		r.scopes = r.scopes[:len(r.scopes)-1]
	}
}

func (r *ttmlReader) endCue(textEnd, end int) {
	if r.cueDepth == 0 {
		return
	}
	d, scope := r.doc, r.scopes[r.cueDepth-1]
	r.scopes, r.cueDepth = r.scopes[:r.cueDepth-1], 0
	r.dialect.flows = !scope.preserve
	at := place{whole: spanOf(r.cue.start, end), text: spanOf(r.cue.end, textEnd)}
	item := d.addCue(scope.begin, cmp.Or(scope.end, scope.begin+guessedLength), d.text(at.text), at, scope.appearance)
	if item != nil && scope.end == 0 {
		d.warnAt(r.cue.start, "the cue's times are missing or unreadable, and were guessed")
	}
	if item != nil && r.cue.is("span") {
		r.addWordsAfter(end, item)
	}
}

// addWordsAfter gives a timed span's times to the words that follow it outside any span.
func (r *ttmlReader) addWordsAfter(from int, span *astisub.Item) {
	d, length := r.doc, len(r.doc.source)-from
	for t := range tags(d.source[from:]) {
		if !t.is("br") {
			length = t.start
			break
		}
	}
	words := strings.TrimRight(d.source[from:from+length], " \t\n")
	text := spanOf(min(skipSpaces(d.source, from), from+len(words)), from+len(words))
	d.addCue(span.StartAt, span.EndAt, d.text(text), place{whole: text, text: text}, appearance{})
}

func writeTTML(w *writer) {
	w.add(`<?xml version="1.0" encoding="`, w.encoding(), `"?>
<tt xmlns="http://www.w3.org/ns/ttml" xmlns:tts="http://www.w3.org/ns/ttml#styling" xml:lang="`, html.EscapeString(w.Language), `">
  <head>
    <layout>
      <region xml:id="bottom" tts:origin="5% 5%" tts:extent="90% 90%" tts:displayAlign="after" tts:textAlign="center"/>
      <region xml:id="top" tts:origin="5% 5%" tts:extent="90% 90%" tts:displayAlign="before" tts:textAlign="center"/>
    </layout>
  </head>
  <body>
    <div>
`)
	for _, item := range w.doc.Items {
		region := "bottom"
		if positionOf(item).isTop() {
			region = "top"
		}
		w.addTimes(`      <p begin="`, item, `" end="`, `" region="`+region+`">`)
		w.addCueText(item)
		w.add("</p>\n")
	}
	w.add("    </div>\n  </body>\n</tt>\n")
}
