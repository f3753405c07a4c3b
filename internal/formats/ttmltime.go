package formats

import (
	"strconv"
	"strings"
	"time"
)

// time reads a time expression. One that counts from the film's start moves with a shift.
func (r *ttmlReader) time(t tag, attr string, absolute bool) (time.Duration, bool) {
	value, at := t.attrAt(attr)
	d, ok := r.parseTime(strings.TrimSpace(value))
	if ok && absolute {
		r.doc.clocks = append(r.doc.clocks, clock{span: spanOf(at, at+len(value)), at: d})
	}
	return d, ok
}

func (r *ttmlReader) parseTime(value string) (time.Duration, bool) {
	if fields := strings.SplitN(value, ":", 4); len(fields) == 4 {
		whole, ok := readClock(strings.Join(fields[:3], ":"), 0)
		frames, _, hasFrames := readInt(fields[3], 0)
		return whole.at + units(float64(frames), r.frame), ok && hasFrames
	}
	if c, ok := readClock(value, 0); ok {
		return c.at, true
	}
	digits := strings.TrimRight(value, "hmsft")
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil || !isDigit(digits[0]) {
		return 0, false
	}
	switch metric := value[len(digits):]; metric {
	case "":
		return units(n, r.bare), true
	case "f":
		return units(n, r.frame), true
	case "t":
		return units(n, r.tick), true
	default:
		unit, err := time.ParseDuration("1" + metric)
		return units(n, float64(unit)), err == nil
	}
}
