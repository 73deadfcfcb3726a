package stress

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// A shaftLine is a stepped shaft on some supports, with unbalanced discs and a side load. It may stand in a housing
// on mounts, and may drive a braked wheel through a mesh.
type shaftLine struct {
	steps            []float64 // diameters, of equal lengths
	length, speed    float64
	supports         []float64 // places
	stiffness        []float64 // of each, or 0
	discs            []r3.Vec  // centres
	pull, pulled     r3.Vec
	mounts           float64 // their stiffness, or 0 for no housing
	geared           bool
	teeth, resisting float64 // the mesh's stiffness or 0, and the wheel's torque
}

func randomShaftLine(d dice, mostSupports int) shaftLine {
	s := shaftLine{length: d.number(0.4, 1), speed: d.number(20, 100), geared: d.chance(0.5), teeth: d.sometimes(5e7, 3e8), resisting: d.number(2, 20),
		pull: r3.Vec{X: d.number(-500, 500), Y: d.number(-500, 500), Z: d.number(-200, 200)}}
	for range d.count(1, 3) {
		s.steps = append(s.steps, d.number(0.025, 0.045))
	}
	count := d.count(2, mostSupports)
	for i := range count {
		s.supports = append(s.supports, s.length*(float64(i)+d.number(0.05, 0.6))/float64(count))
		s.stiffness = append(s.stiffness, d.sometimes(1e7, 2e8))
	}
	for range d.count(1, 2) {
		s.discs = append(s.discs, r3.Vec{X: d.number(-3e-4, 3e-4), Y: d.number(-3e-4, 3e-4), Z: s.length * d.number(0.1, 0.9)})
	}
	if s.pulled = (r3.Vec{Z: s.length * d.number(0.1, 1)}); d.chance(0.4) {
		s.mounts = d.number(2e5, 2e6)
	}
	return s
}

// A variant is one way to write a shaftLine.
type variant struct {
	start     string
	duration  float64
	tolerance float64
	turn      r3.Vec // of the whole scene, as the axis times the angle
	swapped   bool   // the journal's bodies
	segments  int
	stiffer   float64 // a factor on every stiffness, if not 0
	rigid     bool
}

func (s shaftLine) text(v variant) string {
	rotation := bodies.Identity()
	if angle := r3.Norm(v.turn); angle > 0 {
		rotation = bodies.Turn(r3.Unit(v.turn), angle)
	}
	turned := func(x r3.Vec) []any { x = rotation.Apply(x); return []any{x.X, x.Y, x.Z} }
	axis, factor, speed, d := turned(r3.Vec{Z: 1}), max(v.stiffer, 1), s.speed, &draft{}
	disc := func(at r3.Vec, radius, thickness float64) keys {
		return keys{"type": "disc", "at": turned(at), "axis": axis, "radius": radius, "thickness": thickness}
	}
	shapes, sections, step := keys{}, []any{}, s.length/float64(len(s.steps))
	for i, centre := range s.discs {
		shapes[fmt.Sprint("disc", i)] = disc(centre, 0.08, 0.02)
	}
	for i, diameter := range s.steps {
		if sections = append(sections, keys{"length": step, "diameter": diameter}); v.rigid {
			shapes[fmt.Sprint("step", i)] = disc(r3.Vec{Z: (float64(i) + 0.5) * step}, diameter/2, step)
		}
	}
	pinion := r3.Vec{Z: s.discs[0].Z}
	shaft := keys{"density": 7850, "shapes": shapes, "points": keys{"pulled": turned(s.pulled), "pinion": turned(pinion)}}
	if v.segments > 0 {
		shaft["segments"] = v.segments
	}
	if v.rigid {
		d.add("body", "shaft", shaft)
	} else {
		d.add("beam", "shaft", shaft.with(keys{"axis": axis, "sections": sections, "young": 210e9 * factor, "poisson": 0.3}))
	}

	frame, points := "ground", keys{"wheel": turned(r3.Add(pinion, r3.Vec{X: 0.15}))}
	for i, corner := range []r3.Vec{{X: 0.2, Y: -0.1}, {X: -0.2, Y: -0.1}, {Y: -0.1, Z: s.length}} {
		foot := fmt.Sprint("foot", i)
		if points[foot] = turned(corner); s.mounts > 0 && !v.rigid {
			frame = "housing"
			d.join("bushing", fmt.Sprint("mount", i), "ground."+foot, "housing."+foot, keys{"stiffness": s.mounts * factor, "damping": 1e-3 * s.mounts})
		}
	}
	if frame == "housing" {
		d.add("body", frame, keys{"mass": 30, "com": turned(r3.Vec{Z: s.length / 3}), "inertia": []any{1, 1, 1}, "points": points})
	}

	supports, bearings, measures := keys{}, keys{}, keys{"error": "abs(final(energy.error))", "energy": "max(energy.potential) - min(energy.potential)"}
	for i, place := range s.supports {
		name := fmt.Sprint("s", i)
		if supports[name], measures[name] = place, "final(journal."+name+".radial)"; s.stiffness[i] > 0 && !v.rigid {
			bearings[name] = keys{"stiffness": s.stiffness[i] * factor, "damping": 1e-4 * s.stiffness[i]}
		}
	}
	journal := keys{"axis": axis, "supports": supports, "bearings": bearings}
	if v.swapped {
		d.join("revolute", "journal", "shaft", frame, journal)
		speed = -speed
	} else {
		d.join("revolute", "journal", frame, "shaft", journal)
	}
	d.add("drive", "motor", keys{"joint": "journal", "velocity": perSecond(speed)})
	d.add("load", "pull", keys{"at": "shaft.pulled", "force": turned(s.pull)})
	if s.geared {
		mesh := keys{"teeth": []any{20, 40}, "axis": axis}
		if s.teeth > 0 && !v.rigid {
			mesh.with(keys{"stiffness": s.teeth * factor, "damping": 1e-5 * s.teeth})
		}
		d.add("body", "wheel", keys{"density": 7850, "shapes": keys{"rim": disc(r3.Vec{}, 0.1, 0.01)}})
		d.join("revolute", "axle", frame+".wheel", "wheel", keys{"axis": axis})
		d.join("gear", "mesh", "shaft.pinion", "wheel", mesh)
		d.add("load", "brake", keys{"joint": "axle", "torque": s.resisting})
	}
	head := keys{"gravity": turned(r3.Vec{Y: -9.81}), "ground": keys{"points": points}, "measure": measures, "run": keys{"duration": v.duration, "start": v.start, "tolerance": cmp.Or(v.tolerance, engine.DefaultTolerance)}}
	return strings.Join(append(head.entries(), d.tables...), "\n") + "\n"
}

// results holds the measures of a run.
type results map[string]float64

func (s shaftLine) run(t *testing.T, v variant) results {
	t.Helper()
	text := s.text(v)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("the scene:\n%s", text)
		}
	})
	source, err := scenes.Parse("scene", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		t.Fatal(err)
	}
	result, err := analysis.Run(t.Context(), scene, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	all := results{}
	for i, measure := range scene.Measures {
		all[measure.Name] = result.Measures[i].Value
	}
	return all
}

// apart returns the largest difference in a support's load, as a share of the largest load.
func (s shaftLine) apart(a, b results) float64 {
	var difference, largest float64
	for i := range s.supports {
		name := fmt.Sprint("s", i)
		difference, largest = max(difference, math.Abs(a[name]-b[name])), max(largest, a[name])
	}
	return difference / largest
}

func eachShaftLine(t *testing.T, stream uint64, mostSupports int, test func(*testing.T, shaftLine, dice)) {
	t.Helper()
	for seed := range seedCount() {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			d := dice{rand.New(rand.NewPCG(seed, stream))}
			test(t, randomShaftLine(d, mostSupports), d)
		})
	}
}

func TestElasticShaftsBalanceTheirEnergy(t *testing.T) {
	eachShaftLine(t, 1, 4, func(t *testing.T, s shaftLine, _ dice) {
		// Loaded at a stroke, the shaft rings. Its small strain energy is the yardstick, and not that of its spin.
		if got := s.run(t, variant{start: "assembly", duration: 0.005, segments: 6}); !(got["error"] < 1e-3*got["energy"]) {
			t.Errorf("the balance is out by %.3g J, of %.3g J", got["error"], got["energy"])
		}
	})
}

func TestElasticShaftsConvergeAsSegmentsDouble(t *testing.T) {
	eachShaftLine(t, 2, 4, func(t *testing.T, s shaftLine, _ dice) {
		s.speed *= 2 // so that the shaft's own mass matters
		loads := func(segments int) results {
			return s.run(t, variant{start: "equilibrium", duration: 1e-4, segments: segments})
		}
		coarse, fine, finest := loads(6), loads(12), loads(24)
		if first, second := s.apart(coarse, fine), s.apart(fine, finest); !(first < 3e-3 && second < max(first/2, 1e-5)) {
			t.Errorf("the loads change by %.3g from 6 to 12 segments, and by %.3g from 12 to 24", first, second)
		}
	})
}

func TestStiffShaftsTendToTheRigidLoads(t *testing.T) {
	eachShaftLine(t, 3, 2, func(t *testing.T, s shaftLine, _ dice) {
		v := variant{start: "equilibrium", duration: 0.01, segments: 6}
		rigid := s.run(t, variant{start: "assembly", duration: v.duration, rigid: true})
		v.stiffer = 100
		stiff := s.apart(rigid, s.run(t, v))
		v.stiffer = 1e4
		if stiffer := s.apart(rigid, s.run(t, v)); !(stiffer < 1e-4 && stiffer < max(stiff/10, 1e-5)) {
			t.Errorf("the loads are %.3g from the rigid ones at 100 times the stiffness, and %.3g at 10,000 times", stiff, stiffer)
		}
	})
}

// The teeth's separating force follows their tangential one, which makes the stiffness far from symmetric.
func TestStiffTeethOnASoftShaftFindTheirBalance(t *testing.T) {
	s := shaftLine{steps: []float64{0.02}, length: 0.5, supports: []float64{0, 0.5}, stiffness: []float64{0, 0}, discs: []r3.Vec{{Z: 0.25}},
		geared: true, teeth: 1e9, resisting: 5}
	rigid := s.run(t, variant{start: "assembly", duration: 1e-4, rigid: true})
	if apart := s.apart(rigid, s.run(t, variant{start: "equilibrium", duration: 1e-4, segments: 4})); !(apart < 1e-3) {
		t.Errorf("the loads are %.3g from those of statics", apart)
	}
}

func TestElasticShaftsAreTheSameTurnedOrSwapped(t *testing.T) {
	eachShaftLine(t, 4, 4, func(t *testing.T, s shaftLine, d dice) {
		// A seat pushes across its first body's axis, so a swap turns the loads by the shaft's slope. That is kept small.
		v := variant{start: "assembly", duration: 3e-4, segments: 6, stiffer: 100, tolerance: 1e-10}
		plain, turned, swapped := s.run(t, v), v, v
		turned.turn, swapped.swapped = r3.Vec{X: d.number(-2, 2), Y: d.number(-2, 2), Z: d.number(-2, 2)}, true
		if apart := s.apart(plain, s.run(t, turned)); !(apart < 1e-4) {
			t.Errorf("turned, the loads differ by %.3g", apart)
		}
		if apart := s.apart(plain, s.run(t, swapped)); !(apart < 1e-4) {
			t.Errorf("swapped, the loads differ by %.3g", apart)
		}
	})
}
