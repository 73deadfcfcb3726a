package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
)

// meet returns the point at the given distances from a and b, to the left of the way from a to b.
func meet(a r3.Vec, fromA float64, b r3.Vec, fromB float64) r3.Vec {
	way := r3.Sub(b, a)
	d := r3.Norm(way)
	along := (fromA*fromA - fromB*fromB + d*d) / (2 * d)
	aside := math.Sqrt(fromA*fromA - along*along)
	return r3.Add(a, r3.Scale(1/d, xy(along*way.X-aside*way.Y, along*way.Y+aside*way.X)))
}

func roughly(random *rand.Rand, point r3.Vec, by float64) r3.Vec {
	return r3.Add(point, xy(by*(2*random.Float64()-1), by*(2*random.Float64()-1)))
}

// The Jansen leg, as eleven bars, closes in 32 ways. The hints are up to a fifth of a bar off.
func TestJansenLegFromRoughHints(t *testing.T) {
	crank, pivot := xy(15, 0), xy(-38, -7.8)
	top, knee := meet(pivot, 41.5, crank, 50), meet(crank, 61.9, pivot, 39.3)
	hip := meet(pivot, 40.1, top, 55.8)
	heel := meet(knee, 36.7, hip, 39.4)
	foot := meet(heel, 65.7, knee, 49)
	if foot.Y > knee.Y {
		foot = meet(knee, 49, heel, 65.7)
	}
	bars := [][2]r3.Vec{{{}, crank}, {crank, top}, {pivot, top}, {crank, knee}, {pivot, knee}, {top, hip}, {pivot, hip}, {hip, heel}, {knee, heel}, {heel, foot}, {knee, foot}}
	for seed := range uint64(25) {
		random, b := rand.New(rand.NewPCG(seed, 1)), falling()
		pins := map[r3.Vec]engine.Anchor{{}: {}, pivot: {Point: pivot}}
		for k, ends := range bars {
			length := r3.Norm(r3.Sub(ends[1], ends[0]))
			def := rod(fmt.Sprint("bar", k), length, 1)
			if _, placed := pins[ends[1]]; !placed && k > 0 {
				def = rod(def.Name, length, 1, roughly(random, ends[1], 9))
			}
			bar := b.AddBody(def)
			for e, own := range []engine.Anchor{at(bar, 0, 0), at(bar, length, 0)} {
				if other, placed := pins[ends[e]]; placed {
					b.Add(pin(fmt.Sprint("pin", k, "_", e), other, own))
				} else {
					pins[ends[e]] = own
				}
			}
		}
		b.Add(constraints.Drive{Name: "motor", Joint: "pin0_0", Velocity: constraints.Steady(1)})
		near(t, fmt.Sprint("the foot's miss with seed ", seed), r3.Norm(r3.Sub(start(t, b, 1, 0).At(0).Point(pins[foot]).Value, foot)), 0, 1e-9)
	}
}

// A plate held on three bars cannot be assembled one dyad at a time.
func TestTernaryLinkOnThreeBarsFromRoughHints(t *testing.T) {
	corners := []r3.Vec{xy(1, 2), xy(2.6, 2.5), xy(1.5, 3.4)}
	feet := []r3.Vec{xy(0, 0), xy(4, 0.5), xy(-0.5, 4.5)}
	for seed := range uint64(25) {
		random, b := rand.New(rand.NewPCG(seed, 2)), falling()
		// The plate's own frame is turned a quarter of a turn from the pose that is wanted.
		own := func(k int) r3.Vec { return xy(corners[k].Y, -corners[k].X) }
		def := wheel("plate", 1, 1)
		def.Near = []engine.Hint{{Point: own(0), Target: roughly(random, corners[0], 0.25)}, {Point: own(1), Target: roughly(random, corners[1], 0.25)}}
		plate := b.AddBody(def)
		for k, foot := range feet {
			length := r3.Norm(r3.Sub(corners[k], foot))
			bar := b.AddBody(rod(fmt.Sprint("bar", k), length, 1))
			b.Add(pin(fmt.Sprint("foot", k), engine.Anchor{Point: foot}, at(bar, 0, 0)),
				pin(fmt.Sprint("head", k), at(bar, length, 0), engine.Anchor{Body: plate, Point: own(k)}))
		}
		start(t, b, 1, 0).expect(0, "plate.angle", math.Pi/2, 1e-10)
	}
}

func TestHintPicksTheBranch(t *testing.T) {
	for _, side := range []float64{1, -1} {
		linkage := crankRocker()
		linkage.near = xy(2, side*0.9)
		want := meet(xy(0, 1), 4, xy(4, 0), 2.5)
		if side < 0 {
			want = meet(xy(4, 0), 2.5, xy(0, 1), 4)
		}
		start(t, linkage.build(), 1, 0).expect(0, "rocker.tip.y", want.Y, 1e-12)
	}
}

func TestFreeCoordinateFollowsItsHint(t *testing.T) {
	linkage := crankRocker()
	linkage.start, linkage.near = engine.Start{}, xy(3.2, 3.2)
	start(t, linkage.build(), 1, 0).expect(0, "pivot.position", math.Atan2(3.2, -0.8), 1e-6)
}

func TestOpenLoopIsNamedWithItsGap(t *testing.T) {
	linkage := crankRocker()
	linkage.coupler = 1.6
	fault := expectError(t, startError(t, linkage.build()), engine.Unassembled, "main", "crank_pin", "wrist", "pivot", "23.11 mm")
	near(t, "the gap", r3.Norm(r3.Sub(fault.Gaps[0].From, fault.Gaps[0].To)), math.Sqrt(17)-4.1, 1e-5)
}

func TestContradictoryStartVelocityIsNamed(t *testing.T) {
	b := crankRocker().build()
	b.Add(constraints.Drive{Name: "motor", Joint: "main", Velocity: constraints.Steady(1)})
	_ = expectError(t, startError(t, b), engine.Unassembled, "main", "motor")
}

func TestBuildReportsEveryMistake(t *testing.T) {
	b := engine.NewBuilder()
	body := b.AddBody(wheel("energy", -1, 1))
	b.Add(pin("self", at(body, 0, 0), at(body, 1, 0)), constraints.Drive{Name: "motor", Joint: "nowhere", Velocity: constraints.Steady(1)})
	_, err := b.Build()
	_ = expectError(t, err, engine.Invalid, "reserved", "mass", "self", "nowhere")
}

func TestHandKeepsTheLoopOnItsBranch(t *testing.T) {
	r := start(t, crankRocker().driven(1), 1, 0)
	hand := r.Hand(0)
	var s *engine.State
	for _, target := range []r3.Vec{xy(-3, 0), xy(0, -0.5)} {
		s = hand.Drag(at(1, 1, 0), target)
	}
	near(t, "the crank", read(t, s, "main.position"), 1.5*math.Pi, 1e-5)
	near(t, "the rocker", read(t, s, "rocker.tip.y"), meet(xy(0, -1), 4, xy(4, 0), 2.5).Y, 1e-5)
}
