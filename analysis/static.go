package analysis

import (
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// StaticDuty holds a bearing's heaviest load against its static rating, by ISO 76.
type StaticDuty struct {
	// Rating is C0, and Equivalent the peak of P0 = max(Fr, X0 Fr + Y0 Fa).
	Rating, Equivalent float64
	// Safety is C0 / P0. It is infinite under no load. It and Equivalent are NaN where the load is unbounded, the run
	// stopped, or the scene lacks a key, which Notes then names.
	Safety float64
	Notes  []string
}

func (m *meter) static(c catalogue) func(BearingLoad) *StaticDuty {
	if c.StaticRating == 0 {
		return func(BearingLoad) *StaticDuty { return nil }
	}
	x0, y0, known := c.staticFactors()
	peak := m.peak(func(s *engine.State) float64 { return max(c.radial(s), x0*c.radial(s)+y0*c.thrust(s)) }, false)
	worst, watched := peak, m.watchThrust(c)
	if !known {
		worst = m.peak(c.worstLoad, false)
	}
	return func(load BearingLoad) *StaticDuty {
		d := &StaticDuty{Rating: c.StaticRating, Equivalent: math.NaN(), Safety: math.NaN()}
		thrust, lacks := watched()
		switch {
		case !m.passed:
			return d
		case load.Doubt.Unbounded():
			lacks = "its load is unbounded"
		case lacks != "":
		case worst.Value() > (1+negligibleThrust)*peak.Value()+noLoad:
			lacks = fmt.Sprintf("it carries an axial load of up to %s; give the catalogue's x0 and y0", units.Format(thrust, "N"))
		case peak.Value() <= noLoad && load.tilts():
			lacks = onlyTilted
		}
		if lacks != "" {
			d.Notes = []string{"it has no static safety, as " + lacks}
			return d
		}
		if d.Equivalent, d.Safety = peak.Value(), math.Inf(1); d.Equivalent > noLoad {
			d.Safety = d.Rating / d.Equivalent
		}
		if load.tilts() {
			d.Notes = []string{fmt.Sprintf("its static safety leaves out a tilting moment of up to %s; give the joint two supports", units.Format(load.Tilt, "N*m"))}
		}
		return d
	}
}
