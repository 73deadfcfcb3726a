package constraints

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/constraints/internal/touch"
	"github.com/pinion-mbd/pinion/engine"
)

// ContactGroup is a [Contact] of each of some shapes with each of some others, under one name and with one set of
// channels. It leaves out shapes that are not flat or that face another way, and a pair touches only while the
// thicknesses of its shapes overlap. Where the shapes share several planes, that of the bodies' own x and y is taken,
// or else that of the first pair.
type ContactGroup struct {
	// Contact gives the name and the laws. Its First and Second are not used.
	Contact       Contact
	First, Second []Surface
}

// maxGroupSites bounds the memory and the time that a group takes to build.
const maxGroupSites = 25 * touch.MaxPairs

// members returns a contact for each pair of shapes that can come to lie in the group's plane.
func (g ContactGroup) members() (members []Contact) {
	flat := func(all []Surface) []Surface {
		return slices.DeleteFunc(slices.Clone(all), func(s Surface) bool {
			if s.Shape.Shape == nil || s.Shape.Shape.Validate() != nil {
				return false // for the member to refuse
			}
			_, flat := touch.OutlineOf(s.Shape.Shape)
			return !flat
		})
	}
	firsts, seconds := flat(g.First), flat(g.Second)
	axes := []r3.Vec{{Z: 1}}
	for _, s := range firsts {
		axes = append(axes, s.ownAxis())
	}
	for _, axis := range axes {
		askew := func(s Surface) bool { return r3.Norm(r3.Cross(s.ownAxis(), axis)) > fit }
		facing := slices.DeleteFunc(slices.Clone(seconds), askew)
		for _, first := range slices.DeleteFunc(slices.Clone(firsts), askew) {
			for _, second := range facing {
				member := g.Contact
				member.First, member.Second, member.layered = first, second, true
				if members = append(members, member); len(members) > maxGroupSites {
					return members
				}
			}
		}
		if len(members) > 0 {
			break
		}
	}
	return members
}

func (f *Surface) ownAxis() r3.Vec { return f.Shape.Frame.Direction(r3.Vec{Z: 1}) }

// Attach implements [engine.Part].
func (g ContactGroup) Attach(b *engine.Builder) {
	name, members := g.Contact.Name, g.members()
	if len(members) == 0 {
		b.Reject(name, "between", "no flat shape of the one faces the same way as one of the other; give each a disc, profile, plate, bar or box, with the same axis")
	}
	if !attachContacts(b, name, members) {
		return
	}
	b.Caution(name, func(s *engine.State) float64 {
		for i := range members {
			if members[i].sharedThickness(s) >= 0 {
				return 1
			}
		}
		return -1
	}, func(*engine.State) string {
		return "no shape of the one lies in the plane of a shape of the other, so they pass each other; move them along their axis, or name the two shapes"
	})
}

// sharedThickness is positive while the shapes overlap along their axis, as a share of their size. Shapes that lie
// face to face do not, and profiles in one plane do.
func (k *Contact) sharedThickness(s *engine.State) float64 {
	const rounding, profileReach = 1e-6, 1e-6 // a share, and m
	origin := func(f *Surface) r3.Vec {
		return s.Point(engine.Anchor{Body: f.Body, Point: f.Shape.Frame.Origin}).Value
	}
	reach := max((k.First.thickness()+k.Second.thickness())/2, profileReach)
	return 1 - rounding - math.Abs(r3.Dot(r3.Sub(origin(&k.Second), origin(&k.First)), k.First.axis(s)))/reach
}

// Describe implements [Describer].
func (g ContactGroup) Describe() Description {
	if members := g.members(); len(members) > 0 {
		return members[0].Describe()
	}
	return Description{}
}
