package engine

import (
	"sync"

	"github.com/pinion-mbd/pinion/engine/internal/assembly"
	"github.com/pinion-mbd/pinion/engine/internal/tree"
)

// growTree hangs the bodies on their joints.
func (b *Builder) growTree() {
	m := b.model
	if len(m.bodies) == 1 {
		b.Reject("", "", "the mechanism has no body; add one")
		return
	}
	plan := tree.Plan{Gravity: m.gravity, Spatial: b.spatial, Bodies: make([]tree.Body, len(m.bodies)), Joints: make([]tree.Joint, len(m.joints))}
	for i, def := range m.bodies {
		body := tree.Body{Name: def.Name, Mass: def.Mass, Floats: def.Start != BodyStart{}}
		for _, point := range def.Points {
			body.Points = append(body.Points, point.At)
		}
		plan.Bodies[i] = body
	}
	for j, def := range m.joints {
		joint := tree.Joint{Name: def.Name, First: def.First.onTree(), Second: def.Second.onTree(), Axis: def.Axis, Ball: def.Ball, Inner: def.Inner}
		for _, freedom := range def.Freedoms {
			joint.Freedoms = append(joint.Freedoms, tree.Freedom{Turn: freedom.Turn, Slide: freedom.Slide})
		}
		for _, freedom := range def.Play {
			joint.Play = append(joint.Play, tree.Freedom{Turn: freedom.Turn, Slide: freedom.Slide})
		}
		if len(def.Supports) == 2 && def.Supports[0].Seat == nil {
			joint.Supports = &[2]float64{def.Supports[0].Along, def.Supports[1].Along}
		}
		plan.Joints[j] = joint
	}
	var tied []int
	m.system.Tree, tied = tree.Grow(plan)
	for _, body := range tied {
		b.Reject(m.bodies[body].Name, "start", "its joints place this body, so it takes no start; give a joint the start, or use near")
	}
}

// compile finishes the model, once its tree has grown.
func (b *Builder) compile() {
	m := b.model
	for _, def := range m.joints {
		m.starts.Balls = append(m.starts.Balls, assembly.TurnStart(def.BallStart))
	}
	for body, def := range m.bodies {
		start := def.Start
		m.starts.Bodies = append(m.starts.Bodies,
			assembly.BodyStart{At: start.At, Velocity: start.Velocity, TurnStart: assembly.TurnStart{Angle: start.Angle, Omega: start.Omega}})
		for _, hint := range def.Near {
			m.starts.Hints = append(m.starts.Hints, assembly.Hint{Anchor: tree.Anchor{Body: body, Point: hint.Point}, Target: hint.Target})
		}
	}
	m.system.HeatAccounts, m.system.Bind = len(b.heatByPart), m.bind
	m.system.Compile()
	m.chart = sync.OnceValue(m.newChart)
}
