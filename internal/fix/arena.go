package fix

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/asticode/go-astisub"

	"subproxy/internal/shaping"
)

// An arena stores the new text of many cues in few allocations.
type arena struct {
	text    strings.Builder
	scratch []byte
}

// lines turns shaped lines into astisub's, styled like the runs that they came
// from. It overwrites spare, to save fresh memory.
func (a *arena) lines(spare []astisub.Line, shaped []shaping.Line, runs []astisub.LineItem) []astisub.Line {
	out := slices.Grow(spare[:0], len(shaped))
	for i, line := range shaped {
		var items []astisub.LineItem
		if i < len(spare) {
			items = spare[i].Items[:0]
		}
		for len(line) > 0 {
			n := 1
			for n < len(line) && line[n].Run == line[0].Run {
				n++
			}
			run := runs[line[0].Run]
			run.Text = a.store(line[:n])
			items, line = append(items, run), line[n:]
		}
		if len(items) > 0 {
			out = append(out, astisub.Line{Items: items})
		}
	}
	return out
}

func (a *arena) store(chars shaping.Line) string {
	encoded := a.scratch[:0]
	for _, c := range chars {
		if r := c.Rune; r >= 0xE000 && r <= 0xFFFF { // presentation forms, without a call
			encoded = append(encoded, 0xE0|byte(r>>12), 0x80|byte(r>>6)&0x3F, 0x80|byte(r)&0x3F)
		} else {
			encoded = utf8.AppendRune(encoded, r)
		}
	}
	if a.scratch = encoded; a.text.Cap()-a.text.Len() < len(encoded) {
		a.text = strings.Builder{}
		a.text.Grow(max(len(encoded), 16<<10))
	}
	start := a.text.Len()
	a.text.Write(encoded)
	return a.text.String()[start:]
}
