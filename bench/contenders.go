//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

func pinion(w workload) *contender {
	return &contender{name: "Pinion", methods: []method{{loosest: engine.MostTolerance, tightest: engine.LeastTolerance, coarse: 10}},
		run: func(s setting, _ float64) (trial, error) { return runPinion(w, s) }}
}

func simbody(folder string, w workload) *contender {
	c := &contender{name: "Simbody", run: driver(filepath.Join(folder, "simbody"), w)}
	names := []string{"Merson", "Feldberg", "CPodesAdams", "RK3"}
	if w.name[0] != 'C' { // only a loop has a constraint tolerance
		names = append([]string{"Merson/1e-12", "Feldberg/1e-12", "Merson/1e-8"}, names...)
	}
	for _, name := range names {
		c.methods = append(c.methods, method{name: name, loosest: 0.1, tightest: 1e-13, coarse: 10})
	}
	return c
}

func mujoco(folder string, w workload) *contender {
	c := &contender{name: "MuJoCo", run: driver(filepath.Join(folder, "mujoco"), w)}
	for _, name := range []string{"RK4", "RK4-soft", "Euler"} {
		c.methods = append(c.methods, method{name: name, loosest: 0.08, tightest: 1e-5, coarse: 2})
	}
	return c
}

// driver runs a peer's program, which measures itself. A run that fails or passes the limit is no result.
func driver(program string, w workload) func(setting, float64) (trial, error) {
	return func(s setting, limit float64) (trial, error) {
		const runsInDriver, building = 5, 8 // it runs each setting several times, and builds the model for each
		ctx, cancel := context.WithTimeout(context.Background(), time.Duration((runsInDriver*limit+building)*float64(time.Second)))
		defer cancel()
		output, err := exec.CommandContext(ctx, program, w.name, s.method, strconv.FormatFloat(s.number, 'g', -1, 64)).Output()
		result := trial{setting: s, seconds: math.NaN(), miss: math.NaN()}
		var exit *exec.ExitError
		switch {
		case ctx.Err() != nil:
			result.seconds = math.Inf(1)
			return result, nil
		case errors.As(err, &exit):
			return result, nil
		case err != nil:
			return result, fmt.Errorf("%w; build the drivers with bench/peers/build.sh", err)
		}
		var steps, runs int
		var drift float64
		fields := strings.Fields(string(output))
		_, err = fmt.Sscanf(strings.Join(fields[min(3, len(fields)):], " "), "%g %g steps=%d runs=%d drift=%g angle_error=%g",
			&result.seconds, &result.miss, &steps, &runs, &drift, &result.angleMiss)
		if err != nil {
			return result, fmt.Errorf("%s printed %q: %w", program, output, err)
		}
		return result, nil
	}
}

// runPinion measures as the drivers do: one pass finds the errors at every step, and others are timed. The
// timed ones are `pinion run` without the loading, so unlike the peers' they include the assembly.
func runPinion(w workload, s setting) (trial, error) {
	result := trial{setting: s, seconds: math.NaN(), miss: math.NaN()}
	source, err := scenes.Parse(w.name+".toml", []byte(w.scene))
	if err != nil {
		return result, err
	}
	scene, err := source.Build()
	if err != nil {
		return result, err
	}
	scene.Tolerance = s.number
	drift, finished := energyDrift(scene)
	if !finished {
		return result, nil
	}
	result.seconds, result.miss = math.Inf(1), drift
	for runs, total := 0, 0.0; runs < 3 || runs < 20 && total < 0.15; runs++ {
		began := cpuSeconds()
		run, err := analysis.Run(context.Background(), scene, analysis.Options{})
		if err != nil {
			return result, err
		}
		taken := cpuSeconds() - began
		result.seconds, total = min(result.seconds, taken), total+taken
		result.angleMiss = math.Abs(run.Measures[0].Value - w.finalAngle)
	}
	if w.byAngle {
		result.miss = result.angleMiss
	}
	return result, nil
}

func energyDrift(scene *scenes.Scene) (drift float64, finished bool) {
	sim, err := scene.Model.Start(scene.Options())
	if err != nil {
		return 0, false
	}
	balance, _ := scene.Model.Channel("energy.error")
	for sim.Step() {
		_, end := sim.Span()
		drift = max(drift, math.Abs(balance.Read(sim.At(end))))
	}
	return drift, sim.Err() == nil
}

// cpuSeconds is the whole process's, so that the garbage collector counts.
func cpuSeconds() float64 {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &now); err != nil {
		return math.NaN()
	}
	return float64(now.Nano()) / 1e9
}
