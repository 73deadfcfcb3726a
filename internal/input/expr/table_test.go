package expr

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

func sampled(t testing.TB, f func(float64) float64, xs []float64, method Method, outside Outside) *Table {
	t.Helper()
	def := TableDef{Name: "f", X: xs, Input: Number(1), Output: Number(1), Method: method, Degree: 2, Outside: outside}
	for _, x := range xs {
		def.Y = append(def.Y, f(x))
	}
	table, err := NewTable(def)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestTableValues(t *testing.T) {
	square := func(x float64) float64 { return x * x }
	for _, c := range []struct {
		method  Method
		outside Outside
		x, want float64
	}{
		{Linear, Hold, 1.5, 2.5}, {Linear, Hold, -3, 0}, {Linear, Hold, 4, 16}, {Linear, Hold, 1e30, 16}, {Linear, Extend, 5, 22}, {Linear, Extend, -1, -1},
		{Linear, Wrap, 9.5, 2.5}, {Linear, Wrap, -1, 10}, {Step, Hold, 1.9, 1}, {Step, Hold, 2, 4}, {Step, Hold, 4, 16}, {Smooth, Hold, 2, 4},
		{Polynomial, Extend, 7, 49}, {Polynomial, Hold, 7, 16}, {Polynomial, Hold, 3, 9}, {Linear, Stop, 4, 16},
	} {
		if got := sampled(t, square, []float64{0, 1, 2, 4}, c.method, c.outside).at(c.x); !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%s, %s at %v = %v, want %v", c.method, c.outside, c.x, got, c.want)
		}
	}
	if got := sampled(t, square, []float64{0, 1}, Linear, Stop).at(1.1); !math.IsNaN(got) {
		t.Errorf("outside a table that stops there is %v", got)
	}
}

func TestFitIsLeastSquares(t *testing.T) {
	// The best parabola through x⁴ at -2 to 2 is 31/7 x² - 72/35, from the normal equations.
	table := sampled(t, func(x float64) float64 { return x * x * x * x }, []float64{-2, -1, 0, 1, 2}, Polynomial, Extend)
	if got, want := table.at(3), 31.0/7*9-72.0/35; math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWrappedSplineFollowsASine(t *testing.T) {
	var xs []float64
	for i := range 65 {
		xs = append(xs, float64(i)*math.Pi/32)
	}
	table := sampled(t, math.Cos, xs, Spline, Wrap)
	for x := -7.0; x < 7; x += 0.013 {
		value, first, second := table.on(math.Floor(table.place(x)), x)
		// The bounds are those of a cubic spline with h = π/32: 5h⁴/384, h³/24 and 3h²/8.
		if math.Abs(value-math.Cos(x)) > 1.3e-6 || math.Abs(first+math.Sin(x)) > 4e-5 || math.Abs(second+math.Cos(x)) > 3.7e-3 {
			t.Fatalf("at %v: %v, %v, %v", x, value, first, second)
		}
	}
}

func TestSmoothNeverOvershoots(t *testing.T) {
	testtool.Property(t, func(r *rapid.T) {
		def := TableDef{X: []float64{0}, Y: []float64{0}, Method: Smooth, Outside: Hold}
		for i := range rapid.IntRange(1, 8).Draw(r, "pieces") {
			def.X = append(def.X, def.X[i]+rapid.Float64Range(0.01, 5).Draw(r, "width"))
			def.Y = append(def.Y, float64(rapid.IntRange(-9, 9).Draw(r, "y")))
		}
		table, err := NewTable(def)
		if err != nil {
			r.Fatal(err)
		}
		for i, x := range def.X[1:] {
			for u := 0.0; u <= 1; u += 0.125 {
				if y := table.at(x - u*(x-def.X[i])); y < min(def.Y[i], def.Y[i+1])-1e-9 || y > max(def.Y[i], def.Y[i+1])+1e-9 {
					r.Fatalf("piece %d reaches %v", i, y)
				}
			}
		}
	})
}
