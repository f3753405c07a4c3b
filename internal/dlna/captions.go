package dlna

import (
	"bytes"
	"net/url"
	"regexp"
	"strings"
	"sync"
)

const quote = `(?:["']|&quot;|&apos;|&#34;|&#39;)`

var (
	subtitleProtocol = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`http-get:[^:]*:(?i:text/|smi/|application/(?:x-)?(?:srt|subrip|sami|smi|ass|ssa|ttml)\b)`)
	})
	subtitleAttribute = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`subtitleFileUri=` + quote + `(.*?)` + quote)
	})
	sizeAttribute = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\ssize=` + quote + `\d*` + quote) })
)

// captions remembers the addresses that the upstream has offered as subtitles, since
// some have neither a name nor a type that shows it.
type captions struct{ seen recent[string, struct{}] }

func newCaptions() *captions { return &captions{recent[string, struct{}]{keep: 10_000}} }

func (c *captions) has(address *url.URL) bool {
	_, ok := c.seen.get(address.RequestURI())
	return ok
}

func (c *captions) add(address string) {
	if u, err := url.Parse(strings.TrimSpace(address)); err == nil && u.Path != "" {
		c.seen.put(u.RequestURI(), struct{}{})
	}
}

// addListed notes the subtitles in a listing (DIDL-Lite). It returns the listing
// without their sizes, which fixing will change.
func (c *captions) addListed(listing []byte) []byte {
	for _, match := range subtitleAttribute().FindAllSubmatch(listing, -1) {
		c.add(unescape(match[1]))
	}
	for _, opener := range [][]byte{[]byte("&lt;"), []byte("<")} { // a listing comes escaped, or as CDATA
		elements := bytes.Split(listing, opener)
		for i, element := range elements {
			if bytes.HasPrefix(element, []byte("sec:CaptionInfo")) || bytes.HasPrefix(element, []byte("res")) && subtitleProtocol().Match(element) {
				c.add(unescape(textOf(element)))
				elements[i] = sizeAttribute().ReplaceAll(element, nil)
			}
		}
		listing = bytes.Join(elements, opener)
	}
	return listing
}

// textOf returns what follows a tag. A server may leave its closing bracket unescaped.
func textOf(element []byte) []byte {
	_, text, ok := bytes.Cut(element, []byte("&gt;"))
	if !ok {
		_, text, _ = bytes.Cut(element, []byte(">"))
	}
	return text
}

// unescape undoes the escaping of the listing, and that of the reply round it. Of the
// characters that XML escapes, an address holds only the ampersand.
func unescape(address []byte) string {
	return strings.ReplaceAll(strings.ReplaceAll(string(address), "&amp;", "&"), "&amp;", "&")
}
