package formats

import (
	"slices"
	"strings"
	"unicode"

	"github.com/asticode/go-astisub"
)

// This file is the half of the parser that gathers text into runs and lines.

// addLiteral adds text in which nothing is markup, less what cannot be shown.
func (p *parser) addLiteral(text string) {
	p.addText(strings.Map(func(r rune) rune {
		switch {
		case !isUnprintable(r):
			return r
		case unicode.IsSpace(r):
			return ' '
		}
		return -1
	}, text))
}

func (p *parser) addText(text string) {
	if p.drawing {
		p.codes = append(p.codes, text...)
		return
	}
	if p.isAtLineStart() || p.dialect.flows && p.endsInSpace() {
		text = strings.TrimLeft(text, " ")
	}
	for p.dialect.flows && strings.Contains(text, "  ") {
		text = strings.ReplaceAll(text, "  ", " ")
	}
	if p.piece == "" && len(p.pieces) == 0 {
		p.piece = text
	} else if text != "" {
		p.pieces, p.piece = append(append(p.pieces, p.piece...), text...), ""
	}
}

func (p *parser) isAtLineStart() bool { return len(p.runs) == 0 && p.piece == "" && len(p.pieces) == 0 }

func (p *parser) endsInSpace() bool {
	switch {
	case p.piece != "":
		return strings.HasSuffix(p.piece, " ")
	case len(p.pieces) > 0:
		return p.pieces[len(p.pieces)-1] == ' '
	}
	return strings.HasSuffix(p.runs[len(p.runs)-1].Text, " ")
}

// endRun is called before anything that changes the style.
func (p *parser) endRun() {
	text := p.piece
	if len(p.pieces) > 0 {
		text = string(p.pieces)
	}
	if p.piece, p.pieces = "", p.pieces[:0]; text == "" {
		return
	}
	l := p.look
	for _, e := range p.open {
		l = e.change.apply(l)
	}
	p.runs = append(p.runs, astisub.LineItem{Text: text, InlineStyle: lookStyles[l], Style: p.takeCodes(p.innermost(len(p.open)))})
}

// takeCodes returns the Style of what follows the pending codes.
func (p *parser) takeCodes(elements *astisub.Style) *astisub.Style {
	style := elements
	if p.dialect.typeset {
		style = p.chain
	}
	if len(p.codes) > 0 {
		style = &astisub.Style{ID: string(p.codes), InlineStyle: codeMark, Style: style}
		p.codes = p.codes[:0]
	}
	p.chain = style
	return style
}

// endLine keeps the line if it shows anything.
func (p *parser) endLine(atBreak bool) {
	p.endRun()
	for last := len(p.runs) - 1; last >= 0; last-- {
		if p.runs[last].Text = strings.TrimRight(p.runs[last].Text, " "); p.runs[last].Text != "" {
			break
		}
		p.runs = p.runs[:last]
	}
	if slices.ContainsFunc(p.runs, func(run astisub.LineItem) bool { return trimSpace(run.Text) != "" }) {
		p.lines = append(p.lines, astisub.Line{Items: p.runSlab.clone(p.runs)})
	} else if atBreak && p.dialect.typeset {
		p.codes = append(p.codes, `\N`...) // typesetters move text with empty lines
	}
	p.runs = p.runs[:0]
	for i, e := range slices.Backward(p.open) {
		if e.name == "" {
			p.remove(i)
		}
	}
}
