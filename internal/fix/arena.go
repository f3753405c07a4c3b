package fix

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/asticode/go-astisub"

	"subproxy/internal/shaping"
)

// An arena stores the new lines of many cues in few allocations.
type arena struct {
	text     strings.Builder
	scratch  []byte
	allLines []astisub.Line
	allRuns  []astisub.LineItem
}

// lines turns shaped lines into astisub's, styled like the runs that they came from.
func (a *arena) lines(shaped []shaping.Line, runs []astisub.LineItem) []astisub.Line {
	a.allLines = withRoom(a.allLines, len(shaped))
	for _, line := range shaped {
		a.allRuns = withRoom(a.allRuns, 1)
		for len(line) > 0 {
			n := 1
			for n < len(line) && line[n].Run == line[0].Run {
				n++
			}
			run := runs[line[0].Run]
			run.Text = a.store(line[:n])
			a.allRuns, line = append(a.allRuns, run), line[n:]
		}
		if len(a.allRuns) > 0 {
			a.allLines = append(a.allLines, astisub.Line{Items: slices.Clip(a.allRuns)})
		}
	}
	return slices.Clip(a.allLines)
}

// withRoom returns an empty slice with room for n, behind used if they fit there.
func withRoom[T any](used []T, n int) []T {
	if free := used[len(used):]; cap(free) >= n {
		return free
	}
	return make([]T, 0, max(n, 128))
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
