package bidi

const maxDepth = 125 // BD2

// resolveExplicit resolves a line that holds embeddings, overrides or isolates.
func (r *Resolver) resolveExplicit(base Level) {
	r.resolveFirstStrongIsolates()
	r.assignExplicitLevels(base)
	for _, s := range r.sequences(base) {
		r.resolveImplicit(s, ^class(0))
	}
}

// resolveFirstStrongIsolates turns each FSI into an LRI or an RLI (X5c).
func (r *Resolver) resolveFirstStrongIsolates() {
	var open []int
	for i, c := range r.original {
		switch last := len(open) - 1; {
		case c.is(initiators):
			open = append(open, i)
		case last < 0:
		case c == classPDI:
			open = open[:last]
		case c.is(strong) && r.types[open[last]] == classFSI:
			r.types[open[last]] = classRLI
			if c == classL {
				r.types[open[last]] = classLRI
			}
		}
	}
}

// status is an entry of the directional status stack.
type status struct {
	level    Level
	override class
	isolate  bool
}

// opened returns the status inside the control c.
func (s status) opened(c class) status {
	inner := status{level: (s.level + 2) &^ 1, isolate: c.is(initiators)}
	if c.is(classRLE | classRLO | classRLI) {
		inner.level = (s.level + 1) | 1
	}
	if c.is(classLRO | classRLO) {
		inner.override = inner.level.direction()
	}
	return inner
}

// assignExplicitLevels applies rules X1 to X8.
func (r *Resolver) assignExplicitLevels(base Level) {
	stack := []status{{level: base}}
	var overflowIsolates, overflowEmbeddings, validIsolates int
	for i, c := range r.types {
		top := stack[len(stack)-1]
		switch {
		case c == classPDI && overflowIsolates > 0: // X6a
			overflowIsolates--
		case c == classPDI && validIsolates > 0:
			for !stack[len(stack)-1].isolate {
				stack = stack[:len(stack)-1]
			}
			stack = stack[:len(stack)-1]
			top = stack[len(stack)-1]
			overflowEmbeddings = 0
			validIsolates--
		case c == classPDF && overflowIsolates > 0: // X7
		case c == classPDF && overflowEmbeddings > 0:
			overflowEmbeddings--
		case c == classPDF:
			if !top.isolate && len(stack) > 1 {
				stack = stack[:len(stack)-1]
			}
		case c.is(embeddings | initiators): // X2 to X5c
			switch inner := top.opened(c); {
			case inner.level <= maxDepth && overflowIsolates+overflowEmbeddings == 0:
				stack = append(stack, inner)
				if inner.isolate {
					validIsolates++
				}
			case inner.isolate:
				overflowIsolates++
			case overflowIsolates == 0:
				overflowEmbeddings++
			}
		}
		r.levels[i] = top.level // X6
		if top.override != 0 {
			r.types[i] = top.override
		}
	}
}

// sequences returns the line's isolating run sequences (X10, BD13).
func (r *Resolver) sequences(base Level) []sequence {
	var all []sequence
	var suspended []int // sequences that end in an initiator and await its PDI
	kept := r.kept()
	levelAt := func(k int) Level {
		if k < 0 || k == len(kept) {
			return base
		}
		return r.levels[kept[k]]
	}
	for start, end := 0, 0; start < len(kept); start = end {
		level := levelAt(start)
		for end < len(kept) && levelAt(end) == level {
			end++
		}
		current := len(all)
		if last := len(suspended) - 1; last >= 0 && r.original[kept[start]] == classPDI && all[suspended[last]].level == level {
			current, suspended = suspended[last], suspended[:last]
		} else {
			all = append(all, sequence{level: level, sos: max(level, levelAt(start-1)).direction()})
		}
		s := &all[current]
		s.indexes = append(s.indexes, kept[start:end]...)
		s.eos = max(level, levelAt(end)).direction()
		if r.original[kept[end-1]].is(initiators) {
			s.eos = max(level, base).direction()
			suspended = append(suspended, current)
		}
	}
	return all
}
