package stage

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/scenetest"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

const atRest = `
[run]
duration = "1 ms"
start = "equilibrium"
`

// leaf has a stress of 6 F L / b h² = 0.75 MPa a newton at its root, and its tip sinks 4 F L³ / E b h³ = 0.25 mm a newton.
const leaf = atRest + `
[params]
pull = "2 N"
[beam.leaf]
axis = [1, 0, 0]
sections = [{ length = "1 m", width = "20 mm", height = "20 mm" }]
density = 7800
young = "100 GPa"
poisson = 0.3
segments = 6
points = { tip = ["1 m", 0] }
[weld.root]
between = ["ground", "leaf"]
[load.weight]
at = "leaf.tip"
force = [0, "-pull"]
[view]
trace = ["leaf.tip", "leaf"]
`

// crank is a hollow, stepped shaft on one elastic and two rigid bearings, which a slider-crank bends and twists.
const crank = atRest + `
[ground]
points = { bore = [0, 0, "150 mm"] }
[beam.shaft]
material = "steel"
sections = [{ length = "300 mm", diameter = "20 mm", bore = "8 mm" }, { length = "100 mm", diameter = "16 mm" }]
segments = 6
points = { pin = ["40 mm", 0, "150 mm"], seat = [0, 0, "75 mm"] }
[body]
disc = { mass = 1, inertia = 0.001 }
rod = { mass = 0.3, inertia = 0.001, points = { small = ["140 mm", 0] } }
piston.mass = 0.5
[weld.hub]
between = ["shaft.seat", "disc"]
[revolute.main]
between = ["ground", "shaft"]
supports = { a = 0, b = "300 mm", c = "400 mm" }
bearings.a = { stiffness = 5e6 }
[revolute.big]
between = ["shaft.pin", "rod"]
[spherical.small]
between = ["rod.small", "piston"]
[prismatic.slide]
between = ["ground.bore", "piston"]
axis = [0, 1, 0]
[load.gas]
at = "piston"
force = [0, "-500 N"]
[drive.motor]
joint = "main"
velocity = 0
`

// mounted sags by m g / 4 k = 2.5 mm.
const mounted = `gravity = [0, -10]` + atRest + `
[body.block]
mass = "100 kg"
inertia = [1.5, 4, 4]
[repeat.corners]
count = 4
params = { x = "if(i <= 2, 300 mm, -300 mm)", z = "if(mod(i, 2) == 1, 200 mm, -200 mm)" }
ground.points = { seat = ["x", 0, "z"] }
on.block.points = { foot = ["x", 0, "z"] }
bushing.mount = { between = ["ground.seat", "block.foot"], stiffness = "100 N/mm" }
`

func says(p *draw.Picture, text string) bool {
	return slices.ContainsFunc(scenetest.Texts(p), func(item draw.Item) bool { return item.Text == text })
}

func TestABeamIsDrawnAtTheMagnificationThatIsStated(t *testing.T) {
	for _, c := range []struct {
		name, text, pull, legend string
		drop, within             float64
	}{
		{"small", leaf, "2 N", "Deflections × 200", 0.1, 1e-4},
		{"asked", leaf + "magnify = 30", "2 N", "Deflections × 30", 0.015, 1e-4},
		{"unloaded", leaf, "0 N", "Deflections to scale", 0, 1e-9},
		// Bisshopp and Drucker's elastica, for F L² / E I = 1.
		{"large", leaf, "1333.333 N", "Deflections to scale", 0.30172, 2e-3},
	} {
		t.Run(c.name, func(t *testing.T) {
			record := recordOf(t, c.text, "pull", c.pull)
			shot := shotOf(record, 0, Usual)
			if p, _ := sheetOf(shot, "front"); !says(p, c.legend) {
				t.Errorf("the picture does not say %q; the factor is %g", c.legend, record.Magnification)
			}
			beam := record.Rig.Beams[0]
			tip := shot.Frame.Ends(beam, &beam.Slices[len(beam.Slices)-1])[1].Origin
			if math.Abs(tip.Y+c.drop) > c.within {
				t.Errorf("the tip is drawn at y = %g m, want %g", tip.Y, -c.drop)
			}
			if len(record.Rig.Traces) != 2 || r3.Norm(r3.Sub(record.Paths[1][0], tip)) > 1e-6 {
				t.Errorf("of %v, the tip's path starts at %v, and the tip is at %v", record.Rig.Traces, record.Paths[1][0], tip)
			}
		})
	}
}

func TestStressCanBeReadAgainstItsScale(t *testing.T) {
	record := recordOf(t, leaf, "pull", "1.9 N")
	fills := func(overlays Overlays) (bands []int) {
		p, sheet := sheetOf(shotOf(record, 0, overlays), "front")
		if says(p, "1.5 MPa") != (overlays&Stress != 0) {
			t.Errorf("with the overlays %b the scale, whose top is %g Pa, is wrongly there or missing", overlays, record.Stress)
		}
		for _, x := range []float64{0.01, 0.51, 0.99} {
			band, at := -1, sheet.Views[0].Locate(r3.Vec{X: x, Y: -record.Magnification * 1.9 * 0.25e-3 * x * x * (3 - x) / 2})
			for _, item := range p.Moving.Items {
				for path := range p.Moving.Paths(&item) {
					if item.Closed && draw.Inside(path, at) {
						band = slices.Index(stressColours[:], item.Fill)
					}
				}
			}
			bands = append(bands, band)
		}
		return bands
	}
	// The segments there start at 1.425, 0.7125 and 0.2375 MPa.
	if got := fills(Stress); !slices.Equal(got, []int{9, 4, 1}) {
		t.Errorf("the root, the middle and the tip are in the bands %v, want 9, 4 and 1", got)
	}
	if got := fills(0); slices.Max(got) >= 0 {
		t.Errorf("without the overlay the beam is in the bands %v", got)
	}
}

func TestWhatRidesOnAMagnifiedShaftStaysOnIt(t *testing.T) {
	record := recordOf(t, crank)
	f, r := shotOf(record, 0, Usual).Frame, record.Rig
	for i := range r.Joints {
		joint := &r.Joints[i]
		gap := r3.Sub(f.Point(joint.Second), f.Point(joint.First))
		if joint.Name == "slide" {
			gap.Y = 0
		}
		if moved := record.Magnification * r3.Norm(f.Deflection(joint.Second)); len(joint.Play) == 0 && !(moved > 3e-3 && r3.Norm(gap) < 0.05*moved) {
			t.Errorf("%s is drawn moved by %g m, and open by %g m", joint.Name, moved, r3.Norm(gap))
		}
	}
	for i, bearing := range r.Bearings[:3] {
		want := 0.0
		if i == 0 {
			want = record.Magnification * math.Hypot(f.Forces[i].X, f.Forces[i].Y) / 5e6
		}
		if got := r3.Norm(r3.Sub(f.Seat(bearing), f.Housing(bearing))); math.Abs(got-want) > 1e-4 {
			t.Errorf("%s is drawn %g m from its housing, want %g", bearing.Name, got, want)
		}
	}
}

func TestTheInsideOfABeamIsNeverShown(t *testing.T) {
	record := recordOf(t, crank)
	var names []string
	for _, bearing := range record.Rig.Bearings {
		names = append(names, bearing.Name)
	}
	if got := strings.Join(names, " "); got != "main.a main.b main.c big small" {
		t.Errorf("the arrows are those of %s", got)
	}
	p, _ := sheetOf(shotOf(record, 0, Centres), "iso")
	marks := slices.DeleteFunc(slices.Clone(p.Moving.Items), func(item draw.Item) bool { return item.Fill != draw.Ink.Faded(0.85) })
	if len(marks) != 4 {
		t.Errorf("there are %d centres of mass, want those of the shaft, the disc, the rod and the piston", len(marks))
	}
	_, sheet := sheetOf(shotOf(recordOf(t, crank+"[view]\nhide = [\"shaft\"]"), 0, Usual), "iso")
	if pieces := sheet.Views[0].pieces; len(pieces) != 3 {
		t.Errorf("with the shaft hidden there are %d pieces, want the disc, the rod and the piston", len(pieces))
	}
}

func TestTheHandTurnsAShaftWithoutBendingIt(t *testing.T) {
	record := recordOf(t, crank)
	pin := record.Rig.Joints[slices.IndexFunc(record.Rig.Joints, func(j engine.JointDef) bool { return j.Name == "big" })].First
	f := new(track.Seeker).Pulled(record, 0, track.Pull{At: pin, Towards: r3.Vec{X: 0.06, Y: 0.06, Z: 0.15}})
	if at, want := f.Point(pin), (r3.Vec{X: 0.04 / math.Sqrt2, Y: 0.04 / math.Sqrt2, Z: 0.15}); r3.Norm(r3.Sub(at, want)) > 1e-3 {
		t.Errorf("the pin is pulled to %v, want %v", at, want)
	}
}

func TestABlockSinksOnItsMounts(t *testing.T) {
	record := recordOf(t, mounted)
	f := shotOf(record, 0, Usual).Frame
	if got := f.Poses[1].Origin.Y; record.Magnification < 2 || math.Abs(got+record.Magnification*2.5e-3) > 1e-6 {
		t.Errorf("at a magnification of %g the block is drawn at y = %g m", record.Magnification, got)
	}
	if len(f.Forces) != 4 || slices.ContainsFunc(f.Forces, func(force r3.Vec) bool { return math.Abs(force.Y-250) > 1e-3 }) {
		t.Errorf("the arrows are %v, want four of 250 N", f.Forces)
	}
	if named := recordOf(t, mounted+"[view]\nforces = [\"corners[2].mount\"]").Rig.Bearings; len(named) != 1 || named[0].Name != "corners[2].mount" {
		t.Errorf("the arrows are %v, want the one named", named)
	}
}

func TestElasticScenesAreLegibleInEveryView(t *testing.T) {
	for _, text := range []string{leaf, crank, mounted} {
		record := recordOf(t, text)
		shot := shotOf(record, 0, Usual|Labels)
		for _, names := range append(slices.Collect(slices.Chunk(Names(record.Rig), 1)), Defaults(record)) {
			p, sheet := sheetOf(shot, names...)
			faults := scenetest.TextFaults(p)
			p.Reset(160+160*float64(len(names)), 200)
			sheet.Draw(p, shot)
			if faults = append(faults, scenetest.TextFaults(p)...); len(faults) > 0 {
				t.Errorf("%v: %q", names, faults)
			}
		}
	}
}
