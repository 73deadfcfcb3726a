package stepping

import (
	"maps"
	"math"
	"slices"

	"github.com/pinion-mbd/pinion/engine/internal/events"
	"github.com/pinion-mbd/pinion/engine/internal/singular"
	"github.com/pinion-mbd/pinion/engine/internal/system"
	"github.com/pinion-mbd/pinion/engine/internal/transition"
)

// Checkpoint is a saved instant of a run.
type Checkpoint struct {
	course        course
	speed         float64
	discrete      system.Discrete
	y             []float64
	watch         events.Memory
	zones         events.ZoneMemory
	singular      singular.Memory
	resolver      transition.Memory
	indeterminate map[string]bool
}

// Time returns the instant that was saved.
func (c *Checkpoint) Time() float64 { return c.course.time }

func (c course) clone() course {
	c.peaks.components, c.settings = slices.Clone(c.peaks.components), slices.Clone(c.settings)
	return c
}

// Checkpoint saves the end of the present Span.
func (r *Run) Checkpoint() Checkpoint {
	c := Checkpoint{course: r.clone(), speed: r.scales.Speed, y: slices.Clone(r.step.End), indeterminate: maps.Clone(r.Journal.Indeterminate),
		watch: r.watch.Memory(), zones: r.zones.Memory(), singular: r.singular.Memory(), resolver: r.resolver.Memory()}
	r.State.Save(&c.discrete)
	return c
}

// Rewind moves the run to a checkpoint.
func (r *Run) Rewind(c *Checkpoint) {
	r.course, r.scales.Speed = c.course.clone(), c.speed
	r.State.Restore(&c.discrete)
	copy(r.step.End, c.y)
	r.watch.Recall(c.watch)
	r.zones.Recall(c.zones)
	r.singular.Recall(c.singular)
	r.resolver.Recall(c.resolver)
	r.from, r.showing, r.restart, r.Err = r.time, math.NaN(), true, nil
	r.Journal.BeginStep()
	r.Journal.Indeterminate = maps.Clone(c.indeterminate)
}
