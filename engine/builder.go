package engine

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

// Part is anything that adds joints, rows, forces or channels to a mechanism.
type Part interface {
	// Attach adds the part, or refuses it with Builder.Reject.
	Attach(b *Builder)
}

// Func is a quantity read from a state. Like everything else in a model it may be called from many
// goroutines, so it must keep no state of its own. It should not allocate.
type Func func(s *State) float64

// Constant returns the Func that always has the given value.
func Constant(value float64) Func { return func(*State) float64 { return value } }

// Motion is a quantity that depends on time alone, with its first two derivatives.
type Motion func(s *State) (value, rate, acceleration float64)

// Builder collects a mechanism. Its methods note mistakes and carry on, and Build reports them all.
type Builder struct {
	model  *Model
	faults []error

	firstCoordinate []Coordinate // by joint
	coordinateJoint []Joint
	jointByName     map[string]Joint
	carriers        map[Body]func(r3.Vec) Body
	heatByPart      map[string]Heat
	zone            int32 // the one that is being filled
	spatial         bool  // see tree.Plan
}

// NewBuilder returns a mechanism that holds only the ground, with no gravity.
func NewBuilder() *Builder {
	b := &Builder{jointByName: map[string]Joint{}, heatByPart: map[string]Heat{}, carriers: map[Body]func(r3.Vec) Body{}, model: &Model{
		bodies:   []BodyDef{{Name: "ground"}},
		system:   system.Model{LongestStep: math.Inf(1), Zones: []system.Zone{system.NoZone: {}}},
		channels: map[string]*channelSet{},
	}}
	b.addWholeChannels()
	b.AddChannels("ground", func() []Channel { return bodyChannels(Ground, b.model.bodies[Ground]) })
	return b
}

// SetGravity sets the acceleration of gravity.
func (b *Builder) SetGravity(gravity r3.Vec) {
	if !finite(gravity) {
		b.Reject("", "gravity", "gravity must be finite")
	}
	b.model.gravity = gravity
}

// Add attaches parts in order. A joint must come before the parts that name it.
func (b *Builder) Add(parts ...Part) {
	for _, part := range parts {
		b.model.parts = append(b.model.parts, part)
		part.Attach(b)
	}
}

// Reject notes that the setting key of a part is wrong. The message should say what to do about it.
func (b *Builder) Reject(part, key, format string, args ...any) {
	fault := &Error{Kind: Invalid, Key: key, Message: fmt.Sprintf(format, args...)}
	if part != "" {
		fault.Parts = []string{part}
		fault.Message = part + ": " + fault.Message
	}
	b.faults = append(b.faults, fault)
}

// Build compiles the mechanism. The error joins one *Error for each mistake. The builder must not be
// used afterwards.
func (b *Builder) Build() (*Model, error) {
	if len(b.faults) == 0 {
		b.growTree()
	}
	if len(b.faults) > 0 {
		return nil, errors.Join(b.faults...)
	}
	b.compile()
	return b.model, nil
}

func finite(vectors ...r3.Vec) bool {
	for _, v := range vectors {
		if !numeric.Finite(v.X) || !numeric.Finite(v.Y) || !numeric.Finite(v.Z) {
			return false
		}
	}
	return true
}
