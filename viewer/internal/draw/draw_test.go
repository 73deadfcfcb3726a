package draw

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

func TestPathsStayNearTheClip(t *testing.T) {
	coordinate := rapid.OneOf(rapid.Float64Range(-1e9, 1e9), rapid.Float64Range(-50, 150), rapid.Just(math.NaN()), rapid.Just(math.Inf(1)))
	point := rapid.Custom(func(t *rapid.T) Point { return Pt(coordinate.Draw(t, "x"), coordinate.Draw(t, "y")) })
	testtool.Property(t, func(t *rapid.T) {
		var l List
		l.Reset(Box(0, 0, 100, 100))
		path := rapid.SliceOfN(point, 0, 8).Draw(t, "path")
		l.Area(Filled(Ink), path)
		l.Line(Pen(Ink, 1), path...)
		l.CentreLine(path...)
		l.Hatch(Pen(Ink, 1), Pt(3, 4), true, path)
		for i := range l.Items {
			for path := range l.Paths(&l.Items[i]) {
				if bounds := Bounds(path); !l.Clip.Inset(-17).Encloses(bounds) {
					t.Fatalf("item %d reaches %v", i, bounds)
				}
			}
		}
	})
}

func TestWrapKeepsEveryLetterWithinTheWidth(t *testing.T) {
	testtool.Property(t, func(t *rapid.T) {
		text, width := rapid.StringMatching(`[a-zW µé\n]{0,80}`).Draw(t, "text"), rapid.Float64Range(40, 300).Draw(t, "width")
		lines := Normal.Wrap(text, width)
		for _, line := range append(lines, Normal.Shorten(text, width)) {
			if Normal.Width(line) > width+1e-9 {
				t.Fatalf("%q is wider than %g", line, width)
			}
		}
		letters := func(s string) string { return strings.Join(strings.Fields(s), "") }
		if got := letters(strings.Join(lines, "")); got != letters(text) {
			t.Fatalf("wrapped to %q", lines)
		}
	})
}

func TestWidthsAreHelveticas(t *testing.T) {
	// From Adobe's metrics for Helvetica, in thousandths of an em.
	for char, want := range map[rune]float64{'0': 556, 'M': 833, 'i': 222, ' ': 278} {
		if got := (Font{Size: 1000}).Advance(char); math.Abs(got-want) > 1 {
			t.Errorf("%q is %g wide, want %g", char, got, want)
		}
	}
}

func TestRoundDown(t *testing.T) {
	for value, want := range map[float64]float64{1: 1, 1.99: 1, 0.2: 0.2, 49: 20, 0.001: 0.001, 999: 500} {
		if got := RoundDown(value); math.Abs(got-want) > 1e-12*want {
			t.Errorf("RoundDown(%g) = %g, want %g", value, got, want)
		}
	}
}
