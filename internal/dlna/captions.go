package dlna

import (
	"net/url"
	"regexp"
	"strings"
	"sync"
)

// A listing (DIDL-Lite) sits in a SOAP reply either escaped or as CDATA.
const (
	tagOpen  = `(?:<|&lt;)`
	tagClose = `(?:>|&gt;)`
	quote    = `(?:["']|&quot;|&apos;|&#34;|&#39;)`
)

var (
	resourceElement = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?s)` + tagOpen + `(res|sec:CaptionInfo(?:Ex)?)\b(.*?)` + tagClose + `(.*?)` + tagOpen)
	})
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

// addListed notes the subtitles in a listing. It returns the listing without their
// sizes, which fixing will change.
func (c *captions) addListed(listing []byte) []byte {
	for _, match := range subtitleAttribute().FindAllSubmatch(listing, -1) {
		c.add(unescape(match[1]))
	}
	edited, done := make([]byte, 0, len(listing)), 0
	for _, at := range resourceElement().FindAllSubmatchIndex(listing, -1) {
		name, attributes, address := listing[at[2]:at[3]], listing[at[4]:at[5]], listing[at[6]:at[7]]
		if string(name) == "res" && !subtitleProtocol().Match(attributes) {
			continue
		}
		c.add(unescape(address))
		edited, done = append(append(edited, listing[done:at[4]]...), sizeAttribute().ReplaceAll(attributes, nil)...), at[5]
	}
	return append(edited, listing[done:]...)
}

// unescape undoes the escaping of the listing, and that of the reply round it. Of the
// characters that XML escapes, an address holds only the ampersand.
func unescape(address []byte) string {
	return strings.ReplaceAll(strings.ReplaceAll(string(address), "&amp;", "&"), "&amp;", "&")
}
