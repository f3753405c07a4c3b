package formats

import (
	"strconv"
	"strings"
)

// A dialect is the way a format marks up cue text.
type dialect struct {
	// lineBreak is written between lines, and read as well as <br>.
	lineBreak string
	// flows makes any run of white space, line ends too, one space.
	flows bool
	// strict formats have every &, < and > escaped. In the others, whose players
	// mostly show entities as they stand, only what would be misread is.
	strict bool
	// typeset is ASS: all in braces is code, and there are no entities.
	typeset bool
	// perLine formats have codes that end with their line.
	perLine bool
	// slashItalics is MPL2's mark at the start of a line.
	slashItalics bool
	// misreadFirst is a character that ffmpeg takes for markup at the start of a line.
	misreadFirst byte
	// isTiming matches the text that would start a new cue.
	isTiming func(line string) bool
	// lookTags opens and closes a look that came from another format.
	lookTags func(l look) (opening, closing string)
	// positionCode places a cue that came from another format.
	positionCode func(p position) string
}

var (
	srtDialect       = dialect{lineBreak: "\n", isTiming: resemblesArrowTiming, lookTags: htmlLook, positionCode: keypadCode}
	jsonDialect      = dialect{lineBreak: "\n", lookTags: htmlLook, positionCode: keypadCode}
	vttDialect       = dialect{lineBreak: "\n", strict: true, isTiming: resemblesArrowTiming, lookTags: htmlLook}
	subViewerDialect = dialect{lineBreak: "[br]", misreadFirst: '[', isTiming: resemblesCommaTiming, lookTags: htmlLook}
	sbvDialect       = dialect{lineBreak: "\n", isTiming: resemblesCommaTiming}
	microDVDDialect  = dialect{lineBreak: "|", perLine: true, misreadFirst: '/', lookTags: microDVDLook, positionCode: microDVDPosition}
	mpl2Dialect      = dialect{lineBreak: "|", perLine: true, slashItalics: true}
	samiDialect      = dialect{lineBreak: "<br>", flows: true, strict: true, lookTags: htmlLook}
	ttmlDialect      = dialect{lineBreak: "<br/>", flows: true, strict: true, lookTags: ttmlLook}
	assDialect       = dialect{lineBreak: `\N`, typeset: true, lookTags: assLook, positionCode: keypadCode}
	ssaDialect       = dialect{lineBreak: `\N`, typeset: true, lookTags: assLook, positionCode: legacyCode}
)

// letters returns l's share of lookLetters.
func (l look) letters() (letters []string) {
	for bit := range len(lookLetters) {
		if l&(1<<bit) != 0 {
			letters = append(letters, lookLetters[bit:bit+1])
		}
	}
	return letters
}

func lookOfLetter(b byte) look {
	if bit := strings.IndexByte(lookLetters, b|0x20); bit >= 0 {
		return 1 << bit
	}
	return 0
}

func htmlLook(l look) (opening, closing string) {
	for _, letter := range l.letters() {
		opening, closing = opening+"<"+letter+">", "</"+letter+">"+closing
	}
	return opening, closing
}

func assLook(l look) (opening, closing string) {
	return `{\` + strings.Join(l.letters(), `1\`) + "1}", `{\` + strings.Join(l.letters(), `0\`) + "0}"
}

func microDVDLook(l look) (opening, closing string) {
	return "{y:" + strings.Join(l.letters(), ",") + "}", ""
}

// ttmlLooks holds TTML's attribute and value for each bit of look.
var ttmlLooks = [...][2]string{{"fontStyle", "italic"}, {"fontWeight", "bold"}, {"textDecoration", "underline"}}

func ttmlLook(l look) (opening, closing string) {
	opening = "<span"
	for bit, attr := range ttmlLooks {
		if l&(1<<bit) != 0 {
			opening += " tts:" + attr[0] + `="` + attr[1] + `"`
		}
	}
	return opening + ">", "</span>"
}

func keypadCode(p position) string { return `{\an` + strconv.Itoa(int(p)) + "}" }

// legacyPositions holds SSA's number for each keypad position.
var legacyPositions = [...]int64{0, 1, 2, 3, 9, 10, 11, 5, 6, 7}

func legacyCode(p position) string { return `{\a` + strconv.FormatInt(legacyPositions[p], 10) + "}" }

func microDVDPosition(p position) string {
	if p.isTop() {
		return "{P:0}"
	}
	return ""
}
