package tomltree

import (
	"fmt"
	"strings"
	"testing"
)

func numberedKeys(count int, separator string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, "k%d=1%s", i, separator)
	}
	return text.String()
}

// A costlyText would cost the library far more than its length. Its refusal is empty if it is within the limits.
type costlyText struct{ name, text, refusal string }

func costlyTexts() []costlyText {
	long := strings.Repeat("x", 1<<20)
	return []costlyText{
		{"long heading", "[" + long + "]\n" + numberedKeys(20_000, "\n"), ""},
		{"long key", long + "={" + numberedKeys(20_000, ",") + "}", "shorten the keys"},
		{"long list", long + "=[" + strings.Repeat("[],", 20_000) + "]", "shorten the keys"},
		{"dotted key", "a" + strings.Repeat(".1", 1<<20) + "=1", "limit of 40"},
		{"many keys", numberedKeys(MaxValues+1, "\n"), "limit of 300000"},
	}
}

func TestLimitsHoldAgainstCostlyTexts(t *testing.T) {
	for _, c := range costlyTexts() {
		_, got := Parse(c.text)
		if (got == nil) != (c.refusal == "") || got != nil && !strings.Contains(got[0].Message, c.refusal) {
			t.Errorf("%s gives %v, want %q", c.name, got, c.refusal)
		}
	}
}

func BenchmarkCostlyTexts(b *testing.B) {
	for _, c := range costlyTexts() {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				Parse(c.text)
			}
		})
	}
}
