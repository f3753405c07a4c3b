package fix

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/asticode/go-astisub"
	"golang.org/x/sync/errgroup"

	"subproxy/internal/shaping"
)

// reshape gives every cue the form, on all cores. typeset says that ASS stays ASS.
func reshape(f *file, form shaping.Form, typeset bool) error {
	const worthACore = 400 // cues
	items := f.doc.Items
	share := max(worthACore, len(items)/runtime.GOMAXPROCS(0)+1)
	var others errgroup.Group
	for ; len(items) > share; items = items[share:] {
		part := items[:share]
		others.Go(func() (err error) {
			defer recoverAs(&err)
			reshapeCues(f, part, form, typeset)
			return nil
		})
	}
	reshapeCues(f, items, form, typeset)
	return others.Wait()
}

// reshapeCues has each character remember its run, so that tags follow their words wherever those go.
func reshapeCues(f *file, items []*astisub.Item, form shaping.Form, typeset bool) {
	var (
		shaper shaping.Shaper
		cue    []shaping.Line
		runs   []astisub.LineItem
		out    arena
	)
	for _, item := range items {
		cue, runs = slices.Grow(cue[:0], len(item.Lines))[:len(item.Lines)], runs[:0]
		for i, line := range item.Lines {
			cue[i] = appendLine(cue[i][:0], line, len(runs))
			runs = append(runs, line.Items...)
		}
		shaper.Source, shaper.Form = f.sourceOf(f.doc.Track(item)), form
		if typeset && !slices.ContainsFunc(cue, shaping.Line.HasRTL) {
			continue // signs and karaoke
		}
		if typeset && form.Order == shaping.Marked && isArrangedByHand(item, cue, shaper.Source) {
			shaper.Form.Order = shaping.Swapped
		}
		item.Lines = out.lines(shaper.Shape(cue), runs)
	}
}

// isArrangedByHand reports whether a cue has codes among the words of a line that
// is typed for a left-to-right player. libass lays out the pieces between codes
// one by one, from the left (https://github.com/libass/libass/issues/71), so such
// a line is right as it stands, and no mark can make it so in reading order.
func isArrangedByHand(item *astisub.Item, cue []shaping.Line, source shaping.Source) bool {
	for i, line := range item.Lines {
		if len(line.Items) > 1 && source.OrderOf(cue[i]) == shaping.Swapped {
			return true
		}
	}
	return false
}

func appendLine(out shaping.Line, line astisub.Line, firstRun int) shaping.Line {
	for i, run := range line.Items {
		out = out.Append(run.Text, uint16(min(firstRun+i, math.MaxUint16)))
	}
	return out
}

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
