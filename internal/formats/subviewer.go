package formats

import "strings"

// readSubViewer reads SBV too, which differs only in how it is written.
func readSubViewer(d *Document) {
	readBlocks(d, blockRules{timing: commaTiming, broken: brokenCommaTiming, separator: ","})
}

// commaTiming reads "start,end".
func commaTiming(line string) (timing, bool) {
	t, ok := brokenCommaTiming(line, false)
	return t, ok && t.end.fields > 0
}

func brokenCommaTiming(line string, _ bool) (timing, bool) {
	start, ok := readClock(line, 0)
	comma := skipSpaces(line, start.to)
	if !ok || start.fields < 3 || start.fractionDigits == 0 || byteAt(line, comma) != ',' {
		return timing{}, false
	}
	end, ok := readClock(line, comma+1)
	if !ok || !end.isFull() || strings.TrimSpace(line[end.to:]) != "" {
		end = reading{}
	}
	return timing{start: start, end: end}, true
}

func resemblesCommaTiming(line string) bool {
	_, ok := brokenCommaTiming(line, false)
	return ok
}

func writeSubViewer(w *writer) {
	w.add("[INFORMATION]\n[END INFORMATION]\n[SUBTITLE]\n")
	for _, item := range w.doc.Items {
		w.addTimes("", item, ",", "\n")
		w.addCueText(item)
		w.add("\n\n")
	}
}
