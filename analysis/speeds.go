package analysis

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

// spinner builds a study's scene at any speed of one shaft.
type spinner struct {
	study Study
	// scene is as it is written.
	scene    *scenes.Scene
	shaft    string
	driven   bool
	warnings []string
}

func newSpinner(study Study, shaftName string) (*spinner, error) {
	scene, err := study.Build()
	if err != nil {
		return nil, err
	}
	sim, err := scene.Model.Start(engine.Options{Duration: scene.Duration, Tolerance: scene.Tolerance})
	if err != nil {
		return nil, scene.Locate(err)
	}
	main, err := mainShaft(scene, shaftName, sim.At(0))
	if err != nil {
		return nil, err
	}
	if main.name == "" {
		return nil, fmt.Errorf("%s: no joint is driven or turns on the ground, so there is no speed to set; name a shaft", nameOf(scene))
	}
	s := &spinner{study: study, scene: scene, shaft: main.name, warnings: slices.Clone(scene.Warnings)}
	for _, drive := range drivesOf(scene.Model) {
		if drive.Joint == s.shaft {
			s.driven = true
		} else {
			s.warnings = append(s.warnings, fmt.Sprintf("%s keeps the motion that the scene gives it, whatever the speed of %s", drive.Name, s.shaft))
		}
	}
	return s, nil
}

// at returns the scene at a speed. A shaft with no drive coasts, unless it is held.
func (s *spinner) at(speed float64, held bool) (*scenes.Scene, error) {
	scene, err := s.study.Source.BuildSpinning(scenes.Spin{Joint: s.shaft, Speed: speed, Held: held || s.driven}, s.study.Settings...)
	if err == nil {
		scene.Duration, scene.Tolerance = s.scene.Duration, s.scene.Tolerance
	}
	return scene, err
}

// AtSpeed builds the scene with a shaft at a steady speed. An empty name chooses the shaft as in ModeOptions.
func (s Study) AtSpeed(shaft string, speed float64) (*scenes.Scene, error) {
	spinner, err := newSpinner(s, shaft)
	if err != nil {
		return nil, err
	}
	return spinner.at(speed, false)
}

// showingMode builds the scene whose view is of the study's Mode.
func (s Study) showingMode() (*scenes.Scene, error) {
	shown := s.Mode
	s.Mode = ShownMode{}
	scene, err := s.Build()
	if err == nil && shown.Speed != "" {
		var speed float64
		if speed, err = scene.Quantity(shown.Speed, "rad/s"); err != nil {
			return nil, fmt.Errorf("the speed %q: %w", shown.Speed, err)
		}
		scene, err = s.AtSpeed(shown.Shaft, speed)
	}
	if err == nil {
		scene.View.Mode = shown.Number
	}
	return scene, err
}

func checkSpeeds(speeds []float64, least int) error {
	if len(speeds) < least {
		return fmt.Errorf("there are too few speeds; give %d or more", least)
	}
	for i, speed := range speeds {
		if !isFinite(speed) || i > 0 && speed <= speeds[i-1] {
			return fmt.Errorf("the speeds must be finite and rise, and %s does not; give the lowest first", speedText(speed))
		}
	}
	return nil
}

func speedText(speed float64) string { return units.Format(speed, "rad/s") }

// eachSpeed does a job for each of count speeds, on all cores.
func eachSpeed(ctx context.Context, count int, progress Progress, job func(i int) error) error {
	var mutex sync.Mutex
	done := 0
	return inParallel(count, func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := job(i)
		mutex.Lock()
		defer mutex.Unlock()
		done++
		progress.report(float64(done) / float64(count))
		return err
	})
}

// warningsBySpeed gives each warning once, with the speeds at which it came unless it came at all of them.
func warningsBySpeed(speeds []float64, at func(i int) []string) (warnings []string) {
	where := map[string][]string{}
	for i, speed := range speeds {
		for _, warning := range at(i) {
			if where[warning] == nil {
				warnings = append(warnings, warning)
			}
			where[warning] = append(where[warning], speedText(speed))
		}
	}
	for i, warning := range warnings {
		if len(where[warning]) < len(speeds) {
			warnings[i] = "at " + shortList(where[warning]) + ": " + warning
		}
	}
	return warnings
}
