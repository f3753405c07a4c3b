package shaping

// joining says on which sides a letter can connect, or does.
type joining uint8

const (
	joinsBack joining = 1 << iota // to the letter before it
	joinsOn                       // to the letter after it
)

// forms holds presentation forms by joining: isolated, final, initial, medial.
// Zero stands for a form that Unicode lacks.
type forms [4]rune

const lam = 'ل'

func joiningOf(r rune) joining {
	switch {
	case r >= firstArabic && r <= lastArabic:
		return joiningTypes[r-firstArabic]
	case r == zwj:
		return joinsBack | joinsOn
	}
	return 0
}

func formsOf(r rune) forms {
	if r < firstArabic || int(r-firstArabic) >= len(letterForms) {
		return forms{}
	}
	return letterForms[r-firstArabic]
}

// isTransparent reports whether letters join across r.
func isTransparent(r rune) bool { return isWeightless(r) && !isJoiner(r) }

// joinsNext reports whether the character at i connects to the one after it.
func (l Line) joinsNext(i int) bool {
	return joiningOf(l[i].Rune)&joinsOn != 0 && joiningOf(l.at(l.skip(i+1, 1, isTransparent)))&joinsBack != 0
}

// join replaces the letters of logical text with presentation forms, in place.
func join(line Line) Line {
	out := line[:0]
	var back joining
	for i := 0; i < len(line); i++ {
		c := line[i]
		if isTransparent(c.Rune) {
			out = append(out, c)
			continue
		}
		if c.Rune == lam {
			alef := line.skip(i+1, 1, isTransparent)
			if ligature, ok := lamAlefForms[line.at(alef)]; ok {
				out = append(append(out, c.with(ligature[back])), line[i+1:alef]...)
				i, back = alef, 0
				continue
			}
		}
		sides := back
		back = 0
		if line.joinsNext(i) {
			sides, back = sides|joinsOn, joinsBack
		}
		if form := formsOf(c.Rune)[sides]; form != 0 && joiningOf(c.Rune) != 0 {
			c.Rune = form
		}
		out = append(out, c)
	}
	return out
}
