package touch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
)

// lobed returns a clockwise profile through points at the radius 1 + depth cos(lobes θ).
func lobed(points, lobes int, depth float64, smooth bool) bodies.Profile {
	p := bodies.Profile{Closed: true, Smooth: smooth}
	for i := range points {
		angle := -2 * math.Pi * float64(i) / float64(points)
		p.Points = append(p.Points, r2.Rotate(r2.Vec{X: 1 + depth*math.Cos(float64(lobes)*angle)}, angle, r2.Vec{}))
	}
	return p
}

// threeArcCam is an egg of four arcs that run smoothly into each other.
func threeArcCam() bodies.Profile {
	nose := 1 - math.Sqrt2/2
	return bodies.Profile{
		Points: []r2.Vec{{X: -0.5}, {X: -nose * math.Sqrt2 / 2, Y: math.Sqrt2 / 2}, {X: nose * math.Sqrt2 / 2, Y: math.Sqrt2 / 2}, {X: 0.5}},
		Bulges: []float64{-math.Tan(math.Pi / 16), -math.Tan(math.Pi / 8), -math.Tan(math.Pi / 16), -1},
		Closed: true,
	}
}

var shapes = map[string]bodies.Shape{
	"disc":     bodies.Disc{Radius: 0.3, Thickness: 1},
	"box":      bodies.Box{Size: r3.Vec{X: 1.2, Y: 0.5, Z: 1}},
	"bar":      bodies.Bar{Length: 1, Width: 0.4, Thickness: 1},
	"star":     lobed(10, 5, 0.4, false),
	"egg":      lobed(12, 1, 0.3, true),
	"clover":   lobed(30, 3, 0.35, true),
	"crescent": bodies.Profile{Points: []r2.Vec{{X: -1}, {X: 1}}, Bulges: []float64{-1.2, 0.6}, Closed: true},
	"lobe":     threeArcCam(),
	"ring":     bodies.Disc{Radius: 3.2, InnerRadius: 3, Thickness: 1},
	"frame":    bodies.Plate{Outline: rectangle(3.3, 2.3, 0), Holes: []bodies.Profile{rectangle(3, 2, 0)}, Thickness: 1},
}

func outlineOf(t *testing.T, name string) Outline {
	t.Helper()
	o, flat := OutlineOf(shapes[name])
	if !flat {
		t.Fatalf("%s has no outline", name)
	}
	return o
}

// motion carries the second outline through the frame of the first at a steady velocity and spin.
type motion struct {
	origin, velocity r2.Vec
	angle, spin      float64
}

func (m motion) at(time float64, inverse bool) *Placement {
	sin, cos := math.Sincos(m.angle + m.spin*time)
	p := &Placement{Origin: addScaled(m.origin, time, m.velocity), X: r2.Vec{X: cos, Y: sin}, Y: r2.Vec{X: -sin, Y: cos}}
	if inverse {
		return &Placement{Origin: p.undo(r2.Vec{}), X: r2.Vec{X: cos, Y: -sin}, Y: r2.Vec{X: sin, Y: cos}}
	}
	return p
}

// approach starts clear of the first outline, inside it if it is hollow, and heads for its edge.
func approach(random *rand.Rand, first, second Outline) motion {
	heading := r2.Rotate(r2.Vec{X: 1}, 7*random.Float64(), r2.Vec{})
	m := motion{origin: r2.Scale(-9, heading), velocity: r2.Scale(8, heading), angle: 7 * random.Float64(), spin: 6*random.Float64() - 3}
	if (len(first.loops) > 1) != (len(second.loops) > 1) {
		m.origin, m.velocity = r2.Vec{X: 0.1}, r2.Scale(4, heading)
	}
	return m
}

// sampledGap returns the least signed distance from points on the second outline to the first.
func sampledGap(first, second Outline, at *Placement) float64 {
	least := math.Inf(1)
	for _, l := range second.loops {
		for _, s := range l.stretches {
			samples := math.Ceil(s.extent / 0.004)
			for k := 0.0; k <= samples; k++ {
				point, _, _ := s.piece.At(k / samples)
				depth, inside := first.depth(r2.Add(at.Origin, at.direction(point)))
				if inside {
					depth = -depth
				}
				least = min(least, depth)
			}
		}
	}
	return least
}

// follower tracks one pair through a motion, as a solver does.
type follower struct {
	*Pair
	place float64
}

func (f *follower) advance(m motion, time float64) float64 {
	at := m.at(time, f.FirstProbes)
	if time == 0 {
		f.place = math.Floor(f.Find(at))
	} else {
		f.place = math.Floor(f.Follow(at, f.place))
	}
	if !f.AlwaysApplies() && f.Margin(at, f.place, time == 0) < 0 {
		return math.Inf(1)
	}
	return f.Touch(at, f.place).Gap
}

// firstTouch returns when some pair's gap first closes, to within a thousandth of a length.
func firstTouch(pairs []Pair, m motion) (time float64, touching *follower) {
	all := make([]follower, len(pairs))
	for i := range all {
		all[i].Pair = &pairs[i]
	}
	for time < 2 {
		least := math.Inf(1)
		for i := range all {
			if gap := all[i].advance(m, time); gap < least {
				least, touching = gap, &all[i]
			}
		}
		if least < 1e-3 {
			return time, touching
		}
		time += min(least, 0.2) / 20
	}
	return time, nil
}

func TestAnyTwoShapesTouchWhereTheirEdgesMeet(t *testing.T) {
	for firstName := range shapes {
		for secondName := range shapes {
			first, second := outlineOf(t, firstName), outlineOf(t, secondName)
			pairs, err := Pairs(first, second)
			if bothSmooth := first.isSpline() && second.isSpline(); bothSmooth != (err != nil) {
				t.Fatalf("%s and %s: got the error %v", firstName, secondName, err)
			}
			random := rand.New(rand.NewPCG(7, 8))
			for trial := 0; trial < 12 && err == nil; trial++ {
				m := approach(random, first, second)
				time, touching := firstTouch(pairs, m)
				gap := min(sampledGap(first, second, m.at(time, false)), sampledGap(second, first, m.at(time, true)))
				if touching == nil || math.Abs(gap) > 2e-3 {
					t.Errorf("%s and %s, trial %d: the touch found at time %g has a gap of %g", firstName, secondName, trial, time, gap)
					continue
				}
				checkRates(t, firstName+" and "+secondName, touching, m, time)
			}
		}
	}
}

// checkRates holds the rates of the gap, the normal and the point to central differences.
func checkRates(t *testing.T, name string, f *follower, m motion, time float64) {
	t.Helper()
	const h = 1e-7
	early, at, late := m.at(time-h, f.FirstProbes), m.at(time, f.FirstProbes), m.at(time+h, f.FirstProbes)
	before, now, after := f.Touch(early, f.place), f.Touch(at, f.place), f.Touch(late, f.place)
	rate := func(from, to r2.Vec) r2.Vec { return r2.Scale(1/(2*h), r2.Sub(to, from)) }
	spin := r2.Cross(at.X, rate(early.X, late.X))
	velocity := addScaled(rate(early.Origin, late.Origin), spin, left(r2.Sub(now.Point, at.Origin)))
	turning, running := now.Rates(r2.Cross(now.Normal, velocity), spin)
	for what, pair := range map[string][2]float64{
		"gap":    {r2.Dot(velocity, now.Normal), (after.Gap - before.Gap) / (2 * h)},
		"normal": {turning, r2.Cross(now.Normal, rate(before.Normal, after.Normal))},
		"point":  {running, r2.Cross(now.Normal, rate(before.Point, after.Point))},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-5*(1+math.Abs(pair[1]))) {
			t.Errorf("%s: the rate of the %s is %g, but differences give %g", name, what, pair[0], pair[1])
		}
	}
}

func TestADiscReachesTheBackOfAWallOnlyRoundItsEnd(t *testing.T) {
	wall, _ := OutlineOf(bodies.Profile{Points: []r2.Vec{{X: -1}, {X: 1}}})
	pairs, err := Pairs(wall, outlineOf(t, "disc"))
	if err != nil {
		t.Fatal(err)
	}
	gapAfter := func(stops ...r2.Vec) (gap float64) {
		front, back := follower{Pair: &pairs[0]}, follower{Pair: &pairs[1]}
		for i, stop := range stops {
			gap = min(front.advance(motion{origin: stop}, float64(i)), back.advance(motion{origin: stop}, float64(i)))
		}
		return gap
	}
	above, beside, below := r2.Vec{Y: 1}, r2.Vec{X: 2}, r2.Vec{Y: -1}
	for name, c := range map[string][2]float64{
		"starting below": {gapAfter(below), -1.3},
		"going through":  {gapAfter(above, below), -1.3},
		"going round":    {gapAfter(above, beside, below), 0.7},
		"coming back":    {gapAfter(above, beside, below, beside, above), 0.7},
	} {
		if math.Abs(c[0]-c[1]) > 1e-12 {
			t.Errorf("%s: the gap is %g, want %g", name, c[0], c[1])
		}
	}
}

// A corner comes onto a face as deep as its seeker lies. Being moved out again by that much must not take it off.
func TestACornerKeepsAFaceThatItOnlyJustOverhangs(t *testing.T) {
	box := outlineOf(t, "box")
	pairs, err := Pairs(box, box)
	if err != nil {
		t.Fatal(err)
	}
	own, corner, angle := r2.Vec{X: -0.6, Y: -0.25}, r2.Vec{X: 0.6, Y: 0.25}, math.Pi/4
	p := &pairs[slices.IndexFunc(pairs, func(p Pair) bool { return p.probe.radius == 0 && length(r2.Sub(p.probe.centre, own)) < 1e-9 })]
	past := func(distance float64) *Placement {
		origin := r2.Sub(r2.Add(corner, r2.Vec{X: distance}), r2.Rotate(own, angle, r2.Vec{}))
		return motion{origin: origin, angle: angle}.at(0, false)
	}
	face := math.Floor(p.Find(past(-0.1)))
	for depths, keeps := range map[float64]bool{-1: true, 2: true, 100: false} {
		if place := p.Follow(past(depths*p.seekerDepth()), face); (math.Floor(place) == face) != keeps {
			t.Errorf("%g depths past the end of face %g, the corner is at %.9f", depths, face, place)
		}
	}
}
