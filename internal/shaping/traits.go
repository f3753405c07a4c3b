package shaping

import (
	"unicode"

	"subproxy/internal/shaping/bidi"
)

// traits are what shaping asks about a character, or about any in a line. One
// look at a line's traits shows which steps it can skip.
type traits uint16

const (
	rtlLetter traits = 1 << iota
	strongRTL        // letters, and signs such as the Arabic question mark
	mark
	invisible // a screen with a layout engine draws nothing for it
	control   // it only steers direction
	oddSpace  // any but the plain one, such as U+00A0
	presentationForm
	mirrored
	// intricate characters need all of the bidi algorithm: Latin letters, numbers,
	// brackets and controls.
	intricate

	weightless = mark | invisible
)

func (t traits) any(of traits) bool { return t&of != 0 }

// commonTraits covers ASCII, Hebrew and Arabic. The rest are marked unknown.
var commonTraits = func() (table [0x700]traits) {
	for r := range table {
		if table[r] = unknown; r < 0x80 || r >= 0x590 {
			table[r] = findTraits(rune(r))
		}
	}
	return table
}()

const unknown = ^traits(0)

func traitsOf(r rune) traits {
	if uint32(r) < uint32(len(commonTraits)) && commonTraits[r] != unknown {
		return commonTraits[r]
	}
	return findTraits(r)
}

func findTraits(r rune) (t traits) {
	if isJoiner(r) {
		return invisible
	}
	if _, _, isLetterForm := shapeOf(r); isLetterForm {
		return rtlLetter | strongRTL | presentationForm
	}
	set := func(trait traits, applies bool) {
		if applies {
			t |= trait
		}
	}
	set(strongRTL, bidi.IsRTL(r))
	set(rtlLetter, t.any(strongRTL) && unicode.IsLetter(r) && r != tatweel)
	set(mark, bidi.IsMark(r))
	// Below U+200B, most format characters are Arabic signs that do show.
	set(invisible, r == '\u00AD' || r == alm || r >= '\u200B' && unicode.In(r, unicode.Cf, unicode.Variation_Selector))
	set(control, t.any(invisible) && unicode.Is(unicode.Bidi_Control, r))
	set(oddSpace, r > unicode.MaxASCII && unicode.IsSpace(r))
	// The signs from U+FDFA on, such as the rial, are typed on purpose.
	set(presentationForm, r >= firstForm && r < '\uFDFA' || r >= '\uFE70' && r <= lastForm)
	set(mirrored, bidi.Mirror(r) != r)
	set(intricate, t.any(control) || !bidi.IsPlain(r))
	return t
}

func (l Line) traits() (all traits) {
	for _, c := range l {
		all |= traitsOf(c.Rune)
	}
	return all
}

func isSpace(r rune) bool        { return r == ' ' }
func isJoiner(r rune) bool       { return r == zwnj || r == zwj }
func isRTLLetter(r rune) bool    { return traitsOf(r).any(rtlLetter) }
func isStrongRTL(r rune) bool    { return traitsOf(r).any(strongRTL) }
func isMark(r rune) bool         { return traitsOf(r).any(mark) }
func isControl(r rune) bool      { return traitsOf(r).any(control) }
func isWeightless(r rune) bool   { return traitsOf(r).any(weightless) }
func isBlank(r rune) bool        { return isSpace(r) || traitsOf(r).any(weightless|oddSpace) }
func isArabicLetter(r rune) bool { return isRTLLetter(r) && !isHebrew(r) }
func isHebrew(r rune) bool       { return r >= '\u0590' && r <= '\u05FF' || r >= '\uFB1D' && r <= '\uFB4F' }
func isDash(r rune) bool         { return r == '-' || r >= '\u2010' && r <= '\u2015' }

// isInvisible is asked of every joined letter, so it rules those out first.
func isInvisible(r rune) bool { return (r < '\uFE70' || r > lastForm) && traitsOf(r).any(invisible) }

// isVowelMark leaves out the accents of other scripts, which are part of their letters.
func isVowelMark(r rune) bool {
	return isMark(r) && (isHebrew(r) || r >= firstArabic && r <= lastArabic)
}
