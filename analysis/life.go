package analysis

import (
	"fmt"
	"math"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/sampling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// Duty is the work of a turning bearing, and its basic rating life by ISO 281:
//
//	P = (∫ F^p |ω| dt / ∫ |ω| dt)^(1/p)    L10 = (C/P)^p million revolutions
//
// with p = 3 for balls and 10/3 for rollers. F is the radial load Fr, or X Fr + Y Fa where Fa/Fr exceeds the
// catalogue's e. The angle swept counts whichever way it goes, so a swing of ±γ is worth 4γ/360° of a revolution.
type Duty struct {
	// Speed is the mean of the speed's size, and Revolutions the angle swept in the period, in turns.
	Speed, Revolutions float64
	// Oscillating tells that the bearing turns to and fro, within the angle Swing, and never a whole turn.
	Oscillating bool
	Swing       float64
	// Equivalent is the steady load P that would wear the bearing as much. It is NaN if the bearing stands still,
	// or its load is infinite.
	Equivalent float64
	// Rating is the dynamic load rating C, or 0 if the scene gives none.
	Rating float64
	// Life is L10 in revolutions, and LifeTime in seconds. They are NaN without a rating, and where the load is
	// unbounded or the run stopped; they are infinite under no load.
	Life, LifeTime float64
	// Notes says what the life leaves out.
	Notes []string
}

const (
	// standstill is the speed, in rad/s, below which a joint does not turn: a turn in ten weeks.
	standstill = 1e-6
	// smallSwing is about the spacing of the rolling elements as the raceway sees it. Inside it their tracks do
	// not overlap.
	smallSwing = 30 * math.Pi / 180
)

func (m *meter) duty(scene *scenes.Scene, b bearing) func(BearingLoad) *Duty {
	angle, speed, turns := turning(scene.Model, b.def)
	if !turns {
		return func(BearingLoad) *Duty { return nil }
	}
	rating, exponent := ratingOf(scene, b)
	var wear *sampling.Integral
	wear = m.integral(func(s *engine.State) float64 {
		perRadian := math.Pow(combinedLoad(rating, b.radial(s), b.axial(s)), exponent)
		// The wear of a bearing that all but stands still is round-off, however heavy its load.
		wear.Accuracy.Absolute = max(wear.Accuracy.Absolute, perRadian*standstill)
		return perRadian * math.Abs(speed(s))
	}, noLoad*noLoad)
	swept := m.integral(func(s *engine.State) float64 { return math.Abs(speed(s)) }, standstill)
	least, most := m.peak(angle, true), m.peak(angle, false)
	return func(load BearingLoad) *Duty {
		none := math.NaN()
		d := &Duty{Speed: swept.Mean(), Revolutions: swept.Value() / (2 * math.Pi), Rating: rating.Rating, Equivalent: none, Life: none, LifeTime: none}
		if !(d.Speed > standstill) {
			d.Speed, d.Revolutions = 0, 0
			d.note(d.Rating > 0, "it does not turn, so it has no rating life; hold its peak load against its static rating")
			return d
		}
		if swing := most.Value() - least.Value(); swing < 2*math.Pi && swept.Value() > 1.001*swing {
			d.Oscillating, d.Swing = true, swing
		}
		if isFinite(load.Radial.Peak) {
			d.Equivalent = math.Pow(max(0, wear.Value())/swept.Value(), 1/exponent)
		}
		if d.Rating > 0 && m.passed {
			d.rate(load, rating, exponent)
		}
		d.note(d.Rating == 0 && rating.Joint != "", "it has no life without a rating; give bearing.rating from the catalogue")
		return d
	}
}

func ratingOf(scene *scenes.Scene, b bearing) (rating scenes.Bearing, exponent float64) {
	for _, given := range scene.Bearings {
		if given.Joint == b.def.Name && given.Support == b.support {
			rating = given
		}
	}
	if rating.Roller {
		return rating, 10.0 / 3
	}
	return rating, 3
}

func combinedLoad(rating scenes.Bearing, radial, axial float64) float64 {
	if rating.Y > 0 && axial > rating.E*radial {
		return rating.X*radial + rating.Y*axial
	}
	return radial
}

// rate works out the life, and notes where the standard's assumptions fail.
func (d *Duty) rate(load BearingLoad, rating scenes.Bearing, exponent float64) {
	if load.Doubt.Unbounded() {
		remedy := ""
		if load.Doubt.Impact {
			remedy = "; " + impactRemedy
		}
		d.note(true, "its load is unbounded, so it has no life%s", remedy)
		return
	}
	if d.Life = math.Inf(1); d.Equivalent > noLoad {
		d.Life = 1e6 * math.Pow(d.Rating/d.Equivalent, exponent)
	}
	d.LifeTime = d.Life * 2 * math.Pi / d.Speed
	d.note(rating.Y == 0 && load.Axial.Peak > 1e-3*load.Radial.Peak+noLoad,
		"its life leaves out an axial load of up to %s; give the catalogue's X, Y and e", units.Format(load.Axial.Peak, "N"))
	d.note(load.Tilt > 1e-4*load.Radial.Peak+noLoad,
		"its life leaves out a tilting moment of up to %s; give the joint two supports", units.Format(load.Tilt, "N*m"))
	d.note(d.Equivalent > d.Rating/2, "its load is over half its rating, where ISO 281 no longer holds")
	d.note(d.Oscillating && d.Swing < smallSwing,
		"it swings only %s, so fretting may end it sooner than fatigue", units.Format(d.Swing, "rad"))
}

func (d *Duty) note(applies bool, format string, args ...any) {
	if applies {
		d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
	}
}
