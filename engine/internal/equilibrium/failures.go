package equilibrium

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/diagnosis"
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

func failure(parts []string, format string, args ...any) *fault.Error {
	return &fault.Error{Unassembled: true, Parts: parts, Message: fmt.Sprintf(format, args...)}
}

// blame returns an error whose format begins with the name of a node.
func (m *steady) blame(node int32, format string, args ...any) *fault.Error {
	name := m.state.Model.Tree.NodeName(node)
	return failure([]string{name}, format, slices.Insert(args, 0, any(name))...)
}

func (m *steady) unopposed(node int32) *fault.Error {
	t := m.state.Model.Tree
	switch n := &t.Nodes[node]; {
	case t.Links[n.Link].Joint == tree.NoJoint && !n.Turns():
		return m.blame(node, `there is no equilibrium, as nothing holds %s against its weight and loads; give it a joint, a bushing or a contact to rest on, or use start = "assembly"`)
	case n.Turns():
		return m.blame(node, `there is no equilibrium, as nothing balances the torque on %s, which would turn ever faster or slower; hold it with a drive or a spring, or use start = "assembly"`)
	}
	return m.blame(node, `there is no equilibrium, as nothing balances the force along %s; hold it with a drive, a spring or a stop, or use start = "assembly"`)
}

func (m *steady) buckles(node int32) *fault.Error {
	return m.blame(node, "there is no stable equilibrium, as %s buckles under its load; lessen the load or stiffen it, or add a small side load to find its buckled shape")
}

func (m *steady) topples(node int32) *fault.Error {
	return m.blame(node, "the balance of %s is unstable, and it could buckle or fall either way; give it a start position on the side that you mean")
}

func (m *steady) restless(node int32) *fault.Error {
	return m.blame(node, `no equilibrium was found, as %s does not settle; look for a load on it that jumps or follows its motion, give a start position nearer the balance, or use start = "assembly"`)
}

func (m *steady) resonates(node int32, speed float64) *fault.Error {
	return m.blame(node, "there is no equilibrium, as %s is in resonance with what turns at %.6g rpm; add damping, or start at another speed", speed*30/math.Pi)
}

func (m *steady) undefined() *fault.Error {
	if part := diagnosis.UndefinedPart(m.state); part != "" {
		return failure([]string{part}, "no equilibrium was found, as %s gives no finite number on the way to it; check its expressions, or give start positions nearer the balance", part)
	}
	return failure(nil, `no equilibrium was found, as the dynamics have no solution on the way to it; start away from a singular pose or a jam, or use start = "assembly"`)
}

// stopped rewords what would have stopped a run.
func (*steady) stopped(err *fault.Error) *fault.Error {
	return failure(err.Parts, "no equilibrium was found, as on the way to it %s", err.Message)
}
