package cli

import (
	"image/gif"
	"strings"
	"testing"
)

func TestGIFPlaysForItsLength(t *testing.T) {
	for rate, want := range map[string]int{"20": 60, "24": 50, "30": 40, "40": 30} {
		out, _ := pinion(t, 0, "render", "four-bar", "--size", "320x200", "--frames", "12", "--fps", rate, "--format", "gif", "-o", "-")
		movie, err := gif.DecodeAll(strings.NewReader(out))
		if err != nil {
			t.Fatal(err)
		}
		length := 0
		for _, delay := range movie.Delay {
			length += delay
		}
		if length != want {
			t.Errorf("12 frames at %s a second last %d hundredths, want %d", rate, length, want)
		}
	}
}
