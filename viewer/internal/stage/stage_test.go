package stage

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/raster"
	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

func recordOf(t *testing.T, text string, settings ...string) *track.Record {
	t.Helper()
	survey, err := track.NewSurvey(scenetest.Build(t, text, settings...), nil)
	if err != nil {
		t.Fatal(err)
	}
	record, _ := survey.Finish(t.Context())
	return record
}

func shotOf(record *track.Record, time float64, overlays Overlays) Shot {
	return Shot{Record: record, Frame: new(track.Seeker).Frame(record, time), Overlays: overlays}
}

func sheetOf(shot Shot, names ...string) (*draw.Picture, *Sheet) {
	p, sheet := &draw.Picture{}, &Sheet{Plots: true}
	for _, name := range names {
		sheet.Views = append(sheet.Views, View{Name: name})
	}
	p.Reset(960, 540)
	sheet.Draw(p, shot)
	return p, sheet
}

// briefly holds the settings that shorten the built-in scenes that take seconds.
var briefly = map[string][]string{"whirl": {"top_speed", "1000 rpm"}}

func TestNothingOverlapsOrIsCutOff(t *testing.T) {
	for _, builtin := range scenes.Builtins() {
		t.Run(builtin.Name, func(t *testing.T) {
			if testing.Short() && builtin.Name == "inline-four" {
				t.Skip("its periodic start takes seconds")
			}
			t.Parallel()
			record := recordOf(t, builtin.Name, briefly[builtin.Name]...)
			for _, share := range []float64{0, 0.31, 0.77, 1} {
				shot := shotOf(record, share*record.Reached, Usual|Labels|Shaking)
				for _, names := range append(slices.Collect(slices.Chunk(Names(record.Rig), 1)), Defaults(record)) {
					p, sheet := sheetOf(shot, names...)
					for _, fault := range scenetest.TextFaults(p) {
						t.Errorf("%v at %g of the run: %s", names, share, fault)
					}
					for _, piece := range sheet.Views[0].pieces {
						if piece.Owner > 0 && !sheet.Views[0].area.Encloses(piece.Bounds) {
							t.Errorf("%v at %g of the run: %s is cut off", names, share, record.Rig.Model.Bodies()[piece.Owner].Name)
						}
					}
				}
			}
		})
	}
}

// arrows returns the tail and the tip of each arrow of a colour.
func arrows(l *draw.List, colour draw.Colour) (found [][2]draw.Point) {
	for i := range l.Items {
		for path := range l.Paths(&l.Items[i]) {
			if l.Items[i].Fill == colour && len(path) == 7 {
				found = append(found, [2]draw.Point{draw.Pt((path[0].X+path[6].X)/2, (path[0].Y+path[6].Y)/2), path[3]})
			}
		}
	}
	return found
}

func TestAnArrowCanBeMeasuredAgainstTheScale(t *testing.T) {
	p, sheet := sheetOf(shotOf(recordOf(t, scenetest.Rotor, "speed", "12 rad/s"), 0.1, Forces|Values), "front")
	var newtons []float64 // the scale's, and then the arrow's
	for _, item := range p.Moving.Items {
		if number, isForce := strings.CutSuffix(item.Text, " N"); isForce && item.Clip == sheet.Views[0].area {
			value, _ := strconv.ParseFloat(number, 64)
			newtons = append(newtons, value)
		}
	}
	found := arrows(&p.Moving, forceColour)
	if len(found) != 2 || len(newtons) != 2 || newtons[1] != 28.8 {
		t.Fatalf("arrows %v with labels %v, want a scale and 28.8 N", found, newtons)
	}
	perPixel := newtons[0] / draw.Distance(found[0][0], found[0][1])
	tail, tip := found[1][0], found[1][1]
	x, y := (tip.X-tail.X)*perPixel, (tail.Y-tip.Y)*perPixel
	if math.Hypot(x+28.8*math.Cos(1.2), y+28.8*math.Sin(1.2)) > 1e-6 || draw.Distance(tail, sheet.Views[0].Locate(r3.Vec{})) > 1e-6 {
		t.Errorf("the arrow from %v measures (%g, %g) N", tail, x, y)
	}
}

// difference returns the number of pixels that clearly differ between a view at two times.
func difference(record *track.Record, view string, exposure float64, times ...float64) (count int) {
	var pixels [2][]uint8
	for i, time := range times {
		p, views := &draw.Picture{}, []View{{Name: view}}
		p.Reset(400, 300)
		shot := shotOf(record, time, Forces|Centres)
		shot.Exposure = exposure
		Arrange(views, p.Bounds(), record)
		views[0].Draw(p, shot)
		img, _ := new(raster.Canvas).Paint(p, 1)
		pixels[i] = img.Pix
	}
	for i := 0; i < len(pixels[0]); i += 4 {
		if math.Abs(float64(pixels[0][i])-float64(pixels[1][i])) > 40 {
			count++
		}
	}
	return count
}

func TestAFastShaftIsBlurredRatherThanStrobed(t *testing.T) {
	record := recordOf(t, scenetest.Rotor)
	const almostATurn, slow = 0.6, 0.01
	if count := difference(record, "front", almostATurn, 0.3, 0.3+almostATurn); count > 0 {
		t.Errorf("%d pixels seem to creep backwards", count)
	}
	if count := difference(record, "front", slow, 0.3, 0.3+slow); count < 100 {
		t.Errorf("in slow motion only %d pixels move", count)
	}
}

func TestViewsThatTurnWithAShaft(t *testing.T) {
	record := recordOf(t, scenetest.Rotor)
	for _, view := range []string{"section:main", "end:main"} {
		if count := difference(record, view, 0, 0.3, 0.5); count > 0 {
			t.Errorf("in %s, %d pixels of a rigid rotor move", view, count)
		}
	}
	if count := difference(record, "side", 0, 0.3, 0.5); count < 100 {
		t.Errorf("from the side only %d pixels move", count)
	}
}

func TestZoomKeepsThePointUnderTheMouse(t *testing.T) {
	shot := shotOf(recordOf(t, scenetest.FourBar), 0, 0)
	p, sheet := sheetOf(shot, "iso")
	view, point := &sheet.Views[0], r3.Vec{X: 0.4}
	before, scale := view.Locate(point), view.camera.Scale
	view.Zoom(3, before)
	sheet.Draw(p, shot)
	if draw.Distance(before, view.Locate(point)) > 1e-9 || math.Abs(view.camera.Scale/scale-3) > 1e-9 {
		t.Errorf("the point went from %v to %v", before, view.Locate(point))
	}
}
