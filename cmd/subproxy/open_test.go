package main

import (
	"strings"
	"testing"
)

func TestHoldWindowWaitsForOneLineAndNotForAMissingKeyboard(t *testing.T) {
	for _, typed := range []string{"\r\n", ""} {
		var out strings.Builder
		in := strings.NewReader(typed)
		if holdWindow(in, &out); in.Len() > 0 || !strings.Contains(out.String(), "Press Enter") {
			t.Errorf("%q: it left %d bytes unread, and said %q", typed, in.Len(), out.String())
		}
	}
}
