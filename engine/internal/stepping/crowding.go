package stepping

import "github.com/pinion-mbd/pinion/engine/internal/ode"

// crowding tells when events come so thick that the brief method is the cheaper explicit one. Each step that an
// event cuts short adds to a score, and each whole step takes more off it.
type crowding struct {
	score int
	brief bool
}

func (c *crowding) note(cut bool) {
	if cut {
		c.score = min(c.score+1, crowdedScore)
	} else {
		c.score = max(c.score-wholeStepScore, 0)
	}
}

// chooseExplicit decides between the explicit methods, before a step. Only the stages of the usual one can be aimed
// across a singular pose.
func (r *Run) chooseExplicit() {
	c := &r.crowding
	if r.singular.Careful {
		c.score = 0
	}
	if brief := c.score == crowdedScore || c.brief && c.score > 0; brief != c.brief {
		c.brief, r.errorConstant = brief, 0
	}
	if c.brief && r.methods.brief == nil {
		r.methods.brief = ode.NewBrief(problem{r}, r.model.Length)
	}
}
