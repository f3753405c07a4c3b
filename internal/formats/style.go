package formats

import (
	"slices"

	"github.com/asticode/go-astisub"
)

// look is the styling that carries over from format to format.
type look uint8

const (
	italic look = 1 << iota
	bold
	underline
)

// lookLetters names each bit of look, as HTML, ASS and MicroDVD all do.
const lookLetters = "ibu"

// position is a place on the screen, numbered like a keypad. Zero is the default.
type position uint8

const top position = 8

func (p position) isTop() bool { return p >= 7 }

// appearance is how a cue looks before its own tags have their say.
type appearance struct {
	look     look
	position position
}

// StyleAttributes is over 500 bytes, so all cues share these.
var (
	lookStyles     [8]*astisub.StyleAttributes
	positionStyles [10]*astisub.StyleAttributes
	// codeMark is the InlineStyle of a Style that stands for codes, which act from
	// their place on. Any other Style is an element, which is opened and closed.
	codeMark = &astisub.StyleAttributes{}
)

func init() {
	for l := look(1); int(l) < len(lookStyles); l++ {
		lookStyles[l] = &astisub.StyleAttributes{SRTItalics: l&italic != 0, SRTBold: l&bold != 0, SRTUnderline: l&underline != 0}
	}
	for p := 1; p < len(positionStyles); p++ {
		positionStyles[p] = &astisub.StyleAttributes{SRTPosition: byte(p)}
	}
}

func lookOf(run astisub.LineItem) look {
	return look(max(0, slices.Index(lookStyles[:], run.InlineStyle)))
}

func positionOf(item *astisub.Item) position {
	if item.InlineStyle == nil {
		return 0
	}
	return position(item.InlineStyle.SRTPosition)
}

func isCode(s *astisub.Style) bool { return s != nil && s.InlineStyle == codeMark }

// elementsOf returns the innermost element around a run with this Style.
func elementsOf(s *astisub.Style) *astisub.Style {
	for isCode(s) {
		s = s.Style
	}
	return s
}

// sharedElements returns the innermost element that holds both a and b.
func sharedElements(a, b *astisub.Style) *astisub.Style {
	for ; a != nil; a = a.Style {
		for outer := b; outer != nil; outer = outer.Style {
			if outer == a {
				return a
			}
		}
	}
	return nil
}

// lineLook returns the look that all of a line has.
func lineLook(line astisub.Line) look {
	shared := italic | bold | underline
	for _, run := range line.Items {
		shared &= lookOf(run)
	}
	return shared
}

// DropTags removes all styling and positioning from the cues' text.
func (d *Document) DropTags() {
	d.RemoveStyling()
	d.untagged = true
}

// DropPartialTags removes the styling that covers only part of a line.
func (d *Document) DropPartialTags() {
	for _, item := range d.Items {
		for _, line := range item.Lines {
			var shared *astisub.Style
			if !d.IsTypeset() {
				shared = elementsOf(line.Items[0].Style)
				for _, run := range line.Items[1:] {
					shared = sharedElements(shared, elementsOf(run.Style))
				}
			}
			style := lookStyles[lineLook(line)]
			for i := range line.Items {
				line.Items[i].Style, line.Items[i].InlineStyle = shared, style
			}
		}
	}
}
