package stress

import (
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/scenes"
)

var seeds = flag.Uint64("seeds", 0, "random scenes of each class (default 4, or 2 with -short)")

var classes = []struct {
	name string
	make func(dice) *draft
}{
	{"linkage", linkage}, {"drop", drop}, {"pile", pile}, {"stack", stack}, {"clearance", clearance},
	{"rattle", rattle}, {"cam", cam}, {"ratchet", ratchet}, {"gearbox", gearbox},
}

func seedCount() uint64 {
	switch {
	case *seeds > 0:
		return *seeds
	case testing.Short():
		return 2
	}
	return 4
}

func TestRandomScenesKeepTheirInvariants(t *testing.T) {
	for _, class := range classes {
		stream := fnv.New64a()
		stream.Write([]byte(class.name))
		for seed := range seedCount() {
			t.Run(fmt.Sprintf("%s/seed=%d", class.name, seed), func(t *testing.T) {
				d := class.make(dice{rand.New(rand.NewPCG(seed, stream.Sum64()))})
				t.Cleanup(func() {
					if t.Failed() {
						t.Logf("the scene:\n%s", d.text())
					}
				})
				for _, breach := range d.breaches(d.run(t)) {
					t.Error(breach)
				}
			})
		}
	}
}

// Each invariant must be able to fail, so a sound run's samples are spoilt in turn.
func TestSpoiltSamplesBreakTheirInvariants(t *testing.T) {
	d := bin(dice{rand.New(rand.NewPCG(1, 1))}, 1, []piece{{rectangle(0.1, 0.1, vec{}), vec{Y: 0.06}, 0}})
	sound := d.run(t)
	for invariant, c := range map[string]struct {
		channel string
		change  float64
	}{
		"energy": {"energy.error", 1e-4}, "heat": {"floor_b0.heat", -1e-4}, "sinking": {"floor_b0.gap", -1e-5},
		"pulling": {"left_b0.normal", -1e-4}, "friction": {"floor_b0.friction", 100}, "overlap": {"b0.O.y", -1e-5},
	} {
		last := &sound[c.channel][len(sound[c.channel])-1]
		kept := *last
		*last += c.change
		if found := d.breaches(sound); !slices.ContainsFunc(found, func(b breach) bool { return b.invariant == invariant }) {
			t.Errorf("a wrong %s does not break %s, only %v", c.channel, invariant, found)
		}
		*last = kept
	}
}

// samples holds each channel's values through a run, and the times as "t".
type samples map[string][]float64

// A rule holds an excess, at each sample, to what is allowed.
type rule struct {
	invariant, part string
	excess          func(s samples, i int) float64
	allowed         func(s samples) float64
}

type breach struct {
	invariant, part       string
	time, excess, allowed float64
}

func (b breach) String() string {
	return fmt.Sprintf("%s: %s is out by %.3g at t = %.6g s, with %.2g allowed", b.invariant, b.part, b.excess, b.time, b.allowed)
}

// breaches returns the first of each rule that is broken.
func (d *draft) breaches(s samples) (found []breach) {
	for _, r := range d.rules {
		allowed := r.allowed(s)
		for i, time := range s["t"] {
			if excess := r.excess(s, i); !(excess <= allowed) {
				found = append(found, breach{r.invariant, r.part, time, excess, allowed})
				break
			}
		}
	}
	return found
}

func (d *draft) run(t *testing.T) samples {
	t.Helper()
	source, err := scenes.Parse("scene", []byte(d.text()))
	if err != nil {
		t.Fatal(err)
	}
	scene, err := source.Build()
	if err != nil {
		t.Fatal(err)
	}
	s := samples{}
	options := analysis.Options{Sample: func(time float64, values []float64) error {
		s["t"] = append(s["t"], time)
		for k, name := range d.channels {
			s[name] = append(s[name], values[k])
		}
		return nil
	}}
	for _, name := range d.channels {
		channel, err := scene.Channel(name)
		if err != nil {
			t.Fatal(err)
		}
		options.Channels = append(options.Channels, channel)
	}
	if _, err := analysis.Run(t.Context(), scene, options); err != nil {
		t.Fatal(err)
	}
	return s
}

// What the invariants allow.
const (
	// energyShare is of the energy that changes hands, which counts as leastEnergy at least.
	energyShare, leastEnergy = 1e-5, 1e-3
	// A force may be out by forceShare of its peak, and by leastForce besides.
	forceShare, leastForce = 1e-6, 1e-6
	// depth is in metres or radians.
	depth = 1e-6
)

var energies = []string{"energy.kinetic", "energy.potential", "energy.work", "energy.heat"}

func energyAllowance(s samples) float64 {
	most := max(leastEnergy, s["energy.kinetic"][0])
	for _, name := range energies {
		most = max(most, floats.Max(s[name])-floats.Min(s[name]))
	}
	return energyShare * most
}

func forceAllowance(channel string) func(samples) float64 {
	return func(s samples) float64 { return leastForce + forceShare*floats.Norm(s[channel], math.Inf(1)) }
}

func fixed(allowed float64) func(samples) float64 { return func(samples) float64 { return allowed } }
