package transition_test

import (
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
	"github.com/pinion-mbd/pinion/engine/internal/fixture"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// twoSlips returns a "sprag" that slips at 2, and whose friction presses it so that it locks from a mu of 1 on.
// Beside it an ordinary "skid" slips at 0.1.
func twoSlips(mu float64) *fixture.Mechanism {
	m := fixture.Blocks(1, 1, 1, 1)
	contact := func(part string, up, along int, lean, mu, slip float64) {
		m.Constrain(constraint.Constraint{Part: part, Coordinates: []int{up, along}}, func(s *system.State, rows []constraint.Row) {
			rows[0].Error, rows[1].Limit = fixture.Position(s, up), mu
			rows[0].Effort(0, fixture.Velocity(s, up), 1, 0)
			rows[1].Effort(0, fixture.Velocity(s, up), lean, 0)
			rows[1].Effort(1, fixture.Velocity(s, along), 1, 0)
		}, constraint.Def{Kind: constraint.OneSided}, constraint.Def{Kind: constraint.Friction, Grip: constraint.Pressed})
		m.Load(part+" weight", up, fixture.Constant(-1))
		m.Start(along, 0, slip)
	}
	contact("sprag", 0, 1, 1, mu, 2)
	contact("skid", 2, 3, 0, 0.5, 0.1)
	return m
}

func expectWarning(t *testing.T, r *fixture.Rig, phrase string) {
	t.Helper()
	if warnings := r.Journal.Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], phrase) {
		t.Errorf("got the warnings %q, want one with %q", warnings, phrase)
	}
}

func TestTheLastResortSeizesOnlyTheSlipThatLocks(t *testing.T) {
	locked, locking := twoSlips(2), twoSlips(0.999)
	atOnce, growing := locked.Rig(t), locking.Started(t)
	if !atOnce.Resolver.EndLockingSlips() || !growing.Resolver.EndHardestSlip() {
		t.Fatal("no slip is ended")
	}
	for m, r := range map[*fixture.Mechanism]*fixture.Rig{locked: atOnce, locking: growing} {
		fixture.NearAll(t, "velocities", r.State.Motion.V, []float64{0, 0, 0, 0.1}, 1e-12)
		fixture.Near(t, "heat", m.Heat(r.State, "sprag"), 2, 1e-12)
		expectWarning(t, r, "friction in sprag locks itself")
	}
}

func TestTheLastResortLeavesSlipsThatHaveForces(t *testing.T) {
	r := twoSlips(0.9).Rig(t)
	if r.Resolver.EndLockingSlips() {
		t.Error("a slip is ended")
	}
	fixture.NearAll(t, "velocities", r.State.Motion.V, []float64{0, 2, 0, 0.1}, 0)
}

func TestAnImpactThatIsTakenToBePlasticBooksItsLossAndWarns(t *testing.T) {
	m := fixture.Puck(0, 0.3, 1, 0.5)
	m.Start(fixture.Along, 0, 1)
	m.Start(fixture.Up, 0, -2)
	r := m.Rig(t)
	if !r.Resolver.StrikePlastically() {
		t.Fatal("there are no impulses")
	}
	fixture.NearAll(t, "velocities and heat", append([]float64{r.State.TotalHeat()}, r.State.Motion.V...), []float64{2, 1, 0}, 1e-12)
	expectWarning(t, r, "impact at floor")
}

// A light block strikes a heavy one so gently that, as all race along, they part at a rate that counts as rest.
func TestBringingACreepingRowToRestKeepsMomentumAndEnergy(t *testing.T) {
	const light, heavy, speed, closing = 1, 100, 1000, 1e-4
	m := fixture.Blocks(light, heavy)
	m.Linear("buffer", constraint.Def{Kind: constraint.OneSided, Restitution: 0.2}, 0, -1, 1)
	m.Start(0, 0, speed+closing)
	m.Start(1, 0, speed)
	s := m.Started(t).State
	common := speed + closing*light/(light+heavy)
	fixture.NearAll(t, "velocities", s.Motion.V, []float64{common, common}, 1e-14)
	fixture.Near(t, "energy balance", s.EnergyBalance(), s.StartingEnergy, 1e-14)
}
