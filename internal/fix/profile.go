package fix

import (
	"time"

	"subproxy/internal/charset"
	"subproxy/internal/formats"
	"subproxy/internal/shaping"
)

// The names of profiles that other packages choose between.
const (
	// Auto is no profile of its own: whoever knows the device replaces it. Fix reads it as Visual.
	Auto   = "auto"
	Visual = "visual"
	Marked = "marked"
	Decode = "decode"
	Off    = "off"
)

// DefaultWidth is the line width of the profiles that wrap.
const DefaultWidth = 40

// A Profile is the form that one kind of screen needs.
type Profile struct {
	Name string `json:"name"`
	// For completes "for a screen that ...".
	For string `json:"for"`

	recipe recipe
}

// Wraps reports whether the profile breaks long lines unless told otherwise.
func (p Profile) Wraps() bool { return p.recipe.form.Width > 0 }

// Profiles lists every profile, the default first.
var Profiles = []Profile{
	{Visual, "neither joins nor orders letters", forTV(shaping.Screen, true)},
	{"reversed", "does not order letters, and lacks their joined forms", forTV(shaping.Screen, false)},
	{"joined", "orders letters but does not join them", forTV(shaping.Swapped, true)},
	{Marked, "joins and orders letters: browsers, Kodi, VLC, mpv, Android TV", recipe{
		form: shaping.Form{Order: shaping.Marked, SplitHeh: true}, tags: wholeLineTags, bom: true,
	}},
	{"swapped", "joins and orders letters from the left, but draws direction marks as boxes", recipe{
		form: shaping.Form{Order: shaping.Swapped, Width: DefaultWidth}, tags: noTags, bom: true, crlf: true,
	}},
	{"plain", "is a text editor: clean text for editing and archiving", recipe{recodes: true}},
	{Decode, "only needs UTF-8 or another format", recipe{asTyped: true, recodes: true, bom: true}},
	{Off, "needs nothing: the original bytes", recipe{off: true}},
}

func forTV(order shaping.Order, join bool) recipe {
	return recipe{
		form: shaping.Form{Order: order, Join: join, Width: DefaultWidth, DropMarks: true, DropInvisible: true},
		tags: noTags, bom: true, crlf: true,
	}
}

// LookupProfile finds a profile by name. Auto is not one.
func LookupProfile(name string) (Profile, bool) {
	for _, p := range Profiles {
		if p.Name == name {
			return p, true
		}
	}
	return Profile{}, false
}

// A recipe is a profile, refined by options. The zero recipe writes meant text
// as UTF-8 in the file's own format.
type recipe struct {
	profile string

	off     bool // hand back the original bytes
	asTyped bool // leave the cues' text alone
	// recodes makes a legacy encoding reason enough to rewrite a file with no
	// right-to-left text, and asked says that an option has given one.
	recodes, asked bool

	fromEncoding charset.Encoding
	language     shaping.Language
	typed        *shaping.Order // nil: let the file tell
	fps          float64

	form        shaping.Form
	hasMinWidth bool
	tags        tagPolicy
	tagsChosen  bool // by an option, so that it holds for ASS too
	shift       time.Duration

	to        formats.Format
	encoding  charset.Encoding
	bom, crlf bool
}

type tagPolicy uint8

const (
	allTags tagPolicy = iota
	// wholeLineTags spares players that break the order of words at every tag.
	wholeLineTags
	noTags
)
