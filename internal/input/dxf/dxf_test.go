package dxf

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// drawing writes a file from pairs that are parted by spaces, which keeps the cases short.
func drawing(unitCode int, entities ...string) string {
	text := fmt.Sprintf("999 made-by-a-test 0 SECTION 2 HEADER 9 $INSUNITS 70 %d 0 ENDSEC "+
		"0 SECTION 2 TABLES 0 LAYER 2 Frozen 70 1 0 LAYER 2 Off 62 -7 0 LAYER 2 Axes 6 CENTER2 0 ENDSEC "+
		"0 SECTION 2 BLOCKS 0 LINE 10 0 20 0 11 999 21 0 0 ENDSEC "+
		"0 SECTION 2 ENTITIES %s 0 ENDSEC 0 EOF", unitCode, strings.Join(entities, " "))
	return strings.Join(strings.Fields(text), "\r\n") + "\r\n"
}

const (
	inches      = 1
	millimetres = 4

	// A slot 40 long between centres and 20 wide, in several forms.
	top       = "0 LINE 8 0 10 0 20 10 11 40 21 10"
	bottom    = "0 LINE 8 0 10 0 20 -10 11 40 21 -10"
	leftEnd   = "0 ARC 8 0 10 0 20 0 40 10 50 90 51 270"
	rightEnd  = "0 ARC 8 0 10 40 20 0 40 10 50 270 51 90"
	lightSlot = "0 LWPOLYLINE 8 0 90 4 70 1 10 0 20 -10 10 40 20 -10 42 1 10 40 20 10 10 0 20 10 42 1"
	oldSlot   = "0 POLYLINE 8 0 66 1 70 1 0 VERTEX 10 0 20 10 0 VERTEX 10 40 20 10 42 -1 " +
		"0 VERTEX 10 40 20 -10 0 VERTEX 10 0 20 -10 42 -1 0 SEQEND"
	hole = "0 CIRCLE 8 holes 10 40 20 0 40 5"
)

func TestEveryFormOfASlotHasItsAreaAndCentre(t *testing.T) {
	forms := map[string][]string{
		"lines and arcs":   {top, rightEnd, bottom, leftEnd},
		"light polyline":   {lightSlot},
		"old polyline":     {oldSlot},
		"drawn twice":      {lightSlot, top, top, "0 LINE 10 0 20 10 11 0 21 10"},
		"rounded ends":     {"0 LINE 10 0.00001 20 10 11 40 21 10.00001", rightEnd, bottom, leftEnd},
		"mirrored arc":     {top, bottom, leftEnd, "0 ARC 10 -40 20 0 40 10 50 90 51 270 230 -1"},
		"mirrored outline": {"0 LWPOLYLINE 70 1 10 0 20 10 10 -40 20 10 42 1 10 -40 20 -10 10 0 20 -10 42 1 230 -1"},
		"with annotation": {
			lightSlot, "0 MTEXT 1 note", "0 DIMENSION", "0 SPLINE 67 1", "0 CIRCLE 8 frozen 10 0 20 0 40 2",
			"0 CIRCLE 8 Off 10 0 20 0 40 3", "0 LINE 8 Axes 10 -20 20 0 11 60 21 0", "0 CIRCLE 6 Hidden 10 0 20 0 40 4",
		},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for name, entities := range forms {
		t.Run(name, func(t *testing.T) {
			entities = append(entities, hole)
			for range 10 {
				random.Shuffle(len(entities), func(i, j int) { entities[i], entities[j] = entities[j], entities[i] })
				area, centre := plateOf(t, drawing(millimetres, entities...), Options{})
				whole, removed := 800+100*math.Pi, 25*math.Pi
				expect(t, "area", area, (whole-removed)*1e-6)
				expect(t, "centre", centre, (whole*20-removed*40)/(whole-removed)*1e-3)
			}
		})
	}
}

func plateOf(t *testing.T, text string, options Options) (area, centreX float64) {
	t.Helper()
	d, err := Read(text, options)
	if err != nil {
		t.Fatal(err)
	}
	plate, err := d.Plate(1)
	if err != nil {
		t.Fatal(err)
	}
	return plate.Mass().Mass, plate.Mass().Centre.X
}

func expect(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
		t.Errorf("%s = %g, want %g", what, got, want)
	}
}

func TestUnitsAndLayers(t *testing.T) {
	area, _ := plateOf(t, drawing(inches, hole), Options{})
	expect(t, "area in a file in inches", area, math.Pi*0.127*0.127)
	area, _ = plateOf(t, drawing(0, hole), Options{Unit: 0.01})
	expect(t, "area with a given unit", area, math.Pi*0.05*0.05)
	area, _ = plateOf(t, drawing(millimetres, lightSlot, "0 SPLINE 8 0", hole), Options{Layer: "HOLES"})
	expect(t, "area of one layer", area, math.Pi*25e-6)
}

func TestProfileKeepsItsSolidSide(t *testing.T) {
	d, err := Read(drawing(millimetres, top, leftEnd, rightEnd), Options{})
	if err != nil {
		t.Fatal(err)
	}
	open, err := d.Profile()
	if err != nil || open.Closed {
		t.Fatalf("got %v, %v, want an open profile", open, err)
	}
	expect(t, "y of the start", open.Points[0].Y, -0.01)
	expect(t, "x of the end", open.Points[len(open.Points)-1].X, 0.04)
	for _, slot := range []string{lightSlot, oldSlot} {
		d, _ = Read(drawing(millimetres, hole, slot), Options{})
		cam, err := d.Profile()
		if err != nil {
			t.Fatal(err)
		}
		expect(t, "signed area", cam.Area(), -(800+100*math.Pi)*1e-6)
	}
}

func manyCircles(count int) string {
	var circles []string
	for i := range count {
		circles = append(circles, fmt.Sprintf("0 CIRCLE 10 %d 20 %d 40 1", 3*(i%200), 3*(i/200)))
	}
	return drawing(millimetres, circles...)
}

func TestFaultsAreNamed(t *testing.T) {
	whole := drawing(millimetres, lightSlot)
	cases := []struct {
		text, want string
		// at is the text of the line that the error must point to.
		at string
	}{
		{"", "not a DXF file", ""},
		{"x,y\n1,2\n", "not a DXF file", "x,y"},
		{"AutoCAD Binary DXF\r\n\x1a\x00", "save the drawing as text", ""},
		{whole[:len(whole)-40], "cut short", ""},
		{drawing(0, hole), `unit = "1 mm"`, ""},
		{drawing(millimetres), "no visible", ""},
		{drawing(millimetres, top, leftEnd, bottom), "is open, with ends at (40, -10) and (40, 10)", "LINE"},
		{drawing(millimetres, lightSlot, "0 LINE 10 0 20 10 11 0 21 30"), "three edges meet at (0, 10)", "LINE"},
		{drawing(millimetres, lightSlot, "0 SPLINE"), "convert it to a polyline", "SPLINE"},
		{drawing(millimetres, "0 INSERT 2 part"), "explode", "INSERT"},
		{drawing(millimetres, "0 CIRCLE 10 0 20 0 40 2,5"), "decimal comma", "2,5"},
		{drawing(millimetres, "0 CIRCLE 10 0 20 0 40 NaN"), "expected a number", "NaN"},
		{drawing(millimetres, "0 CIRCLE 10 0 20 0"), "lacks group code 40", "CIRCLE"},
		{drawing(millimetres, hole+" 210 1 230 0"), "xy plane", "CIRCLE"},
		{drawing(millimetres, lightSlot, hole+" 30 5"), "z = 5", "CIRCLE"},
		{drawing(millimetres, lightSlot, "0 CIRCLE 10 100 20 0 40 5"), "outside the outline", ""},
		{drawing(millimetres, lightSlot, "0 CIRCLE 10 20 20 8 40 5"), "meets the outline", ""},
		{manyCircles(MaxPaths + 1), "limit of 2000 separate paths", "CIRCLE"},
		{manyCircles(MaxPoints), "limit of 100000 points", "CIRCLE"},
	}
	for _, c := range cases {
		d, err := Read(c.text, Options{})
		if err == nil {
			_, err = d.Plate(1)
		}
		fault, ok := errors.AsType[*Error](err)
		if !ok || !strings.Contains(fault.Message, c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
			continue
		}
		if c.at != "" {
			if line := strings.TrimSpace(strings.Split(c.text, "\n")[fault.Line-1]); line != c.at {
				t.Errorf("%v points to %q, want %q", err, line, c.at)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(drawing(millimetres, top, rightEnd, bottom, leftEnd, hole))
	f.Add(drawing(inches, lightSlot))
	f.Add(drawing(millimetres, oldSlot, hole))
	f.Fuzz(func(t *testing.T, text string) {
		d, err := Read(text, Options{})
		if err != nil {
			return
		}
		if plate, err := d.Plate(1); err == nil {
			if mass := plate.Mass().Mass; !(mass > 0) || math.IsInf(mass, 0) {
				t.Errorf("a plate was accepted with a volume of %g", mass)
			}
		}
		if profile, err := d.Profile(); err == nil && profile.Validate() != nil {
			t.Errorf("an invalid profile was accepted: %v", profile.Validate())
		}
	})
}
