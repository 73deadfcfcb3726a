package transition

import (
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/constraint"
)

// chooser commits the modes. Within one pose it chooses the independent rows again only if others have become active,
// as many a change is only in which way friction acts.
type chooser struct {
	rank   *constraint.Rank
	active *constraint.ActiveSet
	// chosen lists the active rows of the last choice, if known is set.
	chosen, holding []int32
	known           bool
}

// forget is for a pose that has changed by more than projection.
func (c *chooser) forget() { c.known = false }

func (c *chooser) commit() {
	a := c.active
	c.holding = c.holding[:0]
	for _, id := range a.Bounded {
		if a.Modes[id].Phase == constraint.Active && a.Acts(id) {
			c.holding = append(c.holding, id)
		}
	}
	if c.known && slices.Equal(c.holding, c.chosen) {
		a.Commit()
		return
	}
	c.rank.ChooseActive()
	c.chosen, c.holding, c.known = c.holding, c.chosen, true
}
