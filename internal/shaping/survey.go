package shaping

// Source is how a file's text was written.
type Source struct {
	// Language is empty if the text does not tell.
	Language Language
	// Order is that of most lines: Logical, Swapped or Screen.
	Order Order
	// Forced makes Order hold for a line even against its own edges.
	Forced bool
	// Joined says that most lines are in presentation forms.
	Joined bool

	// The order of the lines that are not in screen order.
	typed Order
	// Whether enough lines are swapped to make a final dash more than an interruption.
	someSwapped bool
}

// A Survey gathers evidence about a file from its lines.
type Survey struct {
	// RTLLines counts the lines with a right-to-left letter, and MarkedLines
	// those of them that open with U+202B.
	RTLLines, MarkedLines int

	joinedLines int
	joins       int // positive where forms connect as in reading order
	stops       tally
	dashes      tally
	ellipses    tally
	words       wordCount
}

// tally counts signs of each typing habit.
type tally struct{ logical, swapped int }

func (t *tally) add(logical, swapped bool) {
	if logical {
		t.logical++
	}
	if swapped {
		t.swapped++
	}
}

func (t tally) lead() int { return t.swapped - t.logical }

// Add counts a line as it was typed.
func (s *Survey) Add(line Line) {
	has := line.traits()
	if !has.any(rtlLetter) {
		return
	}
	s.RTLLines++
	s.words.add(line)
	if has.any(presentationForm) && isJoined(line) {
		s.joinedLines++
		s.joins += joinDirection(line)
	}
	if isMarked(line) {
		s.MarkedLines++
		return
	}
	e := edgesOf(line)
	s.stops.add(e.endsInStop, e.opensWithStop || e.insideOut)
	s.dashes.add(e.opensWithDash, e.endsInDash)
	s.ellipses.add(e.endsInEllipsis, e.opensWithEllipsis)
}

// IsSettled reports whether the lines so far agree so well that a sample of the rest will do.
func (s *Survey) IsSettled() bool {
	most, least := max(s.stops.swapped, s.stops.logical), min(s.stops.swapped, s.stops.logical)
	return s.words.total >= enoughWords && most >= 50 && 20*least <= most
}

// Source returns the verdict. With no evidence, a file is logical.
func (s *Survey) Source() Source {
	source := Source{
		Language:    s.words.language(),
		Joined:      2*s.joinedLines > s.RTLLines,
		someSwapped: 20*s.stops.swapped > s.stops.logical,
	}
	// An ellipsis may rightly open a line, so it takes several to settle a tie.
	if lead := 2*s.stops.lead() + s.dashes.lead(); lead > 0 || lead == 0 && s.ellipses.lead() >= 3 {
		source.typed = Swapped
	}
	source.Order = source.typed
	// Forms that show no direction are most likely for a screen, as nearly all are.
	if source.Joined && s.joins <= 0 || !source.Joined && s.words.areBackward() {
		source.Order = Screen
	}
	return source
}

// OrderOf returns the order in which one line of the file was typed.
func (s Source) OrderOf(line Line) Order { return s.orderOf(line, line.traits()) }

func (s Source) orderOf(line Line, has traits) Order {
	if !has.any(rtlLetter) {
		return Logical
	}
	if isMarked(line) {
		return Marked
	}
	if s.isOnScreen(line, has) {
		return Screen
	}
	if s.Forced {
		return s.Order
	}
	e := edgesOf(line)
	logical := e.endsInStop || e.opensWithDash
	swapped := e.opensWithStop || e.insideOut || e.endsInDash && (s.someSwapped || s.typed == Swapped)
	switch {
	case swapped && !logical:
		return Swapped
	case logical && !swapped && !e.opensWithEllipsis:
		return Logical
	}
	return s.typed
}

// isOnScreen reports whether a converter has put the line in screen order.
func (s Source) isOnScreen(line Line, has traits) bool {
	if has.any(presentationForm) && isJoined(line) {
		if direction := joinDirection(line); direction != 0 {
			return direction < 0
		}
	} else if s.Joined && hasUnjoinedPair(line) {
		return false // added after the file was converted
	}
	return s.Order == Screen
}

// joinDirection is positive if the line's presentation forms connect as in
// reading order, and negative if as in screen order.
func joinDirection(line Line) (direction int) {
	var left rune
	for _, c := range line {
		if !isTransparent(c.Rune) {
			direction += connection(left, c.Rune) - connection(c.Rune, left)
			left = c.Rune
		}
	}
	return direction
}

// connection is 1 if the form first reaches on to second, which reaches back.
func connection(first, second rune) int {
	reaches := func(r rune, side joining) bool {
		_, sides, isForm := shapeOf(r)
		return sides&side != 0 || !isForm && joiningOf(r)&side != 0
	}
	if reaches(first, joinsOn) && reaches(second, joinsBack) {
		return 1
	}
	return 0
}

func hasUnjoinedPair(line Line) bool {
	for i, c := range line {
		if isUnjoined(c.Rune) && line.joinsNext(i) {
			return true
		}
	}
	return false
}
