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
// with p = 3 for balls and 10/3 for rollers. F is Fr + Y1 Fa, or X Fr + Y Fa where Fa/Fr exceeds the
// catalogue's e. The angle swept counts whichever way it goes, so a swing of ±γ is worth 4γ/360° of a revolution.
type Duty struct {
	// Speed is the mean of the speed's size, and Revolutions the angle swept in the period, in turns.
	Speed, Revolutions float64
	// Oscillating tells that the bearing turns to and fro, within the angle Swing, and never a whole turn.
	Oscillating bool
	Swing       float64
	// Equivalent is the steady load P that would wear the bearing as much. It is NaN if the bearing stands still,
	// its load is infinite, or the scene lacks the factors for its thrust.
	Equivalent float64
	// Thrust is the peak axial load, with what the tapered bearings of an opposed pair induce in each other.
	Thrust float64
	// Rating is the dynamic load rating C, or 0 if the scene gives none.
	Rating float64
	// Life is L10 in revolutions, and LifeTime in seconds. They are NaN where the scene lacks a key, the load is
	// unbounded or the run stopped; they are infinite under no load.
	Life, LifeTime float64
	// Notes says what the life leaves out, or why there is none.
	Notes []string
}

const (
	// standstill is the speed, in rad/s, below which a joint does not turn: a turn in ten weeks.
	standstill = 1e-6
	// smallSwing is about the spacing of the rolling elements as the raceway sees it. Inside it their tracks do
	// not overlap.
	smallSwing = 30 * math.Pi / 180
	// negligibleThrust is the share that a thrust of unknown effect may add to a load at worst: 3% of a life.
	negligibleThrust = 0.01
)

func (m *meter) duty(scene *scenes.Scene, b bearing, c catalogue) func(BearingLoad) *Duty {
	angle, speed, turns := turning(scene.Model, b.def)
	if !turns {
		return func(BearingLoad) *Duty { return nil }
	}
	wear, watched := m.wear(c.dynamicLoad, c.exponent(), speed), m.watchThrust(c)
	worst := wear
	if c.Rating > 0 && !c.weighsThrust() {
		worst = m.wear(c.worstLoad, c.exponent(), speed)
	}
	swept := m.integral(func(s *engine.State) float64 { return math.Abs(speed(s)) }, standstill)
	least, most := m.peak(angle, true), m.peak(angle, false)
	return func(load BearingLoad) *Duty {
		none := math.NaN()
		d := &Duty{Speed: swept.Mean(), Revolutions: swept.Value() / (2 * math.Pi), Rating: c.Rating, Equivalent: none, Life: none, LifeTime: none}
		thrust, lacks := watched()
		if d.Thrust = thrust; c.Joint == "" {
			d.Thrust = load.Axial.Peak
		}
		if !(d.Speed > standstill) {
			d.Speed, d.Revolutions = 0, 0
			d.note(d.Rating > 0, "it does not turn, so it has no rating life; hold its peak load against its static rating")
			return d
		}
		if swing := most.Value() - least.Value(); swing < 2*math.Pi && swept.Value() > 1.001*swing {
			d.Oscillating, d.Swing = true, swing
		}
		equivalent := func(wear *sampling.Integral) float64 {
			return math.Pow(max(0, wear.Value())/swept.Value(), 1/c.exponent())
		}
		if lacks == "" && equivalent(worst) > (1+negligibleThrust)*equivalent(wear)+noLoad {
			lacks = fmt.Sprintf("it carries an axial load of up to %s; give %s", units.Format(thrust, "N"), c.thrustKeys())
		}
		if lacks == "" && isFinite(load.Radial.Peak) {
			d.Equivalent = equivalent(wear)
		}
		switch {
		case d.Rating == 0:
			d.note(c.Joint != "", "it has no life without a rating; give bearing.rating from the catalogue")
		case !m.passed:
		case load.Doubt.Impact:
			d.note(true, "its load is unbounded, so it has no life; %s", impactRemedy)
		case load.Doubt.Unbounded():
			d.note(true, "its load is unbounded, so it has no life")
		case lacks != "":
			d.note(true, "it has no life, as %s", lacks)
		case d.Equivalent <= noLoad && load.tilts():
			d.note(true, "it has no life, as %s", onlyTilted)
		default:
			d.rate(load, c)
		}
		return d
	}
}

// wear watches the integral of a load to a power over the angle swept.
func (m *meter) wear(load engine.Func, exponent float64, speed engine.Func) (wear *sampling.Integral) {
	wear = m.integral(func(s *engine.State) float64 {
		perRadian := math.Pow(load(s), exponent)
		// The wear of a bearing that all but stands still is round-off, however heavy its load.
		wear.Accuracy.Absolute = max(wear.Accuracy.Absolute, perRadian*standstill)
		return perRadian * math.Abs(speed(s))
	}, noLoad*noLoad)
	return wear
}

const onlyTilted = "it carries only a tilting moment; give the joint two supports"

// tilts reports whether the bearing carries a moment that its forces do not show.
func (load BearingLoad) tilts() bool { return load.Tilt > 1e-4*load.Radial.Peak+noLoad }

// rate works out the life, and notes where the standard's assumptions fail.
func (d *Duty) rate(load BearingLoad, c catalogue) {
	if d.Life = math.Inf(1); d.Equivalent > noLoad {
		d.Life = 1e6 * math.Pow(d.Rating/d.Equivalent, c.exponent())
	}
	d.LifeTime = d.Life * 2 * math.Pi / d.Speed
	d.note(!c.weighsThrust() && d.Thrust > 1e-3*load.Radial.Peak+noLoad,
		"its life leaves out an axial load of up to %s; give %s", units.Format(d.Thrust, "N"), c.thrustKeys())
	d.note(load.tilts(), "its life leaves out a tilting moment of up to %s; give the joint two supports", units.Format(load.Tilt, "N*m"))
	d.note(c.opposed && c.isBall() && c.Y1 == 0 && c.E > angularE, "its life leaves out the thrust that angular-contact ball bearings induce in each other")
	d.note(c.usesTable() && c.F0*d.Thrust/c.StaticRating > heaviestGrooveThrust, "its axial load is past the end of ISO 281's table, and may be more than it can take")
	d.note(d.Equivalent > d.Rating/2, "its load is over half its rating, where ISO 281 no longer holds")
	d.note(d.Oscillating && d.Swing < smallSwing,
		"it swings only %s, so fretting may end it sooner than fatigue", units.Format(d.Swing, "rad"))
}

func (d *Duty) note(applies bool, format string, args ...any) {
	if applies {
		d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
	}
}
