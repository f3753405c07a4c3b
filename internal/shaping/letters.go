package shaping

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	arabicKaf   = '\u0643'
	heh         = '\u0647'
	alefMaksura = '\u0649' // a yeh without dots
	arabicYeh   = '\u064A'
	maddaAbove  = '\u0653'
	hamzaAbove  = '\u0654'
	hamzaBelow  = '\u0655'
	keheh       = '\u06A9'
	hehWithYeh  = '\u06C0'
	persianYeh  = '\u06CC'
	soraniAe    = '\u06D5'
)

// restoreHalfSpaces reads U+200F between two letters as the half-space that
// some Persian keyboards make it stand for.
func restoreHalfSpaces(line Line) Line {
	isPassed := func(r rune) bool { return r == rlm || isMark(r) }
	isInWord := func(r rune) bool { return isArabicLetter(r) || r == tatweel }
	for i := 1; i < len(line); i++ {
		if line[i].Rune != rlm {
			continue
		}
		next := line.skip(i, 1, isPassed)
		if isInWord(line.at(line.skip(i, -1, isPassed))) && isInWord(line.at(next)) {
			line[i].Rune = zwnj
		}
		i = next
	}
	return line
}

// composeLetters makes one character of a letter and its hamza or madda, which
// must not be dropped as a vowel mark. It works in place.
func composeLetters(line Line) Line {
	out := line[:0]
	for _, c := range line {
		if last := len(out) - 1; c.Rune >= maddaAbove && c.Rune <= hamzaBelow && last >= 0 {
			composed := norm.NFC.String(string([]rune{out[last].Rune, c.Rune}))
			if r, size := utf8.DecodeRuneInString(composed); size == len(composed) {
				out[last].Rune = r
				continue
			}
		}
		out = append(out, c)
	}
	return out
}

func usePersianLetters(line Line) {
	for i, c := range line {
		line[i].Rune = persianLetter(c.Rune)
	}
}

func persianLetter(r rune) rune {
	switch r {
	case arabicYeh, alefMaksura:
		return persianYeh
	case arabicKaf:
		return keheh
	}
	return r
}

// spell gives meant text the letters and marks that the form asks for.
func (f Form) spell(line Line, has traits) Line {
	if f.SplitHeh || f.BasicGlyphs {
		line, has = respellAsHeh(line, hehWithYeh, hamzaAbove), has|mark
	}
	if f.BasicGlyphs {
		line = respellAsHeh(line, soraniAe)
		useBasicGlyphs(line)
	}
	if f.DropMarks && has.any(mark) {
		line = line.without(isVowelMark).trim(isSpace)
	}
	if f.DropInvisible && has.any(oddSpace) {
		for i, c := range line {
			if traitsOf(c.Rune).any(oddSpace) {
				line[i].Rune = ' '
			}
		}
		line = line.trim(isSpace)
	}
	return line
}

// respellAsHeh writes a letter that looks like a final heh as one, with the given marks.
func respellAsHeh(line Line, letter rune, marks ...rune) Line {
	if !line.contains(func(r rune) bool { return r == letter }) {
		return line
	}
	var out Line
	for i, c := range line {
		if c.Rune != letter {
			out = append(out, c)
			continue
		}
		out = append(out, c.with(heh))
		for _, m := range marks {
			out = append(out, c.with(m))
		}
		if joiningOf(line.at(line.skip(i+1, 1, isTransparent)))&joinsBack != 0 { // plain heh would join it
			out = append(out, c.with(zwnj))
		}
	}
	return out
}

func useBasicGlyphs(line Line) {
	for i, c := range line {
		switch {
		case c.Rune == keheh:
			line[i].Rune = arabicKaf
		case c.Rune == persianYeh && line.joinsNext(i):
			line[i].Rune = arabicYeh
		case c.Rune == persianYeh:
			line[i].Rune = alefMaksura
		}
	}
}
