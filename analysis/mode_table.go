package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

const (
	usualModes = 8
	// neutralDamping is the damping ratio that the differences behind an undamped mode can leave, of either sign.
	neutralDamping = 1e-5
)

// Whirl is the direction in which a mode's spinning bodies go round, against their own spin.
type Whirl string

// The directions of whirl. NoWhirl is for a machine at rest, and for motion along a line or about the axis.
const (
	NoWhirl       Whirl = "none"
	ForwardWhirl  Whirl = "forward"
	BackwardWhirl Whirl = "backward"
	MixedWhirl    Whirl = "mixed"
)

// EnergyShare is a part's share, from 0 to 1, of one kind of a mode's energy.
type EnergyShare struct {
	Part  string
	Share float64
}

// Mode is a vibration with what a designer asks of it.
type Mode struct {
	engine.Mode
	// Number counts from 1, by rising frequency.
	Number int
	Whirl  Whirl
	// Kinetic lists the bodies that move and Strain the parts that yield, the greatest share first, down to 0.5%.
	Kinetic, Strain []EnergyShare

	field field
}

// Unstable reports whether the vibration grows.
func (m Mode) Unstable() bool { return m.DampingRatio < -neutralDamping }

// ModeOptions says which modes to describe.
type ModeOptions struct {
	// Shaft names the joint whose speed counts. If it is empty, that is the driven one, or else the fastest on the ground.
	Shaft string
	// Count is how many of the lowest modes to describe. 0 stands for 8. Unstable ones are never left out.
	Count int
}

// ModeTable holds the modes of a machine about its equilibrium.
type ModeTable struct {
	// Shaft is empty, and Speed 0, where no joint turns.
	Shaft string
	Speed float64
	// About is the state that the modes are small motions about.
	About *engine.State
	Modes []Mode
	// Total counts the modes that the model has.
	Total    int
	Warnings []string
}

// Modes finds the vibrations about a scene's equilibrium, with its drives at their starting speeds. Where it has none,
// they are about the state as it is assembled, with a warning.
func Modes(scene *scenes.Scene, options ModeOptions) (*ModeTable, error) {
	table, err := findModes(scene, options.Shaft, 0, cmp.Or(options.Count, usualModes))
	if err != nil {
		return nil, err
	}
	table.Warnings = slices.Concat(scene.Warnings, table.Warnings, modeWarnings("mode", table.Modes))
	return table, nil
}

// findModes describes the lowest count of modes, those that are unstable, and all up to a frequency.
func findModes(scene *scenes.Scene, shaftName string, upTo float64, count int) (*ModeTable, error) {
	if err := scene.Validate(); err != nil {
		return nil, err
	}
	if count < 1 {
		return nil, fmt.Errorf("%s: the count of modes is %d; give 1 or more", nameOf(scene), count)
	}
	table, options := &ModeTable{}, scene.Options()
	options.Start = engine.EquilibriumStart
	sim, unbalanced := scene.Model.Start(options)
	if unbalanced != nil {
		var err error
		options.Start = engine.AssemblyStart
		if sim, err = scene.Model.Start(options); err != nil {
			return nil, scene.Locate(err)
		}
		table.Warnings = []string{"the modes are about the state as it is assembled, which may not be stable: " + unbalanced.Error()}
	}
	state := sim.At(0)
	main, err := mainShaft(scene, shaftName, state)
	if err != nil {
		return nil, err
	}
	var axis r3.Vec
	if main.name != "" {
		table.Shaft, table.Speed, axis = main.name, main.speed(state), state.JointAxis(jointNamed(scene.Model, main.name))
	}
	modes, err := state.Modes()
	if err != nil {
		return nil, scene.Locate(err)
	}
	var kept []engine.Mode
	var numbers []int
	for i, mode := range modes {
		// One more than is asked for, as the last may be half of a repeated root.
		if i <= count || mode.Frequency <= upTo || (Mode{Mode: mode}).Unstable() {
			kept, numbers = append(kept, mode), append(numbers, i+1)
		}
	}
	for i, mode := range newShaper(state, axis).describe(kept) {
		if mode.Number = numbers[i]; mode.Number <= count || mode.Frequency <= upTo || mode.Unstable() {
			table.Modes = append(table.Modes, mode)
		}
	}
	table.About, table.Total = state, len(modes)
	return table, nil
}

func jointNamed(model *engine.Model, name string) engine.Joint {
	return engine.Joint(slices.IndexFunc(model.Joints(), func(def engine.JointDef) bool { return def.Name == name }))
}

// mainShaft returns the fastest of the shafts that a name allows, or one with no name if there is none.
func mainShaft(scene *scenes.Scene, name string, s *engine.State) (shaft, error) {
	shafts, err := candidateShafts(scene, name)
	if len(shafts) == 0 {
		return shaft{}, err
	}
	return slices.MaxFunc(shafts, func(a, b shaft) int { return cmp.Compare(math.Abs(a.speed(s)), math.Abs(b.speed(s))) }), nil
}

// modeWarnings names the modes or branches whose figures do not mean what they seem to.
func modeWarnings(noun string, modes []Mode) (warnings []string) {
	var troubles []string
	numbers := map[string][]string{}
	note := func(mode Mode, trouble string) {
		if numbers[trouble] == nil {
			troubles = append(troubles, trouble)
		}
		if number := fmt.Sprint(mode.Number); !slices.Contains(numbers[trouble], number) {
			numbers[trouble] = append(numbers[trouble], number)
		}
	}
	for _, mode := range modes {
		if mode.Passing {
			note(mode, "the figures hold for the starting instant only, as the equations change while the mechanism moves on")
		} else if mode.Swung != "" {
			note(mode, "the figures are as seen from the turning body that carries "+mode.Swung+" round")
		}
	}
	for _, trouble := range troubles {
		warnings = append(warnings, fmt.Sprintf("%s %s: %s", noun, shortList(numbers[trouble]), trouble))
	}
	return warnings
}
