package movie

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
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
