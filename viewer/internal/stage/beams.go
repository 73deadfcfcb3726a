package stage

import (
	"math"
	"strconv"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/rig"
	"github.com/pinion-mbd/pinion/viewer/internal/solid"
)

// stressColours are the equal bands from no stress to the top of the scale. They darken steadily, so they can be
// read without telling hues apart, and are few, so that a GIF keeps them exact.
var stressColours = [...]draw.Colour{
	draw.RGB(0xfdf6d0), draw.RGB(0xfde5a0), draw.RGB(0xfdcc7a), draw.RGB(0xfbab62), draw.RGB(0xf5875a),
	draw.RGB(0xe6645c), draw.RGB(0xcb4a68), draw.RGB(0xa63a73), draw.RGB(0x7e2f78), draw.RGB(0x552470),
}

// showsStress reports whether the beams of a shot are coloured by their stress.
func showsStress(shot Shot) bool {
	return shot.Overlays&Stress != 0 && shot.Record.Stress > 0 && shot.Frame.Stresses != nil
}

// addBeams adds the slices of the beams to the pieces.
func (v *View) addBeams(shot Shot) {
	f := shot.Frame
	for i, beam := range f.Rig.Beams {
		if !v.bodies[beam.Body()].shown {
			continue
		}
		for k := range beam.Slices {
			slice, fill := &beam.Slices[k], f.Rig.Bodies[beam.Body()].Colour.Mixed(draw.White, 0.48)
			if showsStress(shot) && !math.IsNaN(f.Stresses[i][slice.Segment]) {
				const bands = float64(len(stressColours))
				fill = stressColours[int(min(f.Stresses[i][slice.Segment]/shot.Record.Stress*bands, bands-1))]
			}
			piece := v.camera.SeeSlice(slice.Outline, solid.Slice{Ends: f.Ends(beam, slice), Capped: slice.Capped, Fill: fill})
			piece.Owner = int(slice.Body)
			v.pieces = append(v.pieces, piece)
		}
	}
}

func (v *View) beamsExtent(camera *solid.Camera, f *rig.Frame) draw.Rect {
	room := draw.Nowhere()
	for _, beam := range f.Rig.Beams {
		for k := range beam.Slices {
			if slice := &beam.Slices[k]; v.bodies[slice.Body].shown {
				room = room.Union(camera.SeeSlice(slice.Outline, solid.Slice{Ends: f.Ends(beam, slice)}).Bounds)
			}
		}
	}
	return room
}

// legendRow is the height in pixels of a line of the legend, which lies under the name of a view.
const legendRow = 20

// drawLegend states the magnification, and gives the scale of stress.
func (v *View) drawLegend(l *draw.List, shot Shot) {
	text := "Deflections to scale"
	if shot.Record.Scene.View.Mode != 0 {
		text = "Mode shape, to no scale, with the turning stopped"
	} else if factor := shot.Frame.Magnification; factor != 1 {
		text = "Deflections × " + strconv.FormatFloat(factor, 'g', 7, 64)
	}
	left, right := v.area.Left+12, v.area.Right-8
	room := l.Text(draw.Strong, draw.Ink, draw.Pt(left, v.area.Top+44), draw.Left, draw.Strong.Shorten(text, right-left))
	v.labels = append(v.labels, room.Inset(-3))
	if !showsStress(shot) {
		return
	}
	const widest, narrowest, gap = 130.0, 40, 5
	low, high := "stress 0", Quantity(shot.Record.Stress, "Pa")
	words := draw.Small.Width(low) + draw.Small.Width(high) + 2*gap
	at := draw.Pt(room.Right+18, v.area.Top+44)
	if right-at.X < words+widest/2 {
		at = draw.Pt(left, at.Y+legendRow)
	}
	if right-at.X < words+narrowest {
		low, words = "0", words-draw.Small.Width("stress ")
	}
	band := math.Floor(max(min(right-at.X-words, widest)/float64(len(stressColours)), 1))
	room = l.Text(draw.Small, draw.Muted, at, draw.Left, low)
	bar := draw.Box(math.Round(room.Right+gap), math.Round(at.Y)-5, band*float64(len(stressColours)), 10)
	for i, colour := range stressColours {
		l.Rect(draw.Filled(colour), draw.Box(bar.Left+band*float64(i), bar.Top, band, bar.Height()))
	}
	l.Rect(draw.Pen(draw.Muted, 0.8), bar)
	v.labels = append(v.labels, room.Union(l.Text(draw.Small, draw.Muted, draw.Pt(bar.Right+gap, at.Y), draw.Left, high)).Inset(-3))
}
