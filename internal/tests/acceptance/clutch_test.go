package acceptance

import (
	"fmt"
	"math"
	"testing"
)

func TestClutchMatchesItsTable(t *testing.T) {
	for _, c := range []struct{ grams, weightArm, plateArm, radius, slipSpeed, lockTime, heat float64 }{
		{4.19, 8.38, 10.14, 41.4, 2587, 8.02, 10880},
		{5.02, 8.88, 10.04, 42.4, 2254, 7.00, 8250},
		{5.98, 9.38, 9.94, 43.4, 1965, 6.19, 6280},
		{6.70, 8.90, 11.00, 44.4, 1983, 6.24, 6390},
		{7.00, 9.88, 9.84, 44.4, 1728, 5.56, 4860},
	} {
		t.Run(fmt.Sprint(c.grams, " g"), func(t *testing.T) {
			o := run(t, build(t, "clutch",
				fmt.Sprintf("weight_mass=%g g", c.grams), fmt.Sprintf("weight_arm=%g mm", c.weightArm),
				fmt.Sprintf("plate_arm=%g mm", c.plateArm), fmt.Sprintf("weight_radius=%g mm", c.radius)))
			o.expectWithin("slip_speed", c.slipSpeed*rpm, 1.5)
			o.expectWithin("lock_time", c.lockTime, 4)
			o.expectWithin("heat", c.heat, 4)
		})
	}
}

func TestUncooledDiscsHoldAllTheHeat(t *testing.T) {
	o := run(t, build(t, "clutch", "cooling=0"))
	o.expect("peak_temperature", 293.15+o.measure("heat")/(470*0.39), 1e-6)
}

func TestLockedClutchDoesNotCreepOrCrawl(t *testing.T) {
	sim := start(t, build(t, "clutch"))
	twist := func(time float64) float64 {
		return sim.read("input.position", time) - sim.read("output.position", time)
	}
	before, steps := twist(8.5), sim.Stats().Steps
	if creep := twist(12) - before; math.Abs(creep) > 1e-8 {
		t.Errorf("it creeps by %g rad", creep)
	}
	if locked := sim.Stats().Steps - steps; float64(locked)/3.5 > float64(steps)/8.5 {
		t.Errorf("it takes %d steps in 3.5 s when locked, and %d in the 8.5 s before", locked, steps)
	}
}

// The engine holds its slip speed, so the car gains speed evenly until it has caught up.
func TestClutchPullsTheCarAway(t *testing.T) {
	const (
		speed      = 2587
		torque     = -7.60e-7*speed*speed + 3.85e-3*speed + 5.48
		lever      = 0.28 / 10
		lockTime   = speed * rpm * 243 * lever * lever / (torque - 0.00883*243*9.81*lever)
		engagement = 0.2
	)
	o := run(t, build(t, "clutch-car"))
	o.expectWithin("slip_speed", speed*rpm, 0.1)
	o.expect("lock_time", lockTime+engagement/2, engagement)
	o.expectWithin("heat", torque*speed*rpm*lockTime/2, 4)
}

func BenchmarkClutch(b *testing.B) { benchmarkRun(b, "clutch") }

// BenchmarkClutchSecond times one simulated second on each side of the lock-up.
func BenchmarkClutchSecond(b *testing.B) {
	for _, phase := range []struct {
		name string
		from float64
	}{{"slipping", 1}, {"locked", 8.1}} {
		b.Run(phase.name, func(b *testing.B) {
			sim := start(b, build(b, "clutch"))
			sim.reach(phase.from)
			saved := sim.Checkpoint()
			for b.Loop() {
				sim.Rewind(saved)
				sim.reach(saved.Time() + 1)
			}
			_, to := sim.Span()
			b.ReportMetric((to-saved.Time())*float64(b.N)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
