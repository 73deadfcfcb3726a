package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/scenes"
)

// watchBearing finds a life or a static safety, just as Loads does. It returns no observer where there can be no value.
func (state *reduction) watchBearing(scene *scenes.Scene, def scenes.Reduction, period Period) []observer {
	b, lacks := ratedBearing(scene, def)
	if lacks == "" && period.From == period.To {
		lacks = "its window has no length"
	}
	if lacks != "" {
		state.settled, state.trouble = true, "has no value, as "+lacks
		return nil
	}
	m := newMeter(scene, period)
	result := m.bearing(scene, b)
	state.outcome = func() (float64, bool) {
		if !m.passed {
			return math.NaN(), false
		}
		load := result()
		var value float64
		var notes []string
		if def.Kind == scenes.Life {
			value, notes = load.Duty.LifeTime, load.Duty.Notes
		} else {
			value, notes = load.Static.Safety, load.Static.Notes
		}
		if state.unbounded = math.IsInf(value, 1); state.unbounded {
			notes = append(notes, "it carries no load")
		}
		troubles := load.Doubt.warnings()
		if notes = append(notes, m.warnings()...); len(notes) > 0 {
			troubles = append(troubles, "has a note: "+strings.Join(notes, "; and "))
		}
		state.trouble = strings.Join(troubles, "; and ")
		return value, true
	}
	return []observer{&m.window}
}

// ratedBearing finds the bearing of a reduction, or says what the scene lacks for it.
func ratedBearing(scene *scenes.Scene, def scenes.Reduction) (b bearing, lacks string) {
	all := bearingsOf(scene.Model)
	i := slices.IndexFunc(all, func(b bearing) bool { return b.name == def.Bearing })
	if i < 0 {
		if i = slices.IndexFunc(all, func(b bearing) bool { return b.def.Name == def.Bearing }); i >= 0 {
			return b, fmt.Sprintf("%s has supports; name one, such as %s", def.Bearing, all[i].name)
		}
		return b, def.Bearing + " is no bearing; name a joint that moves, or one of its supports"
	}
	b = all[i]
	_, _, turns := turning(scene.Model, b.def)
	switch entry := entryOf(scene, b.def.Name, b.support); {
	case def.Kind == scenes.Life && !turns:
		return b, b.name + " does not turn about one axis"
	case def.Kind == scenes.Life && entry.Rating == 0:
		return b, b.name + " has no dynamic rating; give its bearing the key rating"
	case def.Kind == scenes.StaticSafety && entry.StaticRating == 0:
		return b, b.name + " has no static rating; give its bearing the key static_rating"
	}
	return b, ""
}
