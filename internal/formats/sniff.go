package formats

import (
	"iter"
	"strings"
)

// sniff takes the format from the first line that only one format can have.
func sniff(text string) (Format, error) {
	start := strings.TrimSpace(text)
	switch {
	case start == "":
		return "", notSubtitle("it is empty")
	case hasPrefixFold(start, "WEBVTT"):
		return WebVTT, nil
	case isJSON(start):
		return JSON, nil
	case hasPrefixFold(start, "# VobSub index"):
		return "", pictures("it is a VobSub index")
	}
	isPage := hasPrefixFold(start, "<!doctype html") || hasPrefixFold(start, "<html") || strings.HasPrefix(start, "HTTP/1.")
	for at, line := range lines(text) {
		if format := sniffLine(strings.TrimSpace(line), text, at); format == SAMI || format != "" && !isPage {
			return format, nil
		}
	}
	if isPage || containsFold(start[:min(len(start), HeadSize)], "<html") {
		return "", notSubtitle("it is a web page, probably from a failed download; download the subtitle again")
	}
	return "", notSubtitle("it has no line with times in a known format")
}

func sniffLine(line, text string, at int) Format {
	if resemblesArrowTiming(line) {
		return SRT
	}
	if t, ok := commaTiming(line); ok {
		// SBV has no header, and counts in thousandths.
		if t.start.fractionDigits == 3 && strings.TrimSpace(text[:at]) == "" {
			return SBV
		}
		return SubViewer
	}
	if _, ok := parseBracketed(line, '{', '}'); ok {
		return MicroDVD
	}
	if _, ok := parseBracketed(line, '[', ']'); ok {
		return MPL2
	}
	if _, ok := parseTMPlayer(line); ok && !strings.Contains(line, "->") {
		return TMPlayer
	}
	if strings.EqualFold(line, "[Script Info]") || strings.EqualFold(line, "[Events]") || isDialogue(line) {
		if isSSA(text) {
			return SSA
		}
		return ASS
	}
	for t := range tags(line) {
		switch {
		case t.is("sami"), t.is("sync") && t.attr("start") != "":
			return SAMI
		case t.is("tt") && !t.closing:
			return TTML
		case t.is("time") && t.attr("begin") != "":
			return RealText
		}
	}
	return ""
}

// lines yields each line's offset and its text, without the line end.
func lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		at := 0
		for line := range strings.Lines(text) {
			if !yield(at, strings.TrimSuffix(line, "\n")) {
				return
			}
			at += len(line)
		}
	}
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func containsFold(s, lower string) bool { return strings.Contains(strings.ToLower(s), lower) }
