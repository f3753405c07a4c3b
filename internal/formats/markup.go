package formats

import (
	"html"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/asticode/go-astisub"
)

const (
	noBreakSpace = "\u00A0"
	// wordJoiner defuses a character in ASS, which has no entities. ffmpeg does the same.
	wordJoiner = "\u2060"
	// deepest is how many tags can be open at once; further ones are dropped.
	deepest = 16
	// mostReopened bounds the bytes of markup that a writer may have to repeat for one run.
	mostReopened = 512
)

// parsed is a cue's text, apart from its markup.
type parsed struct {
	lines      []astisub.Line
	lead, tail *astisub.Style // the codes before the first word and after the last
	position   position
}

// A parser reads the text of one cue after another.
type parser struct {
	dialect *dialect
	// named holds the looks of TTML's styles.
	named map[string]lookChange

	lineSlab slab[astisub.Line]
	runSlab  slab[astisub.LineItem]
	cueState
}

type cueState struct {
	source  string
	result  parsed
	lines   []astisub.Line
	runs    []astisub.LineItem
	piece   string // the text of the run under way, while it is one piece of the source
	pieces  []byte // and when it is more
	open    []element
	closers map[string]bool

	base, look look           // from the cue's style, and as codes have changed it
	lead       []byte         // codes that go before the cue
	codes      []byte         // codes since the last word
	chain      *astisub.Style // in ASS, all codes so far
	placed     bool
	drawing    bool

	braces, comments, sections, notes finder
}

// element is an open tag. Codes that last to the end of their line are nameless ones.
type element struct {
	name   string
	change lookChange
	style  *astisub.Style
}

type lookChange struct{ on, off look }

func (c lookChange) apply(l look) look { return l&^c.off | c.on }

// special marks the bytes that may start something other than text.
var special = func() (table [256]bool) {
	for b := range table {
		table[b] = b < ' ' || strings.IndexByte("<{&\\|[/\x7F\xC2\xEF", byte(b)) >= 0
	}
	return table
}()

func (p *parser) parse(source string, base appearance) parsed {
	p.cueState = cueState{
		source: source, base: base.look, look: base.look, result: parsed{position: base.position},
		lines: p.lines[:0], runs: p.runs[:0], pieces: p.pieces[:0], open: p.open[:0], lead: p.lead[:0], codes: p.codes[:0],
		braces: finder{text: source, wanted: "}"}, comments: finder{text: source, wanted: "-->"}, sections: finder{text: source, wanted: "]]>"},
		notes: finder{text: source, wanted: "metadata>"},
	}
	for i := 0; i < len(source); {
		end := skipUnless(&special, source, i)
		if p.addText(source[i:end]); end == len(source) {
			break
		}
		if i = p.readSpecial(end); i == end {
			_, size := utf8.DecodeRuneInString(source[end:])
			p.addText(source[end : end+size])
			i += size
		}
	}
	if p.dialect.typeset && p.isAtLineStart() && strings.HasSuffix(source, `\N`) {
		p.codes = append(p.codes, `\N`...)
	}
	p.endLine(false)
	if len(p.lead) > 0 {
		p.result.lead = &astisub.Style{ID: string(p.lead), InlineStyle: codeMark}
	}
	p.result.tail = p.takeCodes(nil)
	p.result.lines = p.lineSlab.clone(p.lines)
	return p.result
}

// readSpecial reads the markup at source[i], and returns i if it is text after all.
func (p *parser) readSpecial(i int) int {
	rest := p.source[i:]
	switch r, size := utf8.DecodeRuneInString(rest); {
	case r == '{':
		return p.readBraces(i)
	case p.drawing:
		return i
	case r == '<':
		return p.readAngles(i)
	case r == '\\':
		return p.readBackslash(i)
	case r == '&' && !p.dialect.typeset:
		text, size := readEntity(rest)
		p.addLiteral(text)
		return i + size
	case r == '\n' && !p.dialect.flows, r == '|' && p.dialect.lineBreak == "|":
		p.endLine(true)
		return i + 1
	case hasPrefixFold(rest, "[br]") && !p.dialect.typeset:
		p.endLine(true)
		return i + len("[br]")
	case r == '/' && p.dialect.slashItalics && p.isAtLineStart():
		p.push("", "/", lookChange{on: italic})
		return i + 1
	case isUnprintable(r):
		p.addLiteral(rest[:size])
		return i + size
	}
	return i
}

func isUnprintable(r rune) bool {
	return unicode.IsControl(r) || r == '\uFEFF' || r == '\uFFFE' || r == '\uFFFF'
}

// readEntity reads the character reference that s starts with, if any. Real
// files leave the semicolon off numeric ones.
func readEntity(s string) (text string, size int) {
	const longest = 32
	end := 1
	switch {
	case hasPrefixFold(s, "&#x"):
		for end = 3; end < longest && strings.IndexByte("0123456789abcdefABCDEF", byteAt(s, end)) >= 0; {
			end++
		}
	case strings.HasPrefix(s, "&#"):
		for end = 2; end < longest && isDigit(byteAt(s, end)); {
			end++
		}
	case hasPrefixFold(s, "&nbsp"):
		return noBreakSpace, len(s) - len(strings.TrimPrefix(s[len("&nbsp"):], ";"))
	default:
		for end < longest && (isLetter(byteAt(s, end)) || isDigit(byteAt(s, end))) {
			end++
		}
	}
	if byteAt(s, end) == ';' {
		end++
	} else if byteAt(s, 1) != '#' || byteAt(s, 2) == '0' { // "&#008000" is a mistyped colour
		return "", 0
	}
	// html also reads a mere prefix, as in "&notation;".
	if text = html.UnescapeString(s[:end]); text == s[:end] || utf8.RuneCountInString(text) > 2 || len(text) > 1 && strings.HasSuffix(text, ";") {
		return "", 0
	}
	return text, end
}

func (p *parser) readBackslash(i int) int {
	next, after := byteAt(p.source, i+1), byteAt(p.source, i+2)
	// Outside ASS, a backslash before a word is text, as in C:\home.
	isCode := p.dialect.typeset || after < 'a' || after > 'z'
	switch {
	case isCode && (next == 'N' || next == 'n'):
		p.endLine(true)
	case isCode && next == 'h':
		p.addText(noBreakSpace)
	case p.dialect.typeset && (next == '{' || next == '}'):
		p.addText(p.source[i+1 : i+2])
	default:
		return p.readDefused(i)
	}
	return i + 2
}

// readDefused reads the character at source[i] if a word joiner marks it as text.
func (p *parser) readDefused(i int) int {
	if !p.dialect.typeset || !strings.HasPrefix(p.source[i+1:], wordJoiner) {
		return i
	}
	p.addText(p.source[i : i+1])
	return i + 1 + len(wordJoiner)
}

func (p *parser) readAngles(i int) int {
	const sectionStart = "<![CDATA["
	rest := p.source[i:]
	if t, ok := readTag(p.source, i); ok && !p.spansLines(t) && t.isMarkup(p.isClosed) {
		if t.is("metadata") && !t.closing && !t.void { // TTML's notes
			if end := p.notes.from(t.end); end >= 0 {
				return end + len(p.notes.wanted)
			}
		}
		p.useTag(t)
		return t.end
	}
	if r, ok := readClock(rest, 1); ok && r.fractionDigits > 0 && byteAt(rest, r.to) == '>' && !p.dialect.typeset {
		p.addCode(rest[:r.to+1], false) // WebVTT's karaoke
		return i + r.to + 1
	}
	if p.dialect.strict && strings.HasPrefix(rest, "<!--") {
		if end := p.comments.from(i); end >= 0 {
			return end + len("-->")
		}
	}
	if p.dialect.strict && strings.HasPrefix(rest, sectionStart) {
		if end := p.sections.from(i); end >= 0 {
			p.addLiteral(p.source[i+len(sectionStart) : end])
			return end + len("]]>")
		}
	}
	return p.readDefused(i)
}

// spansLines reports whether a "<" on one line and a ">" on another have only met by chance.
func (p *parser) spansLines(t tag) bool {
	return !p.dialect.strict && strings.Contains(p.source[t.start:t.end], p.dialect.lineBreak)
}

func (p *parser) isClosed(name string) bool {
	if p.closers == nil {
		p.closers = map[string]bool{}
		for t := range tags(p.source) {
			if t.closing && t.isMarkup(nil) {
				p.closers[strings.ToLower(t.name)] = true
			}
		}
	}
	return p.closers[strings.ToLower(name)]
}

func (p *parser) useTag(t tag) {
	switch role := t.role(); {
	case role == breakTag:
		p.endLine(t.is("br"))
	case role == ignoredTag:
	case t.closing, t.void && strings.TrimSpace(t.attrs) == "": // <i/> is a slip for </i>
		for i, e := range slices.Backward(p.open) {
			if strings.EqualFold(e.name, t.name) {
				p.remove(i)
				break
			}
		}
	case !t.void:
		p.push(t.name, strings.ReplaceAll(p.source[t.start:t.end], "\n", " "), p.lookChangeOf(t))
	}
}

func (p *parser) lookChangeOf(t tag) lookChange {
	switch {
	case len(t.name) == 1:
		return lookChange{on: lookOfLetter(t.name[0])}
	case t.is("em"):
		return lookChange{on: italic}
	case t.is("strong"):
		return lookChange{on: bold}
	}
	return ttmlLookChange(t, p.named)
}

func (p *parser) push(name, raw string, change lookChange) {
	size := len(raw)
	for _, e := range p.open {
		size += len(e.style.ID)
	}
	if len(p.open) < deepest && size <= mostReopened {
		p.endRun()
		p.open = append(p.open, element{name, change, &astisub.Style{ID: raw, Style: p.innermost(len(p.open))}})
	}
}

// remove closes one element. Those inside it stay open, as in <b><i>x</b>y</i>.
func (p *parser) remove(index int) {
	p.endRun()
	p.open = slices.Delete(p.open, index, index+1)
	for i := index; i < len(p.open); i++ {
		p.open[i].style = &astisub.Style{ID: p.open[i].style.ID, Style: p.innermost(i)}
	}
}

// innermost returns the Style of the first n open elements.
func (p *parser) innermost(n int) *astisub.Style {
	if n == 0 {
		return nil
	}
	return p.open[n-1].style
}
