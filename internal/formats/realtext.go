package formats

import (
	"strconv"
	"time"
)

func readRealText(d *Document) {
	var (
		start, end   time.Duration
		open, hasEnd bool
		from         int
	)
	finish := func(at int, next time.Duration) {
		if !hasEnd && next > start {
			end = next
		}
		if text := trimClosers(d.source, min(from, at), at); open {
			d.addCue(start, end, d.text(text), place{whole: text, text: text}, appearance{})
		}
	}
	for t := range tags(d.source) {
		switch {
		case t.is("clear") && skipSpaces(d.source, from) == t.start:
			from = t.end
		case t.is("time") && !t.closing:
			next, ok := realTextTime(d, t, "begin")
			finish(t.start, next)
			if start, open, from = next, ok, t.end; !ok {
				d.warnAt(t.start, "the time tag has no readable begin, so its text cannot show")
			}
			if end, hasEnd = realTextTime(d, t, "end"); !hasEnd {
				end = start + guessedLength
			}
		}
	}
	finish(len(d.source), 0)
}

func realTextTime(d *Document, t tag, attr string) (time.Duration, bool) {
	value, at := t.attrAt(attr)
	r, ok := readClock(value, 0)
	if !ok {
		seconds, err := strconv.ParseFloat(value, 64)
		if err != nil || !isDigit(value[0]) {
			return 0, false
		}
		r.at = units(seconds, float64(time.Second))
	}
	d.clocks = append(d.clocks, clock{span: spanOf(at, at+len(value)), at: r.at})
	return r.at, true
}
