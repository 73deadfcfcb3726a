package movie

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"math"
	"slices"
	"testing"
)

func frameWithSquareAt(x int) *image.RGBA {
	frame := image.NewRGBA(image.Rect(0, 0, 60, 30))
	draw.Draw(frame, frame.Rect, image.NewUniform(color.RGBA{251, 250, 247, 255}), image.Point{}, draw.Src)
	draw.Draw(frame, image.Rect(x, 5, x+10, 15), image.NewUniform(color.RGBA{0, 114, 178, 255}), image.Point{}, draw.Src)
	return frame
}

func TestFlatColoursPlayBackExactly(t *testing.T) {
	colours := Census{}
	colours.Count(frameWithSquareAt(0))
	m := New(colours)
	for _, x := range []int{0, 4, 4, 50} {
		m.Add(frameWithSquareAt(x), 5)
	}
	var file bytes.Buffer
	if err := m.Write(&file); err != nil {
		t.Fatal(err)
	}
	decoded, err := gif.DecodeAll(&file)
	if err != nil {
		t.Fatal(err)
	}
	if want := []int{5, 10, 5}; !slices.Equal(decoded.Delay, want) {
		t.Fatalf("delays %v, want %v: a repeated frame only lengthens the one before", decoded.Delay, want)
	}
	screen := image.NewRGBA(image.Rect(0, 0, 60, 30))
	for i, x := range []int{0, 4, 50} {
		patch := decoded.Image[i]
		draw.Draw(screen, patch.Rect, patch, patch.Rect.Min, draw.Over)
		if !bytes.Equal(screen.Pix, frameWithSquareAt(x).Pix) {
			t.Errorf("frame %d differs", i)
		}
	}
	if got, want := decoded.Image[1].Rect, image.Rect(0, 5, 14, 15); got != want {
		t.Errorf("the second frame covers %v, want only %v", got, want)
	}
}

func TestLongStillKeepsItsLength(t *testing.T) {
	colours := Census{}
	colours.Count(frameWithSquareAt(0))
	m := New(colours)
	for frame := range 150 {
		m.Add(frameWithSquareAt(0), Delay(frame, 0.1))
	}
	var file bytes.Buffer
	if err := m.Write(&file); err != nil {
		t.Fatal(err)
	}
	decoded, err := gif.DecodeAll(&file)
	if err != nil {
		t.Fatal(err)
	}
	if want := []int{65000, 65000, 20000}; !slices.Equal(decoded.Delay, want) {
		t.Errorf("delays %v, want %v", decoded.Delay, want)
	}
}

func TestFramesStartOnTime(t *testing.T) {
	for tenths := 1; tenths <= 500; tenths++ {
		rate, start := float64(tenths)/10, 0
		for frame := range 300 {
			// Browsers slow down any frame shorter than 2 hundredths.
			delay := Delay(frame, rate)
			if math.Abs(float64(start)-100*float64(frame)/rate) > 0.5+1e-9 || delay < 2 {
				t.Fatalf("at %g a second, frame %d starts at %d and lasts %d", rate, frame, start, delay)
			}
			start += delay
		}
	}
}

func TestSqueezingIsSmallerAndHealsOnceThingsStop(t *testing.T) {
	// Stripes with soft edges, like the outlines of a drawing.
	stripes := func(shift float64) *image.RGBA {
		frame := image.NewRGBA(image.Rect(0, 0, 300, 200))
		for i := range 300 * 200 {
			wave := math.Sin(math.Hypot(float64(i%300)-shift, float64(i/300)) / 3)
			grey := uint8(128 + 120*min(max(3*wave, -1), 1))
			frame.SetRGBA(i%300, i/300, color.RGBA{grey, grey, grey, 255})
		}
		return frame
	}
	play := func(squeeze bool) (last []uint8, size int) {
		colours := Census{}
		colours.Count(stripes(0))
		m := New(colours)
		if !squeeze {
			clear(m.palette.near[:])
		}
		screen := image.NewRGBA(stripes(0).Rect)
		for _, shift := range []float64{0, 2.3, 4.1, 7, 7} {
			m.Add(stripes(shift), 4)
		}
		for _, patch := range m.Image {
			draw.Draw(screen, patch.Rect, patch, patch.Rect.Min, draw.Over)
		}
		m.Image, m.Delay, m.Disposal = m.Image[1:4], m.Delay[1:4], m.Disposal[1:4]
		var file bytes.Buffer
		if err := m.Write(&file); err != nil {
			t.Fatal(err)
		}
		return screen.Pix, file.Len()
	}
	exact, exactSize := play(false)
	squeezed, size := play(true)
	if !bytes.Equal(exact, squeezed) || size > exactSize*9/10 {
		t.Errorf("the moving frames take %d bytes against %d, and it ends the same: %v", size, exactSize, bytes.Equal(exact, squeezed))
	}
}
