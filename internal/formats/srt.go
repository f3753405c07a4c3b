package formats

import (
	"strconv"
	"strings"
)

func readSRT(d *Document) {
	d.expect(strings.Count(d.source, "-->"))
	rules := blockRules{timing: srtTiming, broken: brokenArrowTiming, separator: " --> ", numbered: true, settings: srtSettings}
	if stray := readBlocks(d, rules); stray >= 0 {
		d.warnAt(stray, "text before the first cue has no time, and is left out")
	}
}

func srtTiming(line string) (timing, bool) {
	if !strings.Contains(line, ":") {
		return timing{}, false
	}
	t, ok := arrowTiming(line)
	if (!ok || t.rest != "") && strings.Contains(line, ">") {
		if mended, isTiming := arrowTiming(plainDigits(line)); isTiming && (!ok || len(mended.rest) < len(t.rest)/2) {
			return mended, true
		}
	}
	return t, ok
}

// arrowTiming reads "start --> end", however the arrow is drawn, or with none.
func arrowTiming(line string) (timing, bool) {
	start, ok := readClock(line, 0)
	if !ok || !start.isFull() {
		return timing{}, false
	}
	after := strings.TrimLeft(line[start.to:], " \t-=")
	after, hasHead := strings.CutPrefix(after, ">")
	end, ok := readClock(line, len(line)-len(after))
	if !ok || !end.isFull() || !hasHead && (start.fractionDigits == 0 || end.from == start.to) {
		return timing{}, false
	}
	return timing{start, end, line[end.to:]}, true
}

// brokenArrowTiming takes what it can from a line with an arrow and at least one
// time. After a cue's number, an arrow or a time alone is enough.
func brokenArrowTiming(line string, afterNumber bool) (timing, bool) {
	before, after, hasArrow := strings.Cut(line, "->")
	var t timing
	before = strings.TrimRight(before, " -")
	start, startsWithTime := readClock(before, 0)
	if startsWithTime && start.isFull() && start.to == len(before) {
		t.start = start
	}
	if end, ok := readClock(after, 0); ok && end.isFull() && skipSpaces(after, end.to) == len(after) {
		t.end = end
	}
	hasTime := t.start.fields > 0 || t.end.fields > 0
	isASCII := !strings.ContainsFunc(line, func(r rune) bool { return r > '~' })
	return t, hasArrow && hasTime || afterNumber && isASCII && (hasArrow || start.isFull())
}

func resemblesArrowTiming(line string) bool {
	if !strings.Contains(line, ":") {
		return false
	}
	_, whole := srtTiming(line)
	_, broken := brokenArrowTiming(line, false)
	return whole || broken
}

// srtSettings tells coordinates from text that has slipped onto the timing line.
func srtSettings(rest string) (appearance, string) {
	for field := range strings.FieldsSeq(rest) {
		if name, value, _ := strings.Cut(field, ":"); value == "" || skipName(name, 0) != len(name) {
			// It may begin with the remains of a tag.
			if remains, text, found := strings.Cut(rest, ">"); found && strings.Contains(remains, "=") && !strings.Contains(remains, "<") {
				rest = text + " "
			}
			return appearance{}, rest
		}
	}
	return appearance{}, ""
}

func writeSRT(w *writer) {
	for i, item := range w.doc.Items {
		w.out = strconv.AppendInt(w.out, int64(i+1), 10)
		w.addTimes("\n", item, " --> ", "")
		if w.native {
			w.add(w.doc.text(w.doc.places[item.Index].settings))
		}
		w.add("\n")
		w.addCueText(item)
		w.add("\n\n")
	}
}
