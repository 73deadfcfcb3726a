package solid

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/tests/testtool"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/raster"
)

var origin = bodies.At(r3.Vec{})

func camera(turn bodies.Matrix) *Camera {
	return &Camera{Eye: bodies.Pose{Rotation: turn}, Scale: 40, Origin: draw.Pt(150, 150)}
}

// covered returns the area, in square metres, that paint adds to an empty picture.
func covered(c *Camera, paint func(*Painter)) float64 {
	var p draw.Picture
	p.Reset(300, 300)
	p.Still.Rect(draw.Filled(draw.White), p.Bounds())
	paint(&Painter{List: &p.Moving, Camera: c})
	for i := range p.Moving.Items {
		if item := &p.Moving.Items[i]; item.Fill.A > 0 {
			item.Style = draw.Filled(draw.RGB(0))
		} else {
			item.Style = draw.Style{}
		}
	}
	img, _ := new(raster.Canvas).Paint(&p, 1)
	sum := 0.0
	for i := 0; i < len(img.Pix); i += 4 {
		sum += 1 - float64(img.Pix[i])/255
	}
	return sum / c.Scale / c.Scale
}

func TestSilhouettesHaveTheAreaOfTheShadow(t *testing.T) {
	testtool.Property(t, func(t *rapid.T) {
		angle := rapid.OneOf(rapid.Float64Range(-4, 4), rapid.SampledFrom([]float64{0, math.Pi / 2, math.Pi}))
		spin := bodies.Turn(r3.Vec{Z: 1}, angle.Draw(t, "spin"))
		c := camera(spin.Times(bodies.Turn(r3.Vec{X: 1}, angle.Draw(t, "tilt"))))
		sight := c.Eye.Direction(r3.Vec{Z: 1})
		for name, shape := range map[string]struct {
			*Solid
			shadow float64
		}{
			"box":      {Block(r3.Vec{X: 2, Y: 3, Z: 4}), 12*math.Abs(sight.X) + 8*math.Abs(sight.Y) + 6*math.Abs(sight.Z)},
			"cylinder": {Ring(2, 0, 3), 4*math.Pi*math.Abs(sight.Z) + 12*math.Hypot(sight.X, sight.Y)},
		} {
			if got := covered(c, func(p *Painter) { p.Paint(c.See(shape.Solid, origin)) }); math.Abs(got/shape.shadow-1) > 0.015 {
				t.Fatalf("the %s covers %.3f, want %.3f", name, got, shape.shadow)
			}
		}
	})
}

func TestSectionOfABoredCone(t *testing.T) {
	c := camera(bodies.Turn(r3.Vec{Y: 1}, math.Pi/2))
	cone := Of(bodies.Placed{Shape: bodies.Cone{Radius: 3, TopRadius: 1, InnerRadius: 0.5, Height: 2}, Frame: origin}, 0)
	want := 2 * 2 * (2.5 + 0.5) / 2
	if got := covered(c, func(p *Painter) { p.Section(c.See(cone, origin)) }); math.Abs(got/want-1) > 0.005 {
		t.Errorf("the cut faces cover %.3f, want %.3f", got, want)
	}
}

func TestASmallDiscInFrontOfALargeOneIsDrawnLast(t *testing.T) {
	for _, tilt := range []float64{0, 0.6, 1.2, math.Pi - 0.6} {
		c := camera(bodies.Turn(r3.Vec{X: 1}, tilt))
		small, large := Ring(0.5, 0, 0.2), Ring(3, 0, 0.2)
		ordered := c.Order([]Piece{c.See(small, bodies.At(r3.Vec{Z: 0.3})), c.See(large, origin)})
		if inFront := tilt < math.Pi/2; (ordered[len(ordered)-1].Solid == small) != inFront {
			t.Errorf("at a tilt of %g the order is wrong", tilt)
		}
	}
}

func TestFlanksAreInvolutes(t *testing.T) {
	// The span over k teeth of a standard gear is m cos φ (π (k - ½) + z inv φ), wherever the jaws touch.
	const teeth, module, angle = 30, 2.0, 20 * math.Pi / 180
	outline := Wheel{Teeth: teeth, Radius: module * teeth / 2, PressureAngle: angle}.Solid().loops[0]
	perTooth := len(outline) / teeth
	for _, k := range []int{3, 4} {
		jaw := draw.Polar(1, float64(k-1)*math.Pi/teeth+math.Pi/2)
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range outline[:k*perTooth] {
			if r2.Norm(p) > module*teeth/2*math.Cos(angle) {
				low, high = min(low, r2.Dot(p, jaw)), max(high, r2.Dot(p, jaw))
			}
		}
		want := module * math.Cos(angle) * (math.Pi*(float64(k)-0.5) + teeth*(math.Tan(angle)-angle))
		if math.Abs(high-low-want) > 0.02*module {
			t.Errorf("the span over %d teeth is %.4f, want %.4f", k, high-low, want)
		}
	}
}

func TestWrapHasTheLengthOfAnOpenBelt(t *testing.T) {
	loop := Wrap(Pulley{Radius: 1}, Pulley{Centre: r2.Vec{X: 3, Y: -4}, Radius: 2.5}, 0)
	length := 0.0
	for i, p := range loop {
		length += draw.Distance(p, loop[(i+1)%len(loop)])
	}
	lean := math.Asin(1.5 / 5)
	if want := 2*5*math.Cos(lean) + math.Pi*3.5 + 2*lean*1.5; math.Abs(length/want-1) > 1e-4 {
		t.Errorf("length %g, want %g", length, want)
	}
}

func TestHitFindsMaterialButNotHoles(t *testing.T) {
	c := camera(bodies.Identity())
	ring := c.See(Ring(2, 1, 0.5), origin)
	for radius, want := range map[float64]bool{0.5: false, 1.5: true, 2.5: false} {
		world, hit := c.Hit(&ring, c.Point(r3.Vec{X: radius * 0.6, Y: radius * 0.8}))
		if hit != want || hit && math.Abs(world.Z-0.25) > 0.01 {
			t.Errorf("at radius %g: hit is %v at %v", radius, hit, world)
		}
	}
}

func TestAShaftComesOutOfTheFrontOfItsDisc(t *testing.T) {
	testtool.Property(t, func(t *rapid.T) {
		c := camera(bodies.Turn(r3.Vec{Y: 1}, rapid.Float64Range(0.1, 1.4).Draw(t, "tilt")))
		disc, bolt := Ring(3, 0, 0.4), draw.Polar(2.5, rapid.Float64Range(0, 7).Draw(t, "bolt"))
		ordered := c.Order([]Piece{
			c.See(Ring(0.3, 0, 8), origin), c.See(disc, origin), c.See(Ring(0.2, 0, 0.2), bodies.At(r3.Vec{X: bolt.X, Y: bolt.Y, Z: 0.3})),
		})
		passed := false
		for _, piece := range ordered {
			if passed = passed || piece.Solid == disc; piece.Solid != disc && passed != (c.Eye.Point(piece.pose.Origin).Z > 0) {
				t.Fatalf("the piece at %v is on the wrong side of the disc", c.Eye.Point(piece.pose.Origin))
			}
		}
	})
}
