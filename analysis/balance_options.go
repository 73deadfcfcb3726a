package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/scenes"
)

// Aim is what counterweights are to make least.
type Aim int

// Each aim is a mean square over time, taken about the mean, so that steady loads and sag do not count.
const (
	// LeastShaking is the shaking force, and after it the moment about the centre of mass.
	LeastShaking Aim = iota
	// LeastBearingLoads is the forces on all joints that move, on their supports and on bushings.
	LeastBearingLoads
	// LeastVibration is the displacement of some points.
	LeastVibration
)

// String names the aim as a sentence would.
func (a Aim) String() string {
	switch a {
	case LeastBearingLoads:
		return "bearing load"
	case LeastVibration:
		return "vibration"
	default:
		return "shaking force"
	}
}

// Unit returns the SI unit of what the aim measures.
func (a Aim) Unit() string {
	if a == LeastVibration {
		return "m"
	}
	return "N"
}

// BalanceOptions says what counterweights are to do.
type BalanceOptions struct {
	ShakeOptions
	Aim Aim
	// Points are those of LeastVibration, each named as "body.point", or as "body" for its origin.
	Points []string
	// Speeds are settings of a parameter, for all of which one set of weights must serve. The tables of the result are
	// those of the first.
	Speeds []scenes.Setting
	// Shafts are added to the scene, and take weights after the sites.
	Shafts []ShaftPair
}

// Outcome is what weights do to the aim at one speed, as two runs show it.
type Outcome struct {
	// Speed is empty where the scene ran as it is.
	Speed scenes.Setting
	// Period is what was judged of the run without weights: its last whole turns, or all of a run-up.
	Period
	// Before and After are the RMS over time, and over the bearings or the points.
	Before, After float64
	// SizesBefore and SizesAfter are the RMS over the bearings or the points alone, at even times in what was judged.
	SizesBefore, SizesAfter []float64
}

// BalanceFor is [Balance] with a choice of what to make least, at several speeds, and with balance shafts.
func BalanceFor(ctx context.Context, study Study, sites []Site, options BalanceOptions) (*Balancing, error) {
	if err := options.validate(); err != nil {
		return nil, err
	}
	speeds := [][]scenes.Setting{nil}
	if len(options.Speeds) > 0 {
		speeds = slices.Collect(slices.Chunk(options.Speeds, 1))
	}
	var shafts addedShafts
	if len(options.Shafts) > 0 {
		scene, err := study.Build(speeds[0]...)
		if err != nil {
			return nil, err
		}
		if shafts, err = addShafts(ctx, scene, options); err != nil {
			return nil, err
		}
		if study, err = study.with(shafts.text); err != nil {
			return nil, err
		}
		sites, options.Shaft = slices.Concat(sites, shafts.sites), shafts.driver
	}
	machines := make([]*machine, len(speeds))
	for i, settings := range speeds {
		scene, err := study.Build(settings...)
		if err != nil {
			return nil, err
		}
		machines[i] = &machine{scene: scene, withWeights: func(seats []seat, weights []Weight) (*scenes.Scene, string, error) {
			text := weightsTOML(scene, seats, weights)
			weighted, err := study.with(text)
			if err != nil {
				return nil, text, err
			}
			built, err := weighted.Build(settings...)
			return built, text, err
		}}
		if len(settings) > 0 {
			machines[i].speed = settings[0]
		}
	}
	b, err := balance(ctx, machines, sites, options)
	if err != nil {
		return nil, err
	}
	if b.TOML != "" {
		b.TOML = shafts.text + b.TOML
	}
	// A balance shaft is meant to be out of balance, so it has no grade.
	b.After.Rotors = slices.DeleteFunc(b.After.Rotors, func(r Rotor) bool {
		return slices.ContainsFunc(shafts.sites, func(s Site) bool { return s.Body == r.Body })
	})
	return b, nil
}

func (o BalanceOptions) validate() error {
	switch {
	case o.Aim < LeastShaking || o.Aim > LeastVibration:
		return fmt.Errorf("there is no aim %d; give LeastShaking, LeastBearingLoads or LeastVibration", o.Aim)
	case o.Aim == LeastVibration && len(o.Points) == 0:
		return errors.New("the least vibration needs the points to keep still; name at least one")
	case o.Aim != LeastVibration && len(o.Points) > 0:
		return fmt.Errorf("points have no bearing on the least %s; aim at the vibration, or leave them out", o.Aim)
	}
	return nil
}

// with returns the study with more text at the end of its scene.
func (s Study) with(text string) (Study, error) {
	source, err := s.Source.With(text)
	if err != nil && strings.Contains(text, "\n[on.") {
		err = fmt.Errorf("%w\nTOML cannot add to an [on] table that the scene has already: give the body a point of its own on the axis, at each plane, and balance again", err)
	}
	s.Source = source
	return s, err
}
