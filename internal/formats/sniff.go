package formats

import (
	"iter"
	"strings"
)

// sniff finds the format from the content.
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
	switch format := vote(text); {
	case format == "", isPage && format != SAMI:
	case format == ASS && isSSA(text):
		return SSA, nil
	case format == SubViewer && isSBV(start):
		return SBV, nil
	default:
		return format, nil
	}
	if isPage || containsFold(start[:min(len(start), HeadSize)], "<html") {
		return "", notSubtitle("it is a web page, probably from a failed download; download the subtitle again")
	}
	return "", notSubtitle("it has no line with times in a known format")
}

// vote lets the first lines with a format of their own decide, so that a title or
// a broken cue cannot. In a tie, the earlier wins.
func vote(text string) (winner Format) {
	const enough = 8
	votes := map[Format]int{}
	var block Format // of the timing line above, until a blank line
	for _, line := range lines(text) {
		line = strings.TrimSpace(line)
		format, weight := sniffLine(line), 2
		switch {
		case line == "":
			block = ""
			continue
		case format == "", block != "" && format != block: // a cue's text may look like anything
			continue
		case format == SRT, format == SubViewer:
			block = format
		case format == ASS && line[0] == '[', format == TTML && !strings.Contains(line, "="):
			weight = 1 // a title could be as much
		}
		if votes[format] += weight; votes[format] > votes[winner] {
			winner = format
		}
		if votes[winner] >= enough {
			break
		}
	}
	return winner
}

func sniffLine(line string) Format {
	if _, ok := parseBracketed(line, '{', '}'); ok {
		return MicroDVD
	}
	if _, ok := parseBracketed(line, '[', ']'); ok {
		return MPL2
	}
	if strings.EqualFold(line, "[Script Info]") || strings.EqualFold(line, "[Events]") || isDialogue(line) {
		return ASS
	}
	for t := range tags(line) {
		switch {
		case t.closing:
		case t.is("sami"), t.is("sync") && t.attr("start") != "":
			return SAMI
		case t.is("tt"), t.is("p") && t.attr("begin") != "":
			return TTML
		case t.is("time") && t.attr("begin") != "":
			return RealText
		}
	}
	if resemblesArrowTiming(line) {
		return SRT
	}
	if _, ok := commaTiming(line); ok {
		return SubViewer
	}
	if _, ok := parseTMPlayer(line); ok {
		return TMPlayer
	}
	return ""
}

// isSBV tells it from SubViewer: it has no header, and counts in thousandths.
func isSBV(text string) bool {
	line, _, _ := strings.Cut(text, "\n")
	t, ok := commaTiming(line)
	return ok && t.start.fractionDigits == 3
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
