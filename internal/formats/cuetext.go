package formats

import (
	"encoding/json"
	"iter"
	"slices"
	"strings"

	"github.com/asticode/go-astisub"
)

// addCueText writes a cue's lines with their markup.
func (w *writer) addCueText(item *astisub.Item) {
	start := len(w.out)
	switch {
	case !w.native || w.doc.untagged:
		w.addLooks(item)
	case w.dialect.typeset:
		w.addTypeset(item)
	default:
		w.addElements(item)
	}
	if w.Format == JSON {
		quoted, _ := json.Marshal(string(w.out[start:])) // a string always marshals
		w.out = append(w.out[:start], quoted...)
	}
}

// mergedRuns yields a line's runs with alike neighbours made one, so that
// escaping sees the text as a reader will.
func mergedRuns(line astisub.Line, alike func(a, b astisub.LineItem) bool) iter.Seq[astisub.LineItem] {
	return func(yield func(astisub.LineItem) bool) {
		for runs := line.Items; len(runs) > 0; {
			n := 1
			for n < len(runs) && alike(runs[0], runs[n]) {
				n++
			}
			merged := runs[0]
			if n > 1 {
				merged.Text = astisub.Line{Items: runs[:n]}.String()
			}
			if runs = runs[n:]; !yield(merged) {
				return
			}
		}
	}
}

func sameStyle(a, b astisub.LineItem) bool { return a.Style == b.Style }

// addLooks writes text from another format, with the styling that carries over.
func (w *writer) addLooks(item *astisub.Item) {
	const bottom = 2
	if p := positionOf(item); p != 0 && p != bottom && w.dialect.positionCode != nil {
		w.add(w.dialect.positionCode(p))
	}
	for i, line := range item.Lines {
		if i > 0 {
			w.add(w.dialect.lineBreak)
		}
		for run := range mergedRuns(line, func(a, b astisub.LineItem) bool { return w.dialect.perLine || a.InlineStyle == b.InlineStyle }) {
			l := lookOf(run)
			if w.dialect.perLine {
				l = lineLook(line)
			}
			var opening, closing string
			if l != 0 {
				opening, closing = w.dialect.lookTags(l)
			}
			w.add(opening)
			w.out = w.dialect.appendText(w.out, run.Text)
			w.add(closing)
		}
	}
}

// addElements writes text with the source's own tags, properly nested and closed.
func (w *writer) addElements(item *astisub.Item) {
	clear(w.codesWritten)
	w.addCodes(item.Style)
	var open *astisub.Style
	for i, line := range item.Lines {
		if i > 0 {
			next := elementsOf(line.Items[0].Style)
			if w.dialect.perLine {
				next = nil
			}
			open = w.closeElements(open, next)
			w.add(w.dialect.lineBreak)
		}
		for run := range mergedRuns(line, sameStyle) {
			next := elementsOf(run.Style)
			w.openElements(w.closeElements(open, next), next)
			open = next
			w.addCodes(run.Style)
			w.out = w.dialect.appendText(w.out, run.Text)
		}
	}
	w.closeElements(open, nil)
	w.addCodes(w.doc.places[item.Index].tail)
}

// closeElements closes what next is not inside, and returns what stays open.
func (w *writer) closeElements(open, next *astisub.Style) *astisub.Style {
	for shared := sharedElements(open, next); open != shared; open = open.Style {
		if open.ID[0] == '<' {
			t, _ := readTag(open.ID, 0)
			w.add("</", t.name, ">")
		}
	}
	return open
}

func (w *writer) openElements(open, next *astisub.Style) {
	if next != open {
		w.openElements(open, next.Style)
		w.add(next.ID)
	}
}

// addCodes writes codes once, though reordering may have split their run.
func (w *writer) addCodes(s *astisub.Style) {
	// WebVTT's karaoke times would be wrong after a shift.
	if !isCode(s) || w.codesWritten[s] || s.ID[0] == '<' && w.doc.shift != 0 {
		return
	}
	if w.codesWritten == nil {
		w.codesWritten = map[*astisub.Style]bool{}
	}
	w.codesWritten[s] = true
	w.add(s.ID)
}

// addTypeset writes ASS text with all of its codes, each once and in its order.
// Where reordering has put a run after a later one, its look is restored.
func (w *writer) addTypeset(item *astisub.Item) {
	at := w.doc.places[item.Index]
	if &item.Lines[0] == at.first {
		w.add(w.doc.text(at.text))
		return
	}
	var chain []string
	for s := at.tail; s != nil; s = s.Style {
		chain = append(chain, s.ID)
	}
	depths := make(map[*astisub.Style]int, len(chain))
	for s, depth := at.tail, len(chain); s != nil; s, depth = s.Style, depth-1 {
		depths[s] = depth
	}
	slices.Reverse(chain)

	written, current := 0, 0
	for i, line := range item.Lines {
		if i > 0 {
			w.add(w.dialect.lineBreak)
		}
		for run := range mergedRuns(line, sameStyle) {
			depth := depths[run.Style]
			if restored := min(depth, written); restored != current && len(chain) <= deepest {
				w.add(`{\r`, lookCodes(chain[:restored]), "}")
			}
			if depth > written {
				w.add(chain[written:depth]...)
				written = depth
			}
			current = depth
			w.out = w.dialect.appendText(w.out, run.Text)
		}
	}
	w.add(chain[written:]...)
}

// lookCodes returns the overrides that change how letters look, without those
// that concern the whole cue or take time, and without comments and drawings.
func lookCodes(chain []string) string {
	var codes strings.Builder
	for _, raw := range chain {
		for block := range strings.SplitAfterSeq(raw[:min(len(raw), 2*mostReopened)], "}") {
			start := strings.IndexByte(block, '{')
			if start < 0 || !strings.HasSuffix(block, "}") {
				continue
			}
			for name, argument := range overrides(block[start:]) {
				switch name {
				case "", "pos", "move", "org", "a", "an", "q", "fad", "fade", "clip", "iclip", "k", "kf", "ko", "kt", "p":
				default:
					if codes.Len()+len(argument) < mostReopened {
						codes.WriteString(`\` + name + argument)
					}
				}
			}
		}
	}
	return codes.String()
}
