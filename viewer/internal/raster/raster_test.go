package raster

import (
	"bytes"
	"image"
	"math"
	"testing"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

var black = draw.RGB(0)

func blank() *draw.Picture {
	p := &draw.Picture{}
	p.Reset(200, 100)
	p.Still.Rect(draw.Filled(draw.White), p.Bounds())
	return p
}

// ink returns the area that is black, in pixels.
func ink(img *image.RGBA) float64 {
	sum := 0.0
	for i := 0; i < len(img.Pix); i += 4 {
		sum += 1 - float64(img.Pix[i])/255
	}
	return sum
}

func TestInkEqualsArea(t *testing.T) {
	centre := draw.Pt(100.3, 50.6)
	cases := map[string]struct {
		add  func(*draw.List)
		area float64
	}{
		"disc":         {func(l *draw.List) { l.Circle(draw.Filled(black), centre, 40) }, math.Pi * 1600},
		"outline":      {func(l *draw.List) { l.Circle(draw.Pen(black, 2), centre, 40) }, 2 * math.Pi * 80},
		"slanted line": {func(l *draw.List) { l.Line(draw.Pen(black, 3), draw.Pt(10, 10), draw.Pt(90, 70)) }, 3 * 103},
		"half opaque":  {func(l *draw.List) { l.Rect(draw.Filled(black.Faded(0.5)), draw.Box(10, 10, 33, 20)) }, 330},
		"hole": {func(l *draw.List) {
			outer, inner := draw.Box(10.5, 10.5, 40, 40).Corners(), draw.Box(20, 20, 10, 10).Corners()
			l.Area(draw.Filled(black), outer[:], inner[:])
		}, 1500},
		"clipped": {func(l *draw.List) {
			l.Clip = draw.Box(20, 20, 30, 10)
			l.Circle(draw.Style{Fill: black, Line: black, Width: 2}, centre, 1e7)
		}, 300},
	}
	for name, c := range cases {
		for _, scale := range []float64{1, 2} {
			p := blank()
			c.add(&p.Moving)
			img, _ := new(Canvas).Paint(p, scale)
			if got := ink(img) / scale / scale; math.Abs(got-c.area) > 0.015*c.area {
				t.Errorf("%s at scale %g: %.1f pixels of ink, want %.1f", name, scale, got, c.area)
			}
		}
	}
}

func TestTextIsSmoothAndStaysInItsRoom(t *testing.T) {
	p := blank()
	room := p.Moving.Text(draw.Heading, black, draw.Pt(100, 50), draw.Middle, "12 N·m µ°").Inset(-1.5)
	img, _ := new(Canvas).Paint(p, 1)
	shades := map[uint8]bool{}
	for i := 0; i < len(img.Pix); i += 4 {
		shades[img.Pix[i]] = true
		if at := draw.Pt(float64(i/4%200)+0.5, float64(i/4/200)+0.5); img.Pix[i] < 255 && !room.Holds(at) {
			t.Fatalf("ink at %v, outside %v", at, room)
		}
	}
	if len(shades) < 50 {
		t.Errorf("only %d shades", len(shades))
	}
}

func TestWhatIsKeptDoesNotShow(t *testing.T) {
	var reused Canvas
	for i, step := range []struct {
		still, moving float64
		changed       bool
	}{{20, 50, true}, {20, 50, false}, {20, 60, true}, {30, 60, true}, {30, 60, false}} {
		p := blank()
		p.Still.Circle(draw.Filled(draw.Blue), draw.Pt(step.still, 50), 15)
		p.Moving.Circle(draw.Filled(draw.Red.Faded(0.5)), draw.Pt(step.moving, 50), 30)
		got, changed := reused.Paint(p, 1)
		want, _ := new(Canvas).Paint(p, 1)
		if changed != step.changed || !bytes.Equal(got.Pix, want.Pix) {
			t.Errorf("frame %d: changed is %v, and it equals a fresh one: %v", i, changed, bytes.Equal(got.Pix, want.Pix))
		}
	}
}
