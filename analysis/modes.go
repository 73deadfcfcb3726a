package analysis

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// modeFinder finds the modes about a run's start once, for all the measures that ask.
type modeFinder struct {
	found bool
	modes []engine.Mode
	// err is the first reason why a measure got none.
	err error
}

// watchMode returns the observer of a reduction that describes a mode, whose number it reads.
func (r *reducer) watchMode(index int, number engine.Func) observer {
	def, state, finder := r.scene.Reductions[index], &r.all[index], &r.modes
	value := math.NaN()
	start := evenly(0, 0, 1, func(_ int, s *engine.State) {
		if !finder.found {
			modes, err := s.Modes()
			finder.found, finder.modes, finder.err = true, modes, r.scene.Locate(err)
		}
		n := number(s)
		if !(n >= 1 && n <= float64(len(finder.modes))) {
			finder.err = cmp.Or(finder.err, r.noSuchMode(index))
			return
		}
		mode := &finder.modes[int(n)-1]
		if value = mode.Frequency; def.Kind == scenes.DampingRatio {
			value = mode.DampingRatio
		}
		switch {
		case mode.Passing:
			state.trouble = "holds for the starting instant only, as the equations change while the mechanism moves on"
			if r.scene.Start == engine.AssemblyStart {
				state.trouble += `; for the modes about its balance, set run.start = "equilibrium"`
			}
		case mode.Swung != "":
			state.trouble = fmt.Sprintf("is as seen from the turning body that carries %s round, as it has no one frequency from the ground", mode.Swung)
		}
	})
	state.outcome = func() (float64, bool) { return value, start.finished() }
	return start
}

func (r *reducer) noSuchMode(index int) error {
	has, remedy := fmt.Sprintf("only %d modes", len(r.modes.modes)), "ask for a lower one"
	switch len(r.modes.modes) {
	case 0:
		has, remedy = "no mode", "give it a spring or a weight to swing on, about a stable balance"
	case 1:
		has = "only 1 mode"
	}
	return r.scene.Locate(&engine.Error{Key: "measure", Message: fmt.Sprintf(
		"%s%s does not exist, as the mechanism has %s at its start, not counting free, driven and overdamped motions; %s",
		r.firstUser(index), r.scene.Reductions[index].Text, has, remedy)})
}
