package formats

import (
	"iter"
	"strings"
)

// A tag is markup in angle brackets. No XML or HTML parser reads these files:
// SAMI leaves tags open, Jellyfin's TTML leaves text unescaped, and either kind
// of parser would swallow words after a stray "<".
type tag struct {
	start, end int // in the scanned text
	name       string
	attrs      string
	attrsAt    int
	closing    bool // </x>
	void       bool // <x/>
	spaced     bool // < x>
	unended    bool // no ">" before the next "<"
}

const longestName = 64

// readTag reads the tag that starts at text[start], which is "<".
func readTag(text string, start int) (tag, bool) {
	t := tag{start: start}
	i := skipSpaces(text, start+1)
	t.spaced = i > start+1
	if t.closing = byteAt(text, i) == '/'; t.closing {
		i = skipSpaces(text, i+1)
	}
	if !isLetter(byteAt(text, i)) {
		return tag{}, false
	}
	t.attrsAt = skipName(text, i)
	if t.name = text[i:t.attrsAt]; len(t.name) > longestName {
		return tag{}, false
	}
	if b := byteAt(text, t.attrsAt); b != 0 && !isSpace(b) && !strings.ContainsRune("./<>", rune(b)) && !strings.HasPrefix(text[t.attrsAt:], noBreakSpace) {
		return tag{}, false
	}
	length := strings.IndexAny(text[t.attrsAt:], "<>")
	if length < 0 {
		length = len(text) - t.attrsAt
	}
	t.end = t.attrsAt + length
	t.attrs, t.void = strings.CutSuffix(text[t.attrsAt:t.end], "/")
	if t.unended = byteAt(text, t.end) != '>'; !t.unended {
		t.end++
	}
	return t, true
}

func skipName(text string, i int) int {
	for b := byteAt(text, i); isLetter(b) || isDigit(b) || b == ':' || b == '_' || b == '-'; b = byteAt(text, i) {
		i++
	}
	return i
}

// tags yields the tags of text that are outside comments.
func tags(text string) iter.Seq[tag] {
	return func(yield func(tag) bool) {
		comments := finder{text: text, wanted: "-->"}
		for i := 0; ; {
			n := strings.IndexByte(text[i:], '<')
			if n < 0 {
				return
			}
			i += n
			if t, ok := readTag(text, i); ok {
				if !yield(t) {
					return
				}
				i = t.end
			} else if !strings.HasPrefix(text[i:], "<!--") {
				i++
			} else {
				i = max(i+1, comments.from(i))
			}
		}
	}
}

// A finder looks for a closing mark, and remembers that there is none left, so
// that many unclosed openers cost no more than one.
type finder struct {
	text, wanted string
	exhausted    bool
}

// from returns the offset of the first mark at or after i, or -1.
func (f *finder) from(i int) int {
	if !f.exhausted {
		if n := strings.Index(f.text[i:], f.wanted); n >= 0 {
			return i + n
		}
		f.exhausted = true
	}
	return -1
}

// is compares the tag's name, in any case and without its namespace prefix.
func (t tag) is(name string) bool { return strings.EqualFold(localName(t.name), name) }

func localName(name string) string { return name[strings.LastIndexByte(name, ':')+1:] }

func (t tag) attr(name string) string {
	value, _ := t.attrAt(name)
	return value
}

// attrAt returns an attribute's value, quoted or not, and its offset in the scanned text.
func (t tag) attrAt(name string) (value string, at int) {
	s := t.attrs
	for i := 0; i < len(s); {
		end := skipName(s, i)
		key, equals := s[i:end], skipSpaces(s, end)
		if byteAt(s, equals) != '=' {
			i = max(equals, i+1)
			continue
		}
		start, stops := skipSpaces(s, equals+1), " \t\n\"'"
		if b := byteAt(s, start); b == '"' || b == '\'' {
			start, stops = start+1, s[start:start+1]
		}
		length := strings.IndexAny(s[start:], stops)
		if length < 0 {
			length = len(s) - start
		}
		if strings.EqualFold(localName(key), name) {
			return s[start : start+length], t.attrsAt + start
		}
		i = start + length + 1
	}
	return "", 0
}

type tagRole uint8

const (
	unknownTag tagRole = iota
	elementTag         // styles the text inside it
	breakTag
	ignoredTag
)

func (t tag) role() tagRole {
	switch strings.ToLower(localName(t.name)) {
	case "i", "b", "u", "s", "em", "strong", "font", "span", "c", "v", "lang", "ruby", "rt", "rp", "rb",
		"a", "big", "small", "sub", "sup", "strike", "h1", "h2", "h3", "h4", "h5", "h6":
		return elementTag
	case "br", "p", "div":
		return breakTag
	case "center", "clear", "time", "body", "sami", "sync", "window", "set", "wbr":
		return ignoredTag
	}
	return unknownTag
}

// isMarkup tells a tag from words in angle brackets, such as <sigh> or
// "a <b and c> d". If in doubt about an opening tag, it asks whether the cue closes it.
func (t tag) isMarkup(isClosed func(name string) bool) bool {
	hasWords := strings.TrimSpace(t.attrs) != "" && t.attrs[0] != '.'
	switch {
	case t.unended:
		return false
	case t.closing:
		return !hasWords
	case t.spaced:
		return t.is("br") && !hasWords || isClosed(t.name)
	case strings.Contains(t.attrs, "="), t.void && !hasWords, t.is("v"), t.is("lang"), t.is("font"):
		return true
	}
	return t.role() != unknownTag && !hasWords || isClosed(t.name)
}
