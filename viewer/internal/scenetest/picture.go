package scenetest

import (
	"fmt"
	"slices"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Texts returns the items of text in a picture.
func Texts(p *draw.Picture) []draw.Item {
	return slices.DeleteFunc(slices.Concat(p.Still.Items, p.Moving.Items), func(item draw.Item) bool { return item.Text == "" })
}

// TextFaults describes each text that overlaps another, or is cut off at a side.
func TextFaults(p *draw.Picture) []string {
	var faults []string
	texts := Texts(p)
	for i, text := range texts {
		// A list that scrolls may be cut at its top and bottom.
		if room := text.Room(); room.Left < text.Clip.Left || room.Right > text.Clip.Right || !p.Bounds().Encloses(room) {
			faults = append(faults, fmt.Sprintf("%q is cut off", text.Text))
		}
		for _, other := range texts[:i] {
			if text.Clip.Overlaps(other.Clip) && text.Room().Inset(1).Overlaps(other.Room()) {
				faults = append(faults, fmt.Sprintf("%q overlaps %q", text.Text, other.Text))
			}
		}
	}
	return faults
}
