package formats

import (
	"cmp"
	"strconv"
	"strings"
	"time"
)

// This file holds the formats with one cue to a line: MicroDVD, MPL2 and TMPlayer.

// oneLiner is the start of such a line. Its times count in the format's own unit.
type oneLiner struct {
	start, end count
	textAt     int
}

// count is a number and its place in a line. It is absent if from == to.
type count struct {
	n        int64
	from, to int
}

// parseBracketed reads "{start}{end}" or "[start][end]", where end may be missing.
func parseBracketed(line string, opener, closer byte) (oneLiner, bool) {
	var counts [2]count
	i := 0
	for k := range counts {
		if i = skipSpaces(line, i); byteAt(line, i) != opener {
			return oneLiner{}, false
		}
		from := skipSpaces(line, i+1)
		n, to, ok := readInt(line, from)
		if i = skipSpaces(line, to); byteAt(line, i) != closer || !ok && (k == 0 || to > from) {
			return oneLiner{}, false
		}
		counts[k], i = count{n, from, to}, i+1
	}
	return oneLiner{counts[0], counts[1], i}, true
}

// parseTMPlayer reads "hh:mm:ss:" or "hh:mm:ss=", in seconds.
func parseTMPlayer(line string) (oneLiner, bool) {
	end := 0
	for range 3 {
		n := strings.IndexAny(line[end:], ":=")
		if n < 0 {
			return oneLiner{}, false
		}
		end += n + 1
	}
	stamp, row, _ := strings.Cut(line[:end-1], ",") // "hh:mm:ss,2=" is a second line
	r, ok := readClock(stamp, 0)
	return oneLiner{start: count{int64(r.at / time.Second), r.from, r.to}, textAt: end}, ok && r.fields == 3 && r.to == len(stamp) && len(row) <= 1
}

func readMicroDVD(d *Document) {
	parse := func(line string) (oneLiner, bool) { return parseBracketed(line, '{', '}') }
	from := 0
	for at, line := range lines(d.source) {
		if cue, ok := parse(line); ok {
			rate, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(line[cue.textAt:]), ",", ".", 1), 64)
			if err == nil && cue.start.n <= 1 && cue.end.n <= 1 && IsFrameRate(rate) {
				d.FPS, from = cmp.Or(d.FPS, rate), at+len(line)
			}
			break
		}
	}
	readOneLiners(d, from, parse, float64(time.Second)/cmp.Or(d.FPS, DefaultFPS))
}

// IsFrameRate reports whether a video could have so many frames a second.
func IsFrameRate(fps float64) bool { return fps >= 1 && fps <= 1000 }

func readMPL2(d *Document) {
	readOneLiners(d, 0, func(line string) (oneLiner, bool) { return parseBracketed(line, '[', ']') }, float64(time.Second/10))
}

func readTMPlayer(d *Document) { readOneLiners(d, 0, parseTMPlayer, float64(time.Second)) }

// readOneLiners reads the cues from the given offset on.
func readOneLiners(d *Document, from int, parse func(string) (oneLiner, bool), unit float64) {
	var (
		at         place
		start, end time.Duration
		open       bool // a cue is waiting for the next line
		endless    bool
	)
	finish := func(next time.Duration) {
		if endless && next > start {
			end = min(end, next)
		}
		if open {
			at.whole.end = min(at.text.end+1, int32(len(d.source)))
			d.addCue(start, end, d.text(at.text), at, appearance{})
		}
		open = false
	}
	timeOf := func(c count, line int) time.Duration {
		t := units(float64(c.n), unit)
		d.clocks = append(d.clocks, clock{span: spanOf(line+c.from, line+c.to), at: t})
		return t
	}
	for offset, line := range lines(d.source[from:]) {
		offset += from
		cue, ok := parse(line)
		switch trimmed := strings.TrimSpace(line); {
		case ok:
			next := timeOf(cue.start, offset)
			finish(next)
			start, end, endless, open = next, next+guessedLength, cue.end.from == cue.end.to, true
			if !endless {
				end = timeOf(cue.end, offset)
			}
			at = place{whole: spanOf(offset, offset), text: spanOf(offset+cue.textAt, offset+len(line))}
		case trimmed == "", hasPrefixFold(trimmed, "{DEFAULT}"):
		case open && !resemblesOneLiner(trimmed):
			at.text.end = int32(offset + len(line)) // the translator pressed Enter
		default:
			finish(0)
			d.warnAt(offset, "the line's times are missing or unreadable, so it cannot show")
		}
	}
	finish(0)
}

func resemblesOneLiner(line string) bool {
	head := line[:min(len(line), 24)]
	return strings.Contains(head, "}{") || strings.Contains(head, "][") || line[0] == '{' && isDigit(byteAt(line, 1))
}

func writeMicroDVD(w *writer) {
	w.add("{1}{1}", strconv.FormatFloat(cmp.Or(w.doc.FPS, DefaultFPS), 'f', 3, 64), "\n")
	for _, item := range w.doc.Items {
		w.addTimes("{", item, "}{", "}")
		w.addCueText(item)
		w.add("\n")
	}
}
