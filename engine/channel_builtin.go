package engine

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/engine/internal/spatial"
)

// components returns the channels prefix+"x", prefix+"y" and prefix+"z" of a vector.
func components(prefix, unit string, solved bool, read func(*State) r3.Vec) []Channel {
	return []Channel{
		{Name: prefix + "x", Unit: unit, Solved: solved, Read: func(s *State) float64 { return read(s).X }},
		{Name: prefix + "y", Unit: unit, Solved: solved, Read: func(s *State) float64 { return read(s).Y }},
		{Name: prefix + "z", Unit: unit, Solved: solved, Read: func(s *State) float64 { return read(s).Z }},
	}
}

// inRole gives the three components of a vector their role and their axes.
func inRole(role Role, components []Channel) []Channel {
	for k, axis := range bodies.Identity() {
		components[k].Role, components[k].Along = role, axis
	}
	return components
}

func bodyChannels(body Body, def BodyDef) []Channel {
	var all []Channel
	if body != Ground {
		all = pointChannels("", Anchor{body, def.Mass.Centre})
		all = append(all, components("w", "rad/s", false, func(s *State) r3.Vec { return s.Omega(body) })...)
	}
	for _, point := range def.Points {
		all = append(all, pointChannels(point.Name+".", Anchor{body, point.At})...)
	}
	return all
}

func pointChannels(prefix string, at Anchor) []Channel {
	all := components(prefix, "m", false, func(s *State) r3.Vec { return s.Point(at).Value })
	all = append(all, components(prefix+"v", "m/s", false, func(s *State) r3.Vec { return s.Point(at).Rate })...)
	all = append(all, inRole(Inertial, components(prefix+"a", "m/s^2", true, func(s *State) r3.Vec { return s.PointAcceleration(at) }))...)
	return append(all,
		Channel{Name: prefix + "angle", Unit: "rad", Read: func(s *State) float64 { return s.Angle(at.Body) }},
		Channel{Name: prefix + "omega", Unit: "rad/s", Read: func(s *State) float64 { return s.Omega(at.Body).Z }})
}

func jointChannels(joint Joint, def JointDef, first Coordinate) []Channel {
	var all []Channel
	for i, freedom := range def.Freedoms {
		if i == 0 {
			all = coordinateChannels("", freedom, first)
		}
		if len(def.Freedoms) > 1 {
			all = append(all, coordinateChannels(freedom.Name+".", freedom, first+Coordinate(i))...)
		}
	}
	force := inRole(JointForce, forceChannels("", joint, func(s *State) r3.Vec { return s.Reaction(joint).Force }))
	force[3].Role, force[4].Role = JointRadial, JointAxial
	all = append(all, force...)
	all = append(all, inRole(JointMoment, components("m", "N*m", true, func(s *State) r3.Vec { return s.Reaction(joint).Moment }))...)
	for i, support := range def.Supports {
		all = append(all, forceChannels(support.Name+".", joint, func(s *State) r3.Vec { return s.SupportForce(joint, i) })...)
	}
	return all
}

func coordinateChannels(prefix string, freedom Freedom, c Coordinate) []Channel {
	unit := "m"
	if freedom.Turns() {
		unit = "rad"
	}
	return []Channel{
		{Name: prefix + "position", Unit: unit, Read: func(s *State) float64 { return s.Position(c) }},
		{Name: prefix + "velocity", Unit: unit + "/s", Read: func(s *State) float64 { return s.Velocity(c) }},
		{Name: prefix + "acceleration", Unit: unit + "/s^2", Solved: true, Role: Inertial, Read: func(s *State) float64 { return s.Acceleration(c) }},
	}
}

func forceChannels(prefix string, joint Joint, force func(*State) r3.Vec) []Channel {
	return append(components(prefix+"f", "N", true, force),
		Channel{Name: prefix + "radial", Unit: "N", Solved: true, Read: func(s *State) float64 {
			return spatial.Norm(spatial.Across(force(s), s.JointAxis(joint)))
		}},
		Channel{Name: prefix + "axial", Unit: "N", Solved: true, Read: func(s *State) float64 {
			return r3.Dot(force(s), s.JointAxis(joint))
		}})
}

func (b *Builder) addWholeChannels() {
	b.AddChannels("system", func() []Channel {
		mass := Channel{Name: "mass", Unit: "kg", Read: func(s *State) float64 { return s.motion.Tree.Mass }}
		return append([]Channel{mass}, components("", "m", false, (*State).CentreOfMass)...)
	})
	b.AddChannels("shaking", func() []Channel {
		return append(inRole(Inertial, components("f", "N", true, func(s *State) r3.Vec { return s.Shaking().Force })),
			inRole(Inertial, components("m", "N*m", true, func(s *State) r3.Vec { return s.Shaking().Moment }))...)
	})
	b.AddChannels("energy", func() []Channel {
		return []Channel{
			{Name: "kinetic", Unit: "J", Read: func(s *State) float64 { return s.motion.KineticEnergy() }},
			{Name: "potential", Unit: "J", Read: func(s *State) float64 { return s.at.PotentialEnergy() }},
			{Name: "work", Unit: "J", Read: func(s *State) float64 { return s.at.Work() }},
			{Name: "heat", Unit: "J", Read: func(s *State) float64 { return s.at.TotalHeat() }},
			{Name: "error", Unit: "J", Read: func(s *State) float64 { return s.at.EnergyBalance() - s.at.StartingEnergy }},
		}
	})
}
