package shaping

import (
	"slices"

	"subproxy/internal/shaping/bidi"
)

// resolve sets the line's levels for a paragraph of the given direction.
func (s *Shaper) resolve(line Line, base bidi.Level) {
	for i, level := range s.levels(line, base) {
		line[i].level = level
	}
	// Rule X9 ignores joiners, but they have to stay beside their letters.
	for i, c := range line {
		if !isJoiner(c.Rune) {
			continue
		}
		if isRTLLetter(line.at(i + 1)) {
			line[i].level = line[i+1].level
		} else if i > 0 {
			line[i].level = line[i-1].level
		}
	}
}

func (s *Shaper) levels(line Line, base bidi.Level) []bidi.Level {
	s.runes = slices.Grow(s.runes[:0], len(line))
	for _, c := range line {
		s.runes = append(s.runes, c.Rune)
	}
	return s.resolver.Resolve(s.runes, base)
}

// flip reorders and mirrors by level. That turns text into its picture, and,
// where no level is above two, the picture back into text.
func flip(line Line) {
	bidi.Reorder(line, func(c Char) bidi.Level { return c.level })
	for start, end := 0, 0; start < len(line); start = end {
		if end = line.stretch(start); line[start].level.IsRTL() {
			mirror(line[start:end])
		}
	}
}

// unflip turns a picture whose characters know their direction into meant text.
func unflip(picture Line) {
	for i, c := range picture {
		picture[i].level = levelEmbedded
		if c.level.IsRTL() {
			picture[i].level = levelRTL
		}
	}
	// A space at the end of an embedding lies between words, and has to stay there.
	for start, end := 0, 0; start < len(picture); start = end {
		end = picture.stretch(start)
		run := picture[start:end]
		setLevel(run[:run.skip(0, 1, isSpace)], levelRTL)
		setLevel(run[run.skip(len(run)-1, -1, isSpace)+1:], levelRTL)
	}
	flip(picture)
}

func setLevel(part Line, level bidi.Level) {
	for i := range part {
		part[i].level = level
	}
}

func toScreen(line Line, has traits) {
	if !has.any(intricate|mirrored) && line[0].level == levelRTL {
		slices.Reverse(line)
	} else {
		flip(line)
	}
	if !has.any(mark) {
		return
	}
	// Rule L3: a mark is drawn after its letter.
	for start := 0; start < len(line); start++ {
		if end := line.skip(start, 1, isMark); end > start {
			if end < len(line) && line[start].level.IsRTL() {
				slices.Reverse(line[start : end+1])
			}
			start = end
		}
	}
}

func (s *Shaper) fromLogical(line Line) Line {
	s.resolve(line, bidi.RightToLeft)
	if line.contains(isControl) {
		flip(line) // to flatten the levels of embeddings
		line = line.without(isControl)
		unflip(line)
	}
	return line
}

func (s *Shaper) fromScreen(picture Line) Line {
	picture = picture.without(isControl)
	if picture.contains(isArabicLetter) {
		// A number at the left edge came after Arabic letters, which rule W2 heeds.
		picture = slices.Insert(picture, 0, Char{Rune: alm})
	}
	s.resolve(picture, bidi.RightToLeft)
	picture = picture.without(isControl)
	for start := 0; start < len(picture); { // undo rule L3
		end := picture.skip(start+1, 1, isMark)
		if picture[start].level.IsRTL() {
			slices.Reverse(picture[start:end])
		}
		start = end
	}
	unflip(picture)
	return picture
}

// pinDirections adds marks to the rare line that a player would otherwise lay
// out differently from its source.
func (s *Shaper) pinDirections(line Line) Line {
	if !slices.ContainsFunc(line, func(c Char) bool { return c.level == levelEmbedded }) {
		return line
	}
	agree := func(c Char, level bidi.Level) bool { return c.level == level || isJoiner(c.Rune) }
	if slices.EqualFunc(line, s.levels(line, bidi.RightToLeft), agree) {
		return line
	}
	var pinned Line
	for start, end := 0, 0; start < len(line); start = end {
		end = line.stretch(start)
		first, last := line[start], line[end-1]
		if first.level == levelRTL {
			pinned = append(pinned, line[start:end]...)
			continue
		}
		pinned = append(pinned, first.with(rlm), first.with(lrm))
		pinned = append(pinned, line[start:end]...)
		pinned = append(pinned, last.with(lrm), last.with(rlm))
	}
	return pinned
}
