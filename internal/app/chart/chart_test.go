package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

func sample(title string) Page {
	wave := Series{Name: title}
	for i := range 200 {
		angle := float64(i) * 2 * math.Pi / 199
		wave.X, wave.Y = append(wave.X, 300*math.Cos(angle)+100), append(wave.Y, 150*math.Sin(2*angle))
	}
	gaps := Series{Name: "with gaps", X: []float64{0, 100, 200, 300}, Y: []float64{1, math.NaN(), 40, math.Inf(1)}, Style: LineAndDots}
	return Page{Width: 360, Height: 260, Columns: 2, Figures: []Figure{
		Lines{Title: title, XLabel: title, YLabel: "y [mm]", Series: []Series{wave, gaps}, EqualAxes: true},
		Polar{Title: title, Unit: "N", Series: []Series{wave, {X: []float64{50, 50}, Y: []float64{200, 200}}}},
		Lines{Title: "steady", Series: []Series{{X: []float64{0, 1}, Y: []float64{5, 5 + 1e-15}}}},
		Lines{Title: "empty"},
	}}
}

func TestTextStaysText(t *testing.T) {
	var out bytes.Buffer
	if err := sample("<script>a & \"b\"\x01</script>").SVG(&out); err != nil {
		t.Fatal(err)
	}
	var texts []string
	for decoder := xml.NewDecoder(&out); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if element, ok := token.(xml.StartElement); ok && element.Name.Local == "script" {
			t.Error("the title became an element")
		}
		if data, ok := token.(xml.CharData); ok {
			texts = append(texts, strings.TrimSpace(string(data)))
		}
	}
	for _, want := range []string{`<script>a & "b" </script>`, "rings every 100 N, to 400 N", "with gaps"} {
		if !slices.Contains(texts, want) {
			t.Errorf("no text %q", want)
		}
	}
}

func TestPNGHasThePageSizeAndItsCurves(t *testing.T) {
	var out bytes.Buffer
	if err := sample("Load").PNG(&out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	if size := picture.Bounds().Size(); size.X != 1440 || size.Y != 1040 {
		t.Fatalf("size is %v", size)
	}
	blue := 0
	for i := range 1440 * 520 {
		if picture.At(i%1440, i/1440) == palette[0] {
			blue++
		}
	}
	if blue < 1000 {
		t.Errorf("only %d pixels have the first curve's colour", blue)
	}
}

func TestTicksAreRound(t *testing.T) {
	var labels []string
	for _, tick := range ticks(-0.13, 0.37, 4) {
		labels = append(labels, tick.Label)
	}
	if want := []string{"-0.1", "0", "0.1", "0.2", "0.3"}; !slices.Equal(labels, want) {
		t.Errorf("got %v, want %v", labels, want)
	}
}
