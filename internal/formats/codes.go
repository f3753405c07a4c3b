package formats

import (
	"iter"
	"slices"
	"strings"
)

// This file is the half of the parser that reads codes in braces: ASS's
// overrides, which turn up in every format, and MicroDVD's.

// opensCode reports whether s, which starts with a brace, starts like a code.
func opensCode(s string) bool {
	return byteAt(s, 1) == '\\' || byteAt(s, 2) == ':' && isLetter(s[1]) && strings.IndexByte("ycfspho", s[1]|0x20) >= 0
}

func (p *parser) readBraces(i int) int {
	var end int
	if p.dialect.typeset {
		if end = p.braces.from(i); end < 0 {
			return i
		}
	} else if end = i + 1 + strings.IndexAny(p.source[i+1:], "{}\n"); p.source[end] != '}' || !opensCode(p.source[i:]) {
		return i
	}
	p.endRun()
	if block := p.source[i : end+1]; p.dialect.typeset || block[1] == '\\' {
		p.useOverrides(block)
	} else {
		p.useMicroDVDCode(block)
	}
	return end + 1
}

// addCode keeps a code for a file that stays in its format. One that concerns
// the whole cue goes to the front, where reordering cannot move it.
func (p *parser) addCode(raw string, wholeCue bool) {
	p.endRun()
	if !p.dialect.typeset && len(p.codes) == 0 && (wholeCue || len(p.lines) == 0 && p.isAtLineStart()) {
		p.lead = append(p.lead, raw...)
	} else {
		p.codes = append(p.codes, raw...)
	}
}

func (p *parser) useOverrides(block string) {
	wasPlaced := p.placed
	for name, argument := range overrides(block) {
		n, _, isNumber := readInt(argument, 0)
		switch name {
		case "i", "b", "u":
			l := lookOfLetter(name[0])
			if p.look &^= l; n != 0 || !isNumber && p.base&l != 0 {
				p.look |= l
			}
		case "r":
			p.look = p.base
		case "p":
			p.drawing = n > 0
		case "a":
			p.place(int64(slices.Index(legacyPositions[:], n)))
		case "an":
			p.place(n)
		}
	}
	p.addCode(block, p.placed != wasPlaced)
}

// place sets the cue's position. As in players, the first one counts.
func (p *parser) place(keypad int64) {
	if !p.placed && keypad >= 1 && keypad <= 9 {
		p.result.position, p.placed = position(keypad), true
	}
}

// overrides yields the name and the argument of each code in a block.
func overrides(block string) iter.Seq2[string, string] {
	return func(yield func(name, argument string) bool) {
		for start := strings.IndexByte(block, '\\'); start >= 0 && block[start] == '\\'; {
			nameEnd := start + 1
			if isDigit(block[nameEnd]) { // as in \3c
				nameEnd++
			}
			for block[nameEnd] >= 'a' && block[nameEnd] <= 'z' {
				nameEnd++
			}
			end := nameEnd
			for depth := 0; end < len(block)-1 && (depth > 0 || block[end] != '\\'); end++ {
				switch block[end] {
				case '(':
					depth++
				case ')':
					depth--
				}
			}
			if !yield(block[start+1:nameEnd], block[nameEnd:end]) {
				return
			}
			start = end
		}
	}
}

// useMicroDVDCode reads a code that holds for its line, or in upper case for its cue.
func (p *parser) useMicroDVDCode(block string) {
	var change lookChange
	if block[1]|0x20 == 'y' {
		for _, b := range []byte(block[len("{y:"):]) {
			change.on |= lookOfLetter(b)
		}
	}
	if block[1] >= 'a' {
		p.push("", block, change)
		return
	}
	if block == microDVDPosition(top) {
		p.place(int64(top))
	}
	p.look = change.apply(p.look)
	p.addCode(block, true)
}
