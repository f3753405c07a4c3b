// Package bidi implements the Unicode Bidirectional Algorithm
// (https://www.unicode.org/reports/tr9/) for one line of text. Comments name
// the standard's rules.
//
// It exists because undoing a typing habit needs true levels under a
// left-to-right base: x/text and go-text/typesetting both report directions
// only, which merges levels 0 and 2.
package bidi

import (
	"cmp"
	"slices"

	ucd "golang.org/x/text/unicode/bidi"
)

// Level is an embedding level. Odd levels run right to left.
type Level uint8

// The two paragraph levels.
const (
	LeftToRight Level = 0
	RightToLeft Level = 1
)

// IsRTL reports whether text at this level runs right to left.
func (l Level) IsRTL() bool { return l&1 == 1 }

func (l Level) direction() class {
	if l.IsRTL() {
		return classR
	}
	return classL
}

// A Resolver finds embedding levels. Its zero value is ready to use, and it
// reuses its buffers from line to line.
type Resolver struct {
	text     []rune
	original []class
	types    []class // as the rules change them
	levels   []Level
	indexes  []int32
	pairs    []bracketPair
}

// Resolve returns the level of each rune of text, valid until the next call.
// The characters that rule X9 removes take the level of the one before them.
func (r *Resolver) Resolve(text []rune, base Level) []Level {
	r.text = text
	r.original = slices.Grow(r.original[:0], len(text))[:len(text)]
	r.levels = slices.Grow(r.levels[:0], len(text))[:len(text)]
	var seen class
	for i, c := range text {
		r.original[i] = classOf(c)
		r.levels[i] = base
		seen |= r.original[i]
	}
	r.types = append(r.types[:0], r.original...)

	if seen.is(embeddings | isolates) {
		r.resolveExplicit(base)
	} else {
		r.resolveImplicit(sequence{indexes: r.kept(), level: base, sos: base.direction(), eos: base.direction()}, seen)
	}
	r.resetWhitespace(base)
	return r.levels
}

// kept returns the indexes of the characters that survive rule X9.
func (r *Resolver) kept() []int32 {
	r.indexes = slices.Grow(r.indexes[:0], len(r.original))
	for i, c := range r.original {
		if !c.is(removed) {
			r.indexes = append(r.indexes, int32(i))
		}
	}
	return r.indexes
}

// resetWhitespace applies rule L1, and gives removed characters a level.
func (r *Resolver) resetWhitespace(base Level) {
	previous := base
	for i, c := range r.original {
		if c.is(removed) {
			r.levels[i] = previous
		}
		previous = r.levels[i]
	}
	trailing := true
	for i, c := range slices.Backward(r.original) {
		trailing = c.is(classS|classB) || trailing && c.is(classWS|isolates|removed)
		if trailing {
			r.levels[i] = base
		}
	}
}

// Reorder puts items into the order in which they are drawn, left to right
// (rule L2).
func Reorder[T any](items []T, level func(T) Level) {
	lowest, highest := ^Level(0), Level(0)
	for _, item := range items {
		lowest, highest = min(lowest, level(item)), max(highest, level(item))
	}
	for floor := highest; floor >= lowest|1; floor-- {
		for start := 0; start < len(items); start++ {
			end := start
			for end < len(items) && level(items[end]) >= floor {
				end++
			}
			slices.Reverse(items[start:end])
			start = end
		}
	}
}

// Mirror returns the mirror image of r, or r if it has none (rule L4).
func Mirror(r rune) rune {
	if classOf(r) != classON {
		return r
	}
	i, found := slices.BinarySearchFunc(mirrors[:], r, func(m [2]rune, r rune) int { return cmp.Compare(m[0], r) })
	if !found {
		return r
	}
	return mirrors[i][1]
}

// IsOpeningBracket reports whether r opens a bracket pair (BD14).
func IsOpeningBracket(r rune) bool {
	p, _ := ucd.LookupRune(r)
	return p.IsOpeningBracket()
}

// IsClosingBracket reports whether r closes a bracket pair (BD15).
func IsClosingBracket(r rune) bool {
	p, _ := ucd.LookupRune(r)
	return p.IsBracket() && !p.IsOpeningBracket()
}
