package shaping

import (
	"slices"
	"strings"
	"unicode"

	"subproxy/internal/shaping/bidi"
)

const (
	noBreakSpace = '\u00A0'
	alm          = '\u061C' // Arabic letter mark
	tatweel      = '\u0640'
	zwnj         = '\u200C' // the Persian half-space
	zwj          = '\u200D'
	lrm          = '\u200E'
	rlm          = '\u200F'
	rle          = '\u202B'
	pdf          = '\u202C'
	rli          = '\u2067'
)

// The levels of meant text.
const (
	levelAlone    bidi.Level = 0 // in a line with no right-to-left letter
	levelRTL      bidi.Level = 1
	levelEmbedded bidi.Level = 2 // Latin words and numbers in a right-to-left line
)

// A Char is one character of a line.
type Char struct {
	Rune rune
	// Run belongs to the caller, who can find a character's tags by it. It goes
	// wherever the character goes; an added character gets a neighbour's.
	Run uint16

	level bidi.Level
}

// with returns r in the place of c.
func (c Char) with(r rune) Char {
	c.Rune = r
	return c
}

// A Line is one line of a cue.
type Line []Char

// Append adds text to the line, with the given Run.
func (l Line) Append(text string, run uint16) Line {
	l = slices.Grow(l, len(text))
	for _, r := range text {
		l = append(l, Char{Rune: r, Run: run})
	}
	return l
}

func (l Line) String() string {
	var b strings.Builder
	for _, c := range l {
		b.WriteRune(c.Rune)
	}
	return b.String()
}

// at returns the rune at i, or zero beyond the line's ends.
func (l Line) at(i int) rune {
	if i < 0 || i >= len(l) {
		return 0
	}
	return l[i].Rune
}

func (l Line) contains(match func(rune) bool) bool {
	for _, c := range l {
		if match(c.Rune) {
			return true
		}
	}
	return false
}

// without removes the matching characters, in place.
func (l Line) without(match func(rune) bool) Line {
	return slices.DeleteFunc(l, func(c Char) bool { return match(c.Rune) })
}

// trim returns the line less the matching characters at its ends.
func (l Line) trim(match func(rune) bool) Line {
	for len(l) > 0 && match(l[0].Rune) {
		l = l[1:]
	}
	for len(l) > 0 && match(l[len(l)-1].Rune) {
		l = l[:len(l)-1]
	}
	return l
}

// skip returns the first index from i, going by step, that does not match.
func (l Line) skip(i, step int, match func(rune) bool) int {
	for i >= 0 && i < len(l) && match(l[i].Rune) {
		i += step
	}
	return i
}

// stretch returns the end of the run of one level that starts at i.
func (l Line) stretch(i int) int {
	end := i
	for end < len(l) && l[end].level == l[i].level {
		end++
	}
	return end
}

// isRTL reports whether a line of meant text belongs to a right-to-left paragraph.
func (l Line) isRTL() bool { return len(l) > 0 && l[0].level != levelAlone }

// HasRTL reports whether the line has a right-to-left letter.
func (l Line) HasRTL() bool { return l.contains(isRTLLetter) }

// Width counts the characters that take room.
func (l Line) Width() (n int) {
	for _, c := range l {
		if !isWeightless(c.Rune) {
			n++
		}
	}
	return n
}

func isSpace(r rune) bool { return r == ' ' }

func isJoiner(r rune) bool { return r == zwnj || r == zwj }

func isRTLLetter(r rune) bool {
	if r >= 'ء' && r <= 'ي' {
		return r != tatweel
	}
	return bidi.IsRTL(r) && unicode.IsLetter(r)
}

func isArabicLetter(r rune) bool { return isRTLLetter(r) && !isHebrew(r) }

func isHebrew(r rune) bool { return r >= '\u0590' && r <= '\u05FF' || r >= '\uFB1D' && r <= '\uFB4F' }

// isControl reports whether r only steers direction.
func isControl(r rune) bool {
	return r == alm || r >= lrm && unicode.Is(unicode.Bidi_Control, r)
}

// isInvisible reports whether a screen with a layout engine draws nothing for r.
func isInvisible(r rune) bool {
	if r < '\u200B' {
		return r == '\u00AD' || r == alm
	}
	return unicode.Is(unicode.Cf, r) || unicode.Is(unicode.Variation_Selector, r)
}

func isWeightless(r rune) bool { return isInvisible(r) || bidi.IsMark(r) }

func isBlank(r rune) bool { return isSpace(r) || r == noBreakSpace || isWeightless(r) }

// isVowelMark leaves out the accents of other scripts, which are part of their letters.
func isVowelMark(r rune) bool {
	return bidi.IsMark(r) && (isHebrew(r) || r >= firstArabic && r <= lastArabic)
}

func isDash(r rune) bool { return r == '-' || r >= '\u2010' && r <= '\u2015' }
