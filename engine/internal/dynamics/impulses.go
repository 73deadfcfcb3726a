package dynamics

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// Impulses is the solution whose multipliers are impulses and whose response is jumps in velocity.
type Impulses struct{ Solution }

// Bias returns a row's rate before the impulses.
func (p *Impulses) Bias(id int32) float64 { return p.rows.All[id].Rate }

func (p *Impulses) subtractBias(held []float64) {
	for k, id := range p.active.Independent {
		held[k] -= p.rows.All[id].Rate
	}
}

func (p *Impulses) load(u []float64) {
	clear(u)
	for _, id := range p.active.Bounded {
		if p.given[id] != 0 {
			p.reduce(id)
			p.lastReduced(id).AddTo(u, p.given[id])
		}
	}
}

// A bounded force gives no impulse in no time.
func (*Impulses) commanded(float64) float64 { return 0 }

func (*Impulses) breakAway(int32) float64 { return 1 }

func (p *Impulses) startReactions(pass *tree.NewtonEuler) { pass.StartImpulses(p.treeResponse()) }

func (p *Impulses) expand() {
	p.mass.Expand(p.nu, &p.response)
	p.pin()
}

// Jumps returns those of the velocities, by node.
func (p *Impulses) Jumps() []float64 { return p.treeResponse().Coordinates }

// Scale returns the size of the largest impulse, as that of a torque. It tells a real one from rounding.
func (p *Impulses) Scale() float64 { return p.scale() }

// Give has a one-sided row give an impulse of restitution on top of what it is solved for, from the next
// revision of the active set on.
func (p *Impulses) Give(id int32, impulse float64) {
	p.given[id], p.active.Rebounding[id] = impulse, impulse != 0
}

// GiveNone undoes every Give.
func (p *Impulses) GiveNone() {
	clear(p.given)
	clear(p.active.Rebounding)
}

// VisitStruck calls visit with the name of each joint and part through which the impulses pass.
func (p *Impulses) VisitStruck(visit func(part string)) {
	p.react()
	r, least := &p.reactions, realShare*p.Scale()
	for j := range p.tree.Joints {
		if w := r.jointShare(j); r3.Norm(w.Force)*p.tree.Size > least || r3.Norm(w.Torque) > least {
			visit(p.tree.Joints[j].Name)
		}
	}
	for id := range int32(len(p.set.Rows)) {
		if column := r.rowColumn(id); numeric.Square(r.shares[column])*r.weights[column] > least*least {
			visit(p.set.Part(id))
		}
	}
}
