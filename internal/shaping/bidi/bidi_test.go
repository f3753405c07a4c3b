package bidi

import (
	"strings"
	"testing"
)

// Unicode's conformance files run in the shaping package, through its own calls.
func TestResolve(t *testing.T) {
	for _, c := range []struct {
		rule, text string
		base       Level
		levels     string
	}{
		{"N2", ".אב", LeftToRight, "011"},
		{"I1", "א 12 a", LeftToRight, "112200"},
		{"W2, W5", "ب 5%", RightToLeft, "1121"},
		{"W5", "א 5%", RightToLeft, "1122"},
		{"W4", "א 3.5", RightToLeft, "11222"},
		{"W7", "a 1 א", LeftToRight, "00001"},
		{"N0 b", "a(א)", RightToLeft, "2111"},
		{"N0 c", "a(b)", RightToLeft, "2222"},
		{"N0 with no pair", "a(b", RightToLeft, "222"},
		{"X2", "\u202Ba.\u202Cb", LeftToRight, "02110"},
		{"X5", "\u202Dאב", RightToLeft, "122"},
		{"X5a", "a\u2067b!\u2069c", LeftToRight, "002100"},
		{"L1", "a \t", RightToLeft, "211"},
	} {
		var r Resolver
		var got strings.Builder
		for _, level := range r.Resolve([]rune(c.text), c.base) {
			got.WriteByte('0' + byte(level))
		}
		if got.String() != c.levels {
			t.Errorf("%s: %+q has levels %s, want %s", c.rule, c.text, &got, c.levels)
		}
	}
}

func TestMirror(t *testing.T) {
	if got := strings.Map(Mirror, "(«<[a≤"); got != ")»>]a≥" {
		t.Errorf("got %s", got)
	}
}
