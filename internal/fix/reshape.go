package fix

import (
	"math"
	"runtime"
	"slices"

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

// A reshaper has each character remember its run, so that tags follow their words wherever those go.
type reshaper struct {
	shaping.Shaper
	form    shaping.Form
	typeset bool
	cue     []shaping.Line
	runs    []astisub.LineItem
	out     arena
}

func reshapeCues(f *file, items []*astisub.Item, form shaping.Form, typeset bool) {
	const mostLines = 256 // at once; only a broken file has cues of more
	r := reshaper{form: form, typeset: typeset}
	for _, item := range items {
		r.Source = f.sourceOf(f.doc.Track(item))
		if len(item.Lines) <= mostLines {
			item.Lines = r.reshape(item.Lines)
			continue
		}
		all := make([]astisub.Line, 0, len(item.Lines))
		for lines := range slices.Chunk(item.Lines, mostLines) {
			all = append(all, r.reshape(lines)...)
		}
		item.Lines = all
	}
}

func (r *reshaper) reshape(lines []astisub.Line) []astisub.Line {
	r.cue, r.runs = slices.Grow(r.cue[:0], len(lines))[:len(lines)], r.runs[:0]
	for i, line := range lines {
		r.cue[i] = appendLine(r.cue[i][:0], line, len(r.runs))
		r.runs = append(r.runs, line.Items...)
	}
	if r.typeset && !slices.ContainsFunc(r.cue, shaping.Line.HasRTL) {
		return lines // signs and karaoke
	}
	if r.Form = r.form; r.typeset && r.Form.Order == shaping.Marked && isArrangedByHand(lines, r.cue, r.Source) {
		r.Form.Order = shaping.Swapped
	}
	if r.typeset {
		lines = nil // ASS is written from its source unless a cue has new Lines
	}
	return r.out.lines(lines, r.Shape(r.cue), r.runs)
}

// isArrangedByHand reports whether a cue has codes among the words of a line that
// is typed for a left-to-right player. libass lays out the pieces between codes
// one by one, from the left (https://github.com/libass/libass/issues/71), so such
// a line is right as it stands, and no mark can make it so in reading order.
func isArrangedByHand(lines []astisub.Line, cue []shaping.Line, source shaping.Source) bool {
	for i, line := range lines {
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
