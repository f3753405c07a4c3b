package formats

import (
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	// guessedLength is how long a cue shows if its file does not say.
	guessedLength = 4 * time.Second
	// latest bounds every time read, far from overflow.
	latest = 100_000 * time.Hour
	// tick is the unit of .NET, and so of Jellyfin.
	tick = 100 * time.Nanosecond
)

// reading is a time as a line has it.
type reading struct {
	at             time.Duration
	from, to       int // in the line
	fields         int // 2 for mm:ss, 3 for hh:mm:ss; 0 if there is no time
	fractionDigits int
}

// readClock reads [hh:]mm:ss[.fraction] at line[from:], in all the ways that
// files have it: any number of digits, a comma or a colon before the fraction,
// spaces after colons, and a minus before the whole or before each field.
func readClock(line string, from int) (reading, bool) {
	r := reading{from: skipSpaces(line, from)}
	i := r.from
	sign := time.Duration(1)
	if byteAt(line, i) == '-' {
		sign, i = -1, i+1
	}
	var seconds int64
	for {
		n, end, ok := readInt(line, i)
		if !ok {
			return reading{}, false
		}
		seconds, i = 60*seconds+n, end
		r.fields++
		if r.fields == 3 || byteAt(line, i) != ':' {
			break
		}
		i = skipSpaces(line, i+1)
	}
	if r.fields < 2 || max(seconds, -seconds) > int64(latest/time.Second) {
		return reading{}, false
	}
	r.at = time.Duration(seconds) * time.Second
	if b := byteAt(line, i); b == '.' || b == ',' || b == ':' {
		if n, end, ok := readInt(line, i+1); ok {
			r.fractionDigits = len(strings.TrimPrefix(line[i+1:end], "-"))
			r.at += time.Duration(float64(n) * math.Pow10(9-r.fractionDigits))
			i = end
		}
	}
	r.at, r.to = sign*r.at, i
	return r, true
}

// isFull reports whether r is more than a time of day such as 12:30.
func (r reading) isFull() bool { return r.fields == 3 || r.fractionDigits > 0 }

// clock places r in the source, given the offset of its line.
func (r reading) clock(line int) clock {
	return clock{span: spanOf(line+r.from, line+r.to), at: r.at}
}

// readInt reads a whole number at s[from:].
func readInt(s string, from int) (n int64, end int, ok bool) {
	const mostDigits = 15
	digits := from
	if byteAt(s, digits) == '-' {
		digits++
	}
	limit := min(len(s), digits+mostDigits+1)
	for end = digits; end < limit && isDigit(s[end]); end++ {
		n = 10*n + int64(s[end]-'0')
	}
	if digits > from {
		n = -n
	}
	return n, end, end > digits && end-digits <= mostDigits
}

// units returns n times unit, kept within latest.
func units(n, unit float64) time.Duration {
	return time.Duration(math.Round(max(-float64(latest), min(n*unit, float64(latest)))))
}

// plainDigits undoes what a translation service does to numbers and timing lines.
func plainDigits(line string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= '۰' && r <= '۹':
			return '0' + r - '۰'
		case r >= '٠' && r <= '٩':
			return '0' + r - '٠'
		case r == '،' || r == '٫':
			return ','
		case r == '–' || r == '—':
			return '-'
		case r == '\u00A0':
			return ' '
		case isDirectionMark(r):
			return -1
		}
		return r
	}, line)
}

func isDirectionMark(r rune) bool {
	return r == '\u200E' || r == '\u200F' || r >= '\u202A' && r <= '\u202E'
}

// clockStamp writes hh:mm:ss and a fraction, rounded to so many digits.
func clockStamp(hourDigits int, point byte, fractionDigits int) func([]byte, time.Duration, float64) []byte {
	unit := time.Duration(math.Pow10(9 - fractionDigits))
	return func(out []byte, at time.Duration, _ float64) []byte {
		at = at.Round(unit)
		out = append(appendPadded(out, int64(at/time.Hour), hourDigits), ':')
		out = append(appendPadded(out, int64(at/time.Minute%60), 2), ':')
		out = appendPadded(out, int64(at/time.Second%60), 2)
		if fractionDigits == 0 {
			return out
		}
		return appendPadded(append(out, point), int64(at%time.Second/unit), fractionDigits)
	}
}

func countStamp(unit time.Duration) func([]byte, time.Duration, float64) []byte {
	return func(out []byte, at time.Duration, _ float64) []byte {
		return strconv.AppendInt(out, int64(at.Round(unit)/unit), 10)
	}
}

func frameStamp(out []byte, at time.Duration, fps float64) []byte {
	return strconv.AppendInt(out, int64(math.Round(at.Seconds()*fps)), 10)
}

func appendPadded(out []byte, n int64, digits int) []byte {
	if digits == 2 && n < 100 {
		return append(out, '0'+byte(n/10), '0'+byte(n%10))
	}
	for limit := int64(10); digits > 1; digits, limit = digits-1, limit*10 {
		if n < limit {
			out = append(out, '0')
		}
	}
	return strconv.AppendInt(out, n, 10)
}

// byteAt returns s[i], or zero past the end.
func byteAt(s string, i int) byte {
	if i >= len(s) {
		return 0
	}
	return s[i]
}

func skipSpaces(s string, i int) int {
	for isSpace(byteAt(s, i)) {
		i++
	}
	return i
}

// trimSpace is strings.TrimSpace, but quick to see that a Hebrew or Arabic letter is no space.
func trimSpace(s string) string {
	isSolid := func(b byte) bool { return b > ' ' && b < 0x80 || b >= 0xD6 && b <= 0xDB }
	if n := len(s); n > 1 && isSolid(s[0]) && (isSolid(s[n-1]) || s[n-1] >= 0x80 && s[n-2] >= 0x80 && isSolid(s[n-2])) {
		return s
	}
	return strings.TrimSpace(s)
}

func isSpace(b byte) bool  { return b == ' ' || b == '\t' || b == '\n' }
func isDigit(b byte) bool  { return b >= '0' && b <= '9' }
func isLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }
