package fairing

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r2"
)

// A law gives a rise from 0 to 1 as u does the same.
type law func(u float64) float64

func cycloidal(u float64) float64  { return u - math.Sin(2*math.Pi*u)/(2*math.Pi) }
func harmonic(u float64) float64   { return (1 - math.Cos(math.Pi*u)) / 2 }
func polynomial(u float64) float64 { return u * u * u * (10 + u*(6*u-15)) }
func uniform(u float64) float64    { return u }

// lift rises in a third of a turn, dwells for a sixth, and returns likewise.
func (l law) lift(turns float64) float64 {
	turns -= math.Floor(turns)
	if turns < 0.5 {
		return l(min(3*turns, 1))
	}
	return 1 - l(min(3*(turns-0.5), 1))
}

// places returns n+1 values from 0 to 1, each moved by up to a share of their mean gap.
func places(random *rand.Rand, n int, jitter float64) []float64 {
	x := make([]float64, n+1)
	for i := 1; i < n; i++ {
		x[i] = (float64(i) + jitter*(2*random.Float64()-1)) / float64(n)
	}
	x[n] = 1
	return x
}

func logUniform(random *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, random.Float64())
}

func rounded(value, step float64) float64 { return math.Round(value/step) * step }

func sampled[T any](x []float64, f func(float64) T) []T {
	y := make([]T, len(x))
	for i := range x {
		y[i] = f(x[i])
	}
	return y
}

// bends returns the second derivative of the parabola through each three points.
func bends(x, y []float64) []float64 {
	all := make([]float64, len(x)-2)
	for i := range all {
		all[i] = 2 * ((y[i+2]-y[i+1])/(x[i+2]-x[i+1]) - (y[i+1]-y[i])/(x[i+1]-x[i])) / (x[i+2] - x[i])
	}
	return all
}

// The reference solves the dense equations of the same spline, as a parabola plus a sum of |t - x|⁵.
func TestFilterIsTheQuinticSmoothingSpline(t *testing.T) {
	const n = 15
	random := rand.New(rand.NewPCG(1, 1))
	for _, width := range []float64{0.01, 0.06, 0.4} {
		x := places(random, n-1, 0.45)
		y := sampled(x, func(float64) float64 { return random.NormFloat64() })
		stiffness := math.Pow(width, 6) * (n - 1)
		equations := mat.NewDense(n+3, n+3, nil)
		for i := range n {
			for j := range n {
				equations.Set(i, j, -math.Pow(math.Abs(x[i]-x[j]), 5)/240)
			}
			equations.Set(i, i, stiffness)
			for k := range 3 {
				equations.Set(i, n+k, math.Pow(x[i], float64(k)))
				equations.Set(n+k, i, math.Pow(x[i], float64(k)))
			}
		}
		var factors mat.VecDense
		if err := factors.SolveVec(equations, mat.NewVecDense(n+3, append(slices.Clone(y), 0, 0, 0))); err != nil {
			t.Fatal(err)
		}
		f := filter{series: graph(x, y, false)}
		for i, got := range f.smooth(width) {
			if want := y[i] - stiffness*factors.AtVec(i); !(math.Abs(got.X-want) < 1e-7) {
				t.Errorf("width %g, point %d: got %g, want %g", width, i, got.X, want)
			}
		}
	}
}

// A wave of frequency ω is scaled by 1 / (1 + (ωb)⁶), right across the seam, however many points lie in a width.
func TestDenseWaveKeepsItsDigits(t *testing.T) {
	const n, width = 50_000, 0.08
	x := places(rand.New(rand.NewPCG(1, 1)), n, 0)
	f := filter{series: graph(x, sampled(x, func(u float64) float64 { return math.Sin(2*math.Pi*u + 1) }), true)}
	for i, got := range f.smooth(width) {
		if want := f.values[i].X / (1 + math.Pow(2*math.Pi*width, 6)); !(math.Abs(got.X-want) < 1e-9) {
			t.Fatalf("point %d: got %.12g, want %.12g", i, got.X, want)
		}
	}
}

func TestLiftTablesGiveTheirPeakAcceleration(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var worst, farthest float64
	for trial := range 150 {
		c := []struct {
			law
			peak, tolerance float64
		}{{cycloidal, 2 * math.Pi, 0.02}, {polynomial, 10 / math.Sqrt(3), 0.03}, {harmonic, math.Pi * math.Pi / 2, 0.07}}[trial%3]
		n, height, period := int(logUniform(random, 150, 1500)), logUniform(random, 1e-3, 1e3), logUniform(random, 1e-3, 1e3)
		step, periodic, base := height*logUniform(random, 2e-5, 5e-4), random.IntN(2) == 0, 3*height*random.Float64()
		// An open table starts and ends in a dwell.
		phase := -0.08
		if periodic {
			phase = random.Float64()
		}
		u := places(random, n, 0.4*float64(random.IntN(2)))
		x := sampled(u, func(u float64) float64 { return period * (u + 2) })
		exact := sampled(u, func(u float64) float64 { return base + height*c.lift(u+phase) })
		kind := random.IntN(3)
		y := sampled(exact, func(y float64) float64 {
			return [...]float64{rounded(y, step), y + step*(2*random.Float64()-1)/2, y + step*random.NormFloat64()/3}[kind]
		})
		name := fmt.Sprintf("trial %d, %d points to %.2g, errors of kind %d", trial, n, step/height, kind)
		_, found := FairGraph(x, y, periodic, 0)
		// One point that is half a step off puts the spline's second derivative out by over 2 steps a squared gap.
		harmful := 2*step*float64(n*n) > 0.1*c.peak*9*height
		if (harmful || found.Step > 0) && !(found.Step > 0.6*step && found.Step < 4*step) {
			t.Errorf("%s: the step found is %g of the true one", name, found.Step/step)
		}
		for _, accuracy := range []float64{step, cmp.Or(found.Step, step)} {
			faired, left := FairGraph(x, y, periodic, accuracy)
			all := bends(x, faired)
			off := math.Abs(max(slices.Max(all), -slices.Min(all))/(c.peak*9*height/(period*period)) - 1)
			if !(off < c.tolerance) || left != (Rounding{}) {
				t.Errorf("%s: the peak is off by %.3g, with %+v left", name, off, left)
			}
			for i := range faired {
				farthest = max(farthest, math.Abs(faired[i]-exact[i])/max(accuracy, step))
			}
			if trial%3 == 0 {
				worst = max(worst, off)
			}
		}
	}
	if t.Logf("cycloidal peaks are off by up to %.3g; curves stray by up to %.3g accuracies", worst, farthest); !(farthest < 2) {
		t.Error("a curve strays too far")
	}
}

func TestEllipsesGiveTheirCurvature(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	worst := 0.0
	for trial := range 60 {
		n, a := int(logUniform(random, 200, 1500)), logUniform(random, 1e-3, 10)
		b, step, slant := a*(0.7+0.3*random.Float64()), a*logUniform(random, 2e-5, 2e-4), 7*random.Float64()
		centre := r2.Vec{X: 100 * a * random.Float64(), Y: a}
		u := places(random, n, 0.3*float64(trial%2))[:n]
		points := sampled(u, func(u float64) r2.Vec {
			p := r2.Add(centre, r2.Rotate(r2.Vec{X: a * math.Cos(2*math.Pi*u), Y: b * math.Sin(2*math.Pi*u)}, slant, r2.Vec{}))
			return r2.Vec{X: rounded(p.X, step), Y: rounded(p.Y, step)}
		})
		// Points that were turned after they were rounded lie on no grid.
		if trial%3 == 0 {
			points = sampled(u, func(v float64) r2.Vec { return r2.Rotate(points[slices.Index(u, v)], 1, centre) })
		}
		if _, found := FairOutline(points, true, 0); !(found.Step > 0.6*step && found.Step < 3*step) {
			t.Errorf("trial %d: the step found is %g of the true one", trial, found.Step/step)
		}
		faired, left := FairOutline(points, true, step)
		for i, p := range faired {
			before, after := r2.Sub(p, faired[(i+n-1)%n]), r2.Sub(faired[(i+1)%n], p)
			got := 2 * r2.Cross(before, after) / (r2.Norm(before) * r2.Norm(after) * r2.Norm(r2.Add(before, after)))
			want := a * b / math.Pow(math.Hypot(a*math.Sin(2*math.Pi*u[i]), b*math.Cos(2*math.Pi*u[i])), 3)
			worst = max(worst, math.Abs(got/want-1))
		}
		if left != (Rounding{}) {
			t.Errorf("trial %d: %+v is left", trial, left)
		}
	}
	if t.Logf("the curvature is off by up to %.3g", worst); !(worst < 0.02) {
		t.Error("that is too much")
	}
}

func TestHonestPointsAreLeftAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for trial := range 1200 {
		l := []law{cycloidal, harmonic, polynomial, uniform}[trial%4]
		n, lobes, phase := int(logUniform(random, 6, 800)), float64(1+random.IntN(4)), random.Float64()*float64(random.IntN(2))
		u := places(random, n, 0.4*float64(random.IntN(2)))
		// The points are exact, or rounded too finely to matter at their spacing.
		step := []float64{0x1p-60, 1e-2 / float64(n*n)}[random.IntN(2)]
		y := sampled(u, func(u float64) float64 { return rounded(l.lift(lobes*u+phase), step) })
		if got, found := FairGraph(u, y, random.IntN(2) == 0, 0); found != (Rounding{}) || !slices.Equal(got, y) {
			t.Errorf("trial %d, a table of %d points and %g lobes: found %+v", trial, n, lobes, found)
		}
		points := sampled(u[:n], func(u float64) r2.Vec {
			p := r2.Rotate(r2.Vec{X: 2 + l.lift(lobes*u+phase)/lobes}, 2*math.Pi*u, r2.Vec{})
			return r2.Vec{X: rounded(p.X, step), Y: rounded(p.Y, step)}
		})
		if got, found := FairOutline(points, true, 0); found != (Rounding{}) || !slices.Equal(got, points) {
			t.Errorf("trial %d, an outline of %d points and %g lobes: found %+v", trial, n, lobes, found)
		}
	}
}

func TestWholeNumbersAreNotAlwaysRounded(t *testing.T) {
	x := make([]float64, 80)
	for i := range x {
		x[i] = float64(i)
	}
	for name, f := range map[string]func(float64) float64{
		"constant": func(float64) float64 { return 3 },
		"square":   func(x float64) float64 { return x * x },
		"quartic":  func(x float64) float64 { return x * x * x * x },
		"roof":     func(x float64) float64 { return min(x, 30, 79-x) },
		"pattern":  func(x float64) float64 { return math.Mod(x*x, 7) },
		"thirds":   func(x float64) float64 { return rounded(x/3, 1e-6) },
	} {
		if _, found := FairGraph(x, sampled(x, f), false, 0); found != (Rounding{}) {
			t.Errorf("%s: found %+v", name, found)
		}
	}
}

func TestPeriodicGraphKeepsARealRiseOnly(t *testing.T) {
	x := places(rand.New(rand.NewPCG(5, 5)), 100, 0)
	for rise, want := range map[float64]float64{1e-3: 0, 5: 5} {
		y := sampled(x, func(u float64) float64 { return rise*u + math.Cos(2*math.Pi*u) })
		if got, _ := FairGraph(x, y, true, 1e-3); math.Abs(got[100]-got[0]-want) > 1e-12 || math.Abs(got[50]-y[50]) > 1e-3 {
			t.Errorf("with a rise of %g the ends are %g and %g, and the middle %g", rise, got[0], got[100], got[50])
		}
	}
}

func TestWildPointsStayFiniteAndNear(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for trial := range 300 {
		x, scale := make([]float64, 2+random.IntN(80)), logUniform(random, 1e-150, 1e150)
		for i := range x[1:] {
			x[i+1] = x[i] + scale*logUniform(random, 1e-10, 1)
		}
		size := logUniform(random, 1e-150, 1e150)
		y, accuracy := sampled(x, func(float64) float64 { return size * random.NormFloat64() }), size*logUniform(random, 1e-20, 10)
		got, _ := FairGraph(x, y, trial%2 == 0, accuracy)
		for i := range len(y) - 1 {
			if !(math.Abs(got[i]-y[i]) <= 1.5*accuracy) {
				t.Fatalf("trial %d: %g became %g, with an accuracy of %g", trial, y[i], got[i], accuracy)
			}
		}
	}
}

func BenchmarkFairGraph(b *testing.B) {
	for _, n := range []int{360, 3600, 36_000, 200_000} {
		x := places(rand.New(rand.NewPCG(1, 1)), n, 0)
		y := sampled(x, func(u float64) float64 { return rounded(20*law(cycloidal).lift(u), 0.01) })
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				FairGraph(x, y, true, 0.01)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/point")
		})
	}
}
