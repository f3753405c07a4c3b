package shaping

import "golang.org/x/text/unicode/norm"

const firstForm, lastForm = '\uFB50', '\uFEFC'

// A shape is what a presentation form stands for. For lam-alef, letter is the alef.
type shape struct {
	letter uint16
	sides  joining
}

var shapes = func() (table [lastForm - firstForm + 1]shape) {
	add := func(letter rune, f forms) {
		for sides, form := range f {
			if form != 0 {
				table[form-firstForm] = shape{uint16(letter), joining(sides)}
			}
		}
	}
	for i, f := range letterForms {
		add(firstArabic+rune(i), f)
	}
	for alef, f := range lamAlefForms {
		add(alef, f)
	}
	return table
}()

// shapeOf returns the letter of a presentation form and the sides on which it
// connects. Any other character comes back as it is, with false.
func shapeOf(r rune) (letter rune, sides joining, ok bool) {
	if r < firstForm || r > lastForm || shapes[r-firstForm].letter == 0 {
		return r, 0, false
	}
	return rune(shapes[r-firstForm].letter), shapes[r-firstForm].sides, true
}

// isJoined reports whether a converter has joined the line. A few forms among
// plain letters come from a keyboard or a pasted word instead.
func isJoined(line Line) bool {
	balance := 0
	for _, c := range line {
		if _, _, ok := shapeOf(c.Rune); ok {
			balance++
		} else if isUnjoined(c.Rune) {
			balance--
		}
	}
	return balance > 0
}

// unjoin takes presentation forms in logical order back to letters, with
// joiners where a form reaches out to nothing. If exact, forms that keep apart
// get a half-space; a stray form keeps apart only because it knows no better.
func unjoin(line Line, exact bool) Line {
	out := make(Line, 0, len(line)+len(line)/4)
	var previous Char
	for i := range len(line) + 1 {
		var c Char // past the end, it closes the last word
		if i < len(line) {
			c = line[i]
		}
		if !isTransparent(c.Rune) {
			out, previous = appendJoiner(out, previous, c, exact), c
		}
		if i < len(line) {
			out = appendLetters(out, c)
		}
	}
	return out
}

// appendJoiner adds what makes the plain letters of a and b meet as their forms do.
func appendJoiner(out Line, a, b Char, exact bool) Line {
	first, firstSides, firstIsForm := shapeOf(a.Rune)
	second, secondSides, secondIsForm := shapeOf(b.Rune)
	wouldJoin := joiningOf(first)&joinsOn != 0 && joiningOf(second)&joinsBack != 0
	reachesOn, reachesBack := firstSides&joinsOn != 0, secondSides&joinsBack != 0
	switch {
	case wouldJoin && exact && (firstIsForm && !reachesOn || secondIsForm && !reachesBack):
		return append(out, a.with(zwnj))
	case !wouldJoin && reachesOn:
		return append(out, a.with(zwj))
	case !wouldJoin && reachesBack:
		return append(out, b.with(zwj))
	}
	return out
}

func appendLetters(out Line, c Char) Line {
	if !traitsOf(c.Rune).any(presentationForm) {
		return append(out, c)
	}
	letter, sides, ok := shapeOf(c.Rune)
	if ok && formOf(letter, sides) == c.Rune {
		return append(out, c.with(letter))
	}
	for _, r := range norm.NFKC.String(string(c.Rune)) {
		if !isSpace(r) { // the isolated forms of marks stand on one
			out = append(out, c.with(r))
		}
	}
	return out
}
