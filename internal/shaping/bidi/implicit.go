package bidi

import (
	"cmp"
	"slices"
)

// sequence is an isolating run sequence (BD13).
type sequence struct {
	indexes  []int32
	level    Level
	sos, eos class
}

// resolveImplicit applies the W, N and I rules. Those that need a class which
// is not among seen are skipped.
func (r *Resolver) resolveImplicit(s sequence, seen class) {
	r.resolveMarksAndArabic(s)
	if seen.is(numbers) {
		r.resolveNumbers(s)
	}
	if seen.is(classON) {
		r.resolveBrackets(s)
	}
	r.resolveNeutrals(s)
	for _, i := range s.indexes {
		switch t := r.types[i]; {
		case t == s.level.direction():
		case t.is(numbers) && !s.level.IsRTL(): // I1
			r.levels[i] += 2
		default: // I1, I2
			r.levels[i]++
		}
	}
}

// resolveMarksAndArabic applies rules W1 to W3.
func (r *Resolver) resolveMarksAndArabic(s sequence) {
	previous, lastStrong := s.sos, s.sos
	for _, i := range s.indexes {
		t := r.types[i]
		if t == classNSM {
			t = previous
		}
		previous = t
		switch {
		case t.is(isolates):
			t, previous = classON, classON
		case t == classAL:
			t, lastStrong = classR, classAL
		case t.is(strong):
			lastStrong = t
		case t == classEN && lastStrong == classAL:
			t = classAN
		}
		r.types[i] = t
	}
}

// resolveNumbers applies rules W4, W5 and W7. W6 needs no step: whatever is
// neither strong nor a number counts as neutral from here on.
func (r *Resolver) resolveNumbers(s sequence) {
	for k := 1; k < len(s.indexes)-1; k++ { // W4
		before, t, after := r.typeAt(s, k-1), r.typeAt(s, k), r.typeAt(s, k+1)
		if before == after && (before == classEN && t.is(classES|classCS) || before == classAN && t == classCS) {
			r.types[s.indexes[k]] = before
		}
	}
	for start := 0; start < len(s.indexes); start++ { // W5
		end := start
		for r.typeAt(s, end) == classET {
			end++
		}
		if r.typeAt(s, start-1) == classEN || r.typeAt(s, end) == classEN {
			r.setTypes(s.indexes[start:end], classEN)
		}
		start = end
	}
	lastStrong := s.sos
	for _, i := range s.indexes { // W7
		if t := r.types[i]; t.is(strong) {
			lastStrong = t
		} else if t == classEN && lastStrong == classL {
			r.types[i] = classL
		}
	}
}

// bracketPair holds two positions in a sequence, and the directions between them.
type bracketPair struct {
	open, close int
	inside      class
}

// findBrackets returns the sequence's bracket pairs in order (BD16).
func (r *Resolver) findBrackets(s sequence) []bracketPair {
	var room [63]bracketPair
	stack := room[:0]
	r.pairs = r.pairs[:0]
scan:
	for k, i := range s.indexes {
		switch c := r.text[i]; {
		case r.types[i] != classON:
			if len(stack) > 0 {
				stack[len(stack)-1].inside |= r.types[i].direction()
			}
		case IsOpeningBracket(c):
			if len(stack) == cap(stack) {
				break scan
			}
			stack = append(stack, bracketPair{open: k})
		case IsClosingBracket(c):
			var inside class
			opener := canonical(Mirror(c))
			for depth, open := range slices.Backward(stack) {
				inside |= open.inside
				if canonical(r.text[s.indexes[open.open]]) == opener {
					r.pairs = append(r.pairs, bracketPair{open.open, k, inside})
					if stack = stack[:depth]; depth > 0 {
						stack[depth-1].inside |= inside
					}
					break
				}
			}
		}
	}
	slices.SortFunc(r.pairs, func(a, b bracketPair) int { return cmp.Compare(a.open, b.open) })
	return r.pairs
}

// canonical folds the one opening bracket that has a canonical equivalent.
func canonical(opener rune) rune {
	if opener == '\u2329' {
		return '\u3008'
	}
	return opener
}

// resolveBrackets applies rule N0.
func (r *Resolver) resolveBrackets(s sequence) {
	context, scanned := s.sos, 0
	for _, pair := range r.findBrackets(s) {
		for ; scanned < pair.open; scanned++ {
			context = cmp.Or(r.typeAt(s, scanned).direction(), context)
		}
		if pair.inside == 0 {
			continue
		}
		t := s.level.direction()
		if !pair.inside.is(t) {
			t = context
		}
		for _, k := range [...]int{pair.open, pair.close} {
			end := k + 1
			for end < len(s.indexes) && r.original[s.indexes[end]] == classNSM {
				end++
			}
			r.setTypes(s.indexes[k:end], t)
		}
	}
}

// resolveNeutrals applies rules N1 and N2.
func (r *Resolver) resolveNeutrals(s sequence) {
	before, start := s.sos, 0
	for k := range len(s.indexes) + 1 {
		after := r.typeAt(s, k).direction()
		if after == 0 {
			continue
		}
		if before != after {
			before = s.level.direction()
		}
		r.setTypes(s.indexes[start:k], before)
		before, start = after, k+1
	}
}

// typeAt returns the type at a position of s, and sos or eos beyond its ends.
func (r *Resolver) typeAt(s sequence, k int) class {
	switch {
	case k < 0:
		return s.sos
	case k >= len(s.indexes):
		return s.eos
	}
	return r.types[s.indexes[k]]
}

func (r *Resolver) setTypes(indexes []int32, t class) {
	for _, i := range indexes {
		r.types[i] = t
	}
}
