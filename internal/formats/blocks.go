package formats

import (
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/asticode/go-astisub"
)

// timing is a line that starts a cue. In a broken one, start, end or both are zero.
type timing struct {
	start, end reading
	rest       string // what follows the end time
}

// blockRules describe a format in which a timing line is followed by text.
//
// Only a timing line ends a cue. A blank line does not: real files have blank
// lines inside cues, and none between them.
type blockRules struct {
	timing func(line string) (timing, bool)
	// broken salvages a line that looks meant as a timing line.
	broken func(line string, afterNumber bool) (timing, bool)
	// separator stands between the two times.
	separator string
	// numbered formats count their cues.
	numbered bool
	// named formats may have any identifier above a timing line.
	named bool
	// isAside matches the first line of a block that is not a cue.
	isAside func(line string) bool
	// settings reads what follows the times, and returns any of it that is text.
	settings func(rest string) (base appearance, text string)
}

// blockLine is a line that is not blank.
type blockLine struct {
	start, end int
	afterBlank bool
	number     int // -1 unless the line is one
}

// block is the cue being read.
type block struct {
	timing
	from int // where its number or name starts, if it has one
	line span
	text span
}

type blockReader struct {
	blockRules
	doc *Document

	current    block
	inCue      bool
	last       blockLine // not yet added to current, since it may be the next cue's number
	hasLast    bool
	number     int
	strayAt    int // of text before the first cue, plus one
	guessed    *astisub.Item
	guessedEnd int // its end's index in clocks
	latestEnd  time.Duration
}

// readBlocks reads all cues, and returns the offset of any text before the first, or -1.
func readBlocks(d *Document, rules blockRules) (strayAt int) {
	r := blockReader{blockRules: rules, doc: d}
	afterBlank, inAside := true, false
	for at, line := range lines(d.source) {
		trimmed := trimSpace(line)
		if trimmed == "" {
			afterBlank, inAside = true, false
			continue
		}
		this := blockLine{start: at, end: at + len(line), afterBlank: afterBlank, number: cueNumber(trimmed)}
		afterBlank = false
		afterNumber := r.numbered && r.hasLast && !this.afterBlank && r.last.afterBlank && r.last.number >= 0

		t, ok := r.timing(line)
		if !ok && !inAside && this.number < 0 && (this.afterBlank || r.hasLast && (r.last.number >= 0 || r.named && r.last.afterBlank)) {
			t, ok = r.broken(line, afterNumber)
		}
		switch {
		case ok:
			inAside = false
			r.startCue(t, this, spanOf(this.start, this.end))
		case inAside:
		case this.afterBlank && r.isAside != nil && r.isAside(line):
			r.keepLast()
			r.endCue(at)
			inAside = true
		case afterNumber && !r.named && r.last.number == r.number+1 && this.number < 0:
			r.startCue(timing{}, this, spanOf(at, at)) // its timing line is missing
			r.last, r.hasLast = this, true
		default:
			r.keepLast()
			r.last, r.hasLast = this, true
		}
	}
	if !r.numbered || !r.last.afterBlank || r.last.number != r.number+1 { // else the file is cut off there
		r.keepLast()
	}
	r.endCue(len(d.source))
	return r.strayAt - 1
}

func cueNumber(line string) int {
	if first, size := utf8.DecodeRuneInString(line); size > 1 && len(line) < 24 && (isDirectionMark(first) || first >= '٠' && unicode.IsDigit(first)) {
		line = plainDigits(line)
	}
	if n, end, ok := readInt(line, 0); ok && end == len(line) && n >= 0 && n < 1<<30 {
		return int(n)
	}
	return -1
}

// keepLast makes the last line text.
func (r *blockReader) keepLast() {
	switch {
	case !r.hasLast:
	case r.inCue:
		if r.current.text.start == r.current.text.end {
			r.current.text.start = int32(r.last.start)
		}
		r.current.text.end = int32(r.last.end)
	case r.strayAt == 0:
		r.strayAt = r.last.start + 1
	}
	r.hasLast = false
}

func (r *blockReader) startCue(t timing, this blockLine, line span) {
	start, next := this.start, r.number+1
	if last := &r.last; r.hasLast {
		above := !this.afterBlank
		switch text := r.doc.source[last.start:last.end]; {
		case r.numbered && last.number >= 0 && (above && last.afterBlank || last.number == next && (above || last.afterBlank)):
			start, r.number, r.hasLast = last.start, last.number, false
		case r.named && above && last.afterBlank:
			start, r.hasLast = last.start, false
		case r.numbered && above && r.number > 0 && isGluedTo(text, next):
			last.end -= len(strconv.Itoa(next))
			r.number = next
		}
	}
	r.keepLast()
	r.endCue(start)
	r.current, r.inCue = block{timing: t, from: start, line: line, text: span{line.end, line.end}}, true
}

// isGluedTo reports whether text ends in a cue number that has lost its own line.
func isGluedTo(text string, number int) bool {
	before, found := strings.CutSuffix(text, strconv.Itoa(number))
	return found && before != "" && !isDigit(before[len(before)-1]) && !isSpace(before[len(before)-1])
}

func (r *blockReader) endCue(end int) {
	if !r.inCue {
		return
	}
	b, d := &r.current, r.doc
	r.inCue = false
	start, stop := r.times(b)
	at := place{whole: spanOf(b.from, end), text: b.text}
	text := d.text(b.text)
	var base appearance
	if r.settings != nil && strings.TrimSpace(b.rest) != "" {
		var spilt string
		if base, spilt = r.settings(b.rest); spilt != "" {
			text = spilt + "\n" + text
		} else if strings.HasSuffix(d.text(b.line), b.rest) {
			at.settings = span{b.line.end - int32(len(b.rest)), b.line.end}
		}
	}
	item := d.addCue(start, stop, text, at, base)
	if b.end.fields == 0 && item != nil {
		r.guessed, r.guessedEnd = item, len(d.clocks)-1
	}
	r.latestEnd = stop
}

// times returns a cue's times, guessing those that are missing, and notes where they stand.
func (r *blockReader) times(b *block) (start, end time.Duration) {
	d := r.doc
	start, end = b.start.at, b.end.at
	if b.start.fields > 0 && r.guessed != nil && start > r.guessed.StartAt && start < r.guessed.EndAt {
		r.guessed.EndAt, d.clocks[r.guessedEnd].at = start, start
	}
	r.guessed = nil
	if b.start.fields > 0 && b.end.fields > 0 {
		if d.Format != SRT {
			for _, t := range [...]reading{b.start, b.end} {
				c := t.clock(int(b.line.start))
				c.stale = strings.Contains(d.text(c.span), ",") // left by renaming a SubRip file
				d.clocks = append(d.clocks, c)
			}
		}
		return start, end
	}

	d.warnAt(int(b.line.start), "the cue's times are missing or unreadable, and were guessed from its neighbours")
	switch {
	case b.end.fields > 0:
		if start = end - guessedLength; r.latestEnd < end {
			start = max(start, r.latestEnd)
		}
	case b.start.fields == 0:
		start = r.latestEnd
		fallthrough
	default:
		end = start + guessedLength
	}
	d.clocks = append(d.clocks,
		clock{span: b.line, at: start, stale: true},
		clock{span: span{b.line.end, b.line.end}, at: end, stale: true, prefix: r.separator})
	return start, end
}
