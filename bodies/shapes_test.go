package bodies

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

func expectMass(t *testing.T, got, want Mass) {
	t.Helper()
	const tolerance = 1e-11
	trace := want.Inertia[0].X + want.Inertia[1].Y + want.Inertia[2].Z
	same := math.Abs(got.Mass-want.Mass) <= tolerance*want.Mass &&
		r3.Norm(r3.Sub(got.Centre, want.Centre)) <= tolerance*math.Sqrt(trace/want.Mass)
	for i := range got.Inertia {
		same = same && r3.Norm(r3.Sub(got.Inertia[i], want.Inertia[i])) <= tolerance*trace
	}
	if !same {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func through(coordinates ...float64) Profile {
	var p Profile
	for i := 0; i < len(coordinates); i += 2 {
		p.Points = append(p.Points, r2.Vec{X: coordinates[i], Y: coordinates[i+1]})
	}
	return p
}

func TestSolidsMatchTheHandbook(t *testing.T) {
	perMass := func(mass, z, xx, yy, zz float64) Mass {
		return Mass{Mass: 1, Centre: r3.Vec{Z: z}, Inertia: Diagonal(xx, yy, zz)}.Scaled(mass)
	}
	expectMass(t, Box{Size: r3.Vec{X: 2, Y: 3, Z: 5}}.Mass(), perMass(30, 0, 34.0/12, 29.0/12, 13.0/12))
	tube := perMass(math.Pi*5*7, 0, (3*13+49)/12.0, (3*13+49)/12.0, 6.5)
	expectMass(t, Disc{Radius: 3, InnerRadius: 2, Thickness: 7}.Mass(), tube)
	expectMass(t, Cone{Radius: 3, TopRadius: 3, InnerRadius: 2, Height: 7}.Mass(), tube)
	across := 3*4/20.0 + 3*25/80.0
	expectMass(t, Cone{Radius: 2, Height: 5}.Mass(), perMass(math.Pi*4*5/3, -1.25, across, across, 0.3*4))

	const area = 6
	triangle := Plate{Outline: through(0, 0, 4, 0, 0, 3), Thickness: 1}
	xx, yy, zz, xy := area*16/18.0, area*9/18.0, area/12.0, -area*12/36.0
	expectMass(t, triangle.Mass(), Mass{
		Mass: area, Centre: r3.Vec{X: 4.0 / 3, Y: 1},
		Inertia: Matrix{{X: yy + zz, Y: -xy}, {X: -xy, Y: xx + zz}, {Z: xx + yy}},
	})
}

func TestPlatesAgreeWithTheSolidsTheyOutline(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50 {
		half, radius, thickness := 1+random.Float64(), 0.1+random.Float64(), 0.1+random.Float64()
		frame := Pose{Origin: r3.Vec{X: 100 * random.Float64(), Y: -3}, Rotation: Turn(r3.Vec{Z: 1}, 7*random.Float64())}
		outline := through(-half, -radius, half, -radius, half, radius, -half, radius, half, 0)
		for i, p := range outline.Points {
			moved := frame.Point(r3.Vec{X: p.X, Y: p.Y})
			outline.Points[i] = r2.Vec{X: moved.X, Y: moved.Y}
		}
		hole := Circle(outline.Points[4], radius/2)
		outline.Points, outline.Bulges, outline.Closed = outline.Points[:4], []float64{0, 1, 0, 1}, true
		if random.IntN(2) == 0 {
			outline = outline.Reversed()
		}
		if random.IntN(2) == 0 {
			hole = hole.Reversed()
		}
		plate := Plate{Outline: outline, Holes: []Profile{hole}, Thickness: thickness}
		if err := plate.Validate(); err != nil {
			t.Fatal(err)
		}
		bar := Placed{Shape: Bar{Length: 2 * half, Width: 2 * radius, Thickness: thickness}, Frame: frame}
		bore := Placed{Shape: Disc{Radius: radius / 2, Thickness: thickness}, Frame: frame.Place(At(r3.Vec{X: half}))}
		expectMass(t, plate.Mass(), bar.Mass(1).Plus(bore.Mass(-1)))
	}
}

func TestBadShapesAreRefused(t *testing.T) {
	square := through(0, 0, 4, 0, 4, 4, 0, 4)
	holed := func(holes ...Profile) Plate { return Plate{Outline: square, Holes: holes, Thickness: 1} }
	middle := r2.Vec{X: 2, Y: 2}
	cases := map[string]Shape{
		"width is 0":                  Bar{Length: 1, Thickness: 1},
		"radius is NaN":               Disc{Radius: math.NaN(), Thickness: 1},
		"less than the radius":        Disc{Radius: 1, InnerRadius: 1, Thickness: 1},
		"size along y is -1":          Box{Size: r3.Vec{X: 1, Y: -1, Z: 1}},
		"narrow end":                  Cone{Radius: 2, InnerRadius: 1, Height: 1},
		"wide end":                    Cone{Height: 1},
		"at least 2 points":           through(1, 1),
		"at least 3 points":           Plate{Outline: through(0, 0, 1, 1, 0, 0), Thickness: 1},
		"points 2 and 3 are the same": through(0, 0, 1, 1, 1, 1),
		"2 bulges for 3 sides":        Profile{Points: square.Points, Bulges: []float64{1, 1}},
		"cannot hold arcs":            Profile{Points: square.Points, Bulges: []float64{1, 0, 0}, Smooth: true},
		"enclose no area":             Plate{Outline: through(0, 0, 1, 1, 2, 2), Thickness: 1},
		"the outline crosses itself":  Plate{Outline: through(0, 0, 4, 4, 4, 0, 0, 2), Thickness: 1},
		"hole 1 meets the outline":    holed(Circle(r2.Vec{X: 2}, 1)),
		"hole 1 lies outside":         holed(Circle(r2.Vec{X: 9}, 1)),
		"hole 2 lies inside hole 1":   holed(Circle(middle, 1), Circle(middle, 0.5)),
	}
	for want, shape := range cases {
		if err := shape.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error with %q", shape, err, want)
		}
	}
}

func TestEveryListedMaterialHasADensity(t *testing.T) {
	for _, name := range Materials() {
		if density, known := Density(name); !known || density <= 0 {
			t.Errorf("%s has a density of %g", name, density)
		}
	}
	if _, known := Density("steal"); known {
		t.Error("a misspelt material is known")
	}
}
