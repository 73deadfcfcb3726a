package bodies

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func directionAndCurvature(p *Piece, u float64) (point, direction r2.Vec, curvature float64) {
	point, first, second := p.At(u)
	return point, r2.Unit(first), r2.Cross(first, second) / math.Pow(r2.Norm(first), 3)
}

func TestSmoothProfilesPassThroughTheirPointsWithContinuousCurvature(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 100 {
		p := Profile{Smooth: true, Closed: trial%2 == 0, Points: make([]r2.Vec, 3+trial%9)}
		for i := range p.Points {
			angle := (float64(i) + 0.6*random.Float64()) * 2 * math.Pi / float64(len(p.Points))
			p.Points[i] = r2.Rotate(r2.Vec{X: 1 + random.Float64()}, angle, r2.Vec{})
		}
		curve := p.Curve()
		for i := range curve {
			next := (i + 1) % len(p.Points)
			end, before, curvatureBefore := directionAndCurvature(&curve[i], 1)
			if r2.Norm(r2.Sub(end, p.Points[next])) > 1e-13 {
				t.Fatalf("%v: piece %d ends at %v", p, i, end)
			}
			if next == len(curve) {
				continue
			}
			_, after, curvatureAfter := directionAndCurvature(&curve[next], 0)
			if r2.Norm(r2.Sub(before, after)) > 1e-12 || math.Abs(curvatureBefore-curvatureAfter) > 1e-10 {
				t.Fatalf("%v: at point %d, %v and %g become %v and %g", p, next, before, curvatureBefore, after, curvatureAfter)
			}
		}
	}
}

func TestSmoothProfilesConvergeAtFourthOrderUpToTheirEnds(t *testing.T) {
	for _, closed := range []bool{false, true} {
		strayFromCircle := func(points int) (worst float64) {
			p := Profile{Smooth: true, Closed: closed}
			for i := range points + 1 {
				p.Points = append(p.Points, r2.Rotate(r2.Vec{X: 1}, 2*math.Pi*float64(i)/float64(points), r2.Vec{}))
			}
			for _, piece := range p.Curve() {
				middle, _, _ := piece.At(0.5)
				worst = max(worst, math.Abs(r2.Norm(middle)-1))
			}
			return worst
		}
		if coarse, fine := strayFromCircle(32), strayFromCircle(64); !(fine < coarse/15 && fine < 1e-5) {
			t.Errorf("closed %t: the error falls from %g to %g", closed, coarse, fine)
		}
	}
}

func TestBulgesFollowTheirCircle(t *testing.T) {
	for _, angle := range []float64{0.01, 1, math.Pi, 6, -0.3, -4} {
		end := r2.Vec{X: 2 * math.Cos(angle), Y: 2 * math.Sin(angle)}
		arc := Profile{Points: []r2.Vec{{X: 2}, end}, Bulges: []float64{math.Tan(angle / 4)}}
		for sign, p := range map[float64]Profile{1: arc, -1: arc.Reversed()} {
			swept, points := 0.0, p.Polyline()
			for i, point := range points[1:] {
				swept += math.Asin(r2.Cross(points[i], point) / 4)
				if math.Abs(r2.Norm(point)-2) > 1e-12 {
					t.Errorf("an arc of %g strays to %v", angle, point)
				}
			}
			if math.Abs(swept-sign*angle) > 1e-12 {
				t.Errorf("an arc of %g sweeps %g", sign*angle, swept)
			}
		}
	}
}
