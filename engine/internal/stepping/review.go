package stepping

import (
	"github.com/pinion-mbd/pinion/engine/internal/fault"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/ties"
)

// reviewer holds what outlasts a rewind, as the journal's warnings do.
type reviewer struct {
	ties       *ties.Judge
	cautioned  []bool // by caution
	unbalanced bool
}

func newReviewer(s *system.State, scales *system.Scales) reviewer {
	return reviewer{ties: ties.NewJudge(s, scales), cautioned: make([]bool, len(s.Model.Cautions))}
}

// findings is what the review carries from one step to the next.
type findings struct {
	audit audit
	// passedLock says that the step began by passing a ring's lock.
	passedLock bool
	// tie is the error with which the run stops at the step's end.
	tie *fault.Error
}

// review looks over a finished step for what would make its numbers wrong in silence.
func (r *Run) review() *fault.Error {
	if err := r.watchProgress(); err != nil {
		return err
	}
	if err := r.watchTies(); err != nil {
		return err
	}
	r.Show(r.time)
	r.watchEnergy()
	r.heedCautions()
	return nil
}

// heedCautions gives the parts' warnings that are due in the state.
func (r *Run) heedCautions() {
	s, cautions := r.State, r.model.Cautions
	for k, caution := range cautions {
		if r.cautioned[k] || !(s.Parts.Read(caution.Margin) < 0) {
			continue
		}
		r.Journal.Warn("%s at t = %.6g s: %s", caution.Part, r.time, caution.Message(s))
		for other := range cautions {
			r.cautioned[other] = r.cautioned[other] || cautions[other].Part == caution.Part
		}
	}
}
