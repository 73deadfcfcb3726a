package analysis_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pinion-mbd/pinion/analysis"
)

// shot is a stone thrown over level ground.
const shot = `
gravity = [0, -10]
[params]
speed = "10 m/s"
angle = "30 deg"
ceiling = "100 m"
[run]
duration = "5 s"
[body.stone]
mass = 1
inertia = 1
start = { at = [0, 0], velocity = ["speed * cos(angle)", "speed * sin(angle)"] }
[measure]
distance = "at(stone.x, when(stone.y < 0 and stone.vy < 0))"
height = "max(stone.y)"
[check]
fits = "height < ceiling"
`

func search(study analysis.Study, ranges ...analysis.Range) analysis.Search {
	return analysis.Search{Study: study, Ranges: ranges}
}

func TestSolveFindsWhereTheDVDMStartsToRecoil(t *testing.T) {
	study := open(t, "dvdm")
	solution := must(analysis.Solve(t.Context(), search(study, vary(t, study, "R3", 0.4, 0.49)), "min_speed_ratio = 0"))(t)
	near(t, "R3", solution.Params[0].Value, 0.473581, 5e-7)
}

// slipSpeed is where the torque of the clutch's five faces equals the engine's.
func slipSpeed(mu, mass, arm, plateArm, radius float64) float64 {
	grip := 5 * mu * 0.046
	a, b, c := grip*48*mass*radius*arm/plateArm*rpm*rpm+7.6e-7, -3.85e-3, -grip*204.8-5.48
	return (-b + math.Sqrt(b*b-4*a*c)) / (2 * a) * rpm
}

func TestSolveFindsTheClutchWeightThatSlipsAt2000RPM(t *testing.T) {
	study := open(t, "clutch")
	study.Duration = "3 s"
	solution := must(analysis.Solve(t.Context(), search(study, vary(t, study, "weight_mass", 0.004, 0.008)), "slip_speed = 2000 rpm"))(t)
	near(t, "the slip speed by statics", slipSpeed(0.15, solution.Params[0].Value, 8.38, 10.14, 0.0414)/rpm, 2000, 2)
}

func TestSolveReportsOtherRootsAndNone(t *testing.T) {
	study := parse(t, shot)
	angles := search(study, vary(t, study, "angle", 5*degree, 85*degree))
	solution := must(analysis.Solve(t.Context(), angles, "distance = 5 m"))(t)
	near(t, "angle", solution.Params[0].Value, 15*degree, 1e-8)
	mustSay(t, solution.Warnings, "another root")
	for equation, want := range map[string]string{"distance = 11 m": "do not cross", "if(height > 1 m, 1, -1) = 0": "jumps"} {
		if _, err := analysis.Solve(t.Context(), angles, equation); !errors.Is(err, analysis.ErrNoSolution) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", equation, err)
		}
	}
}

func TestSolveTwoEquations(t *testing.T) {
	study := parse(t, shot)
	both := search(study, vary(t, study, "angle", 5*degree, 85*degree), vary(t, study, "speed", 1, 20))
	solution := must(analysis.Solve(t.Context(), both, "distance = 20 m", "height = 5 m"))(t)
	near(t, "angle", solution.Params[0].Value, 45*degree, 1e-7)
	near(t, "speed", solution.Params[1].Value, math.Sqrt(200), 1e-6)
}

func TestOptimumRespectsChecksAndRanges(t *testing.T) {
	farthest := analysis.Goal{Measure: "distance", Maximise: true}
	for ceiling, angle := range map[string]float64{"100 m": 45 * degree, "1.8 m": 30 * degree} {
		study := parse(t, strings.Replace(shot, "100 m", ceiling, 1))
		both := search(study, vary(t, study, "angle", 5*degree, 85*degree), vary(t, study, "speed", 1, 12))
		solution := must(analysis.Optimise(t.Context(), both, farthest))(t)
		near(t, "angle under "+ceiling, solution.Params[0].Value, angle, 1e-4)
		near(t, "speed", solution.Params[1].Value, 12, 1e-4)
		if mustSay(t, solution.Warnings, "speed is at an end"); len(solution.Result.Failed()) > 0 {
			t.Errorf("the optimum fails %v", solution.Result.Failed())
		}
	}
	study := parse(t, strings.Replace(shot, "100 m", "1 mm", 1))
	if _, err := analysis.Optimise(t.Context(), search(study, vary(t, study, "speed", 5, 12)), farthest); !errors.Is(err, analysis.ErrNoSolution) {
		t.Errorf("with no room: got %v", err)
	}
}

const dynamometer = "../testdata/fit/dynamometer.toml"

// dynamometerLog is the closed form of the dynamometer scene, with noise of 1 rad/s.
func dynamometerLog(mu, inertia float64, seed uint64) analysis.Data {
	random := rand.New(rand.NewPCG(seed, 1))
	data := analysis.Data{Times: floats.Span(make([]float64, 301), 0, 3), Observed: []analysis.Series{{Name: "shaft.velocity"}}}
	for _, time := range data.Times {
		data.Observed[0].Values = append(data.Observed[0].Values, 50+(10*min(time, 2)-10*mu*time)/inertia+random.NormFloat64())
	}
	return data
}

// Over many logs, the errors of the estimates must be as large as the fit says they are.
func TestFitRecoversMuAndInertiaWithHonestUncertainty(t *testing.T) {
	study := open(t, dynamometer)
	both := search(study, vary(t, study, "mu", 0.05, 0.5), vary(t, study, "inertia", 0.01, 0.2))
	var scores [2][]float64
	for seed := range uint64(40) {
		fitted := must(analysis.Fit(t.Context(), both, dynamometerLog(0.17, 0.05, seed)))(t)
		for i, want := range []float64{0.17, 0.05} {
			estimate := fitted.Estimates[i]
			near(t, estimate.Name, estimate.Value, want, want/50)
			scores[i] = append(scores[i], (estimate.Value-want)/estimate.Uncertainty)
		}
		if near(t, "RMS", fitted.Curves[0].RMS, 1, 0.15); len(fitted.Warnings) > 0 {
			t.Errorf("warns: %q", fitted.Warnings)
		}
	}
	for _, all := range scores {
		near(t, "the errors in standard uncertainties", stat.StdDev(all, nil), 1, 0.3)
	}
}

func TestFitWarnsOfWhatTheDataCannotTell(t *testing.T) {
	study, data := open(t, dynamometer, "inertia=0.05"), dynamometerLog(0.17, 0.05, 1)
	mu := vary(t, study, "mu", 0.05, 0.5)
	fitted := must(analysis.Fit(t.Context(), search(study, mu, vary(t, study, "clamp", 50, 200), vary(t, study, "ambient", 280, 300)), data))(t)
	mustSay(t, fitted.Warnings, "cannot tell mu and clamp apart")
	mustSay(t, fitted.Warnings, "do not depend on ambient")
	if near(t, "mu times clamp", fitted.Estimates[0].Value*fitted.Estimates[1].Value, 17, 0.1); !math.IsInf(fitted.Estimates[0].Uncertainty, 1) {
		t.Errorf("mu is said to be known to %v", fitted.Estimates[0].Uncertainty)
	}
	fitted = must(analysis.Fit(t.Context(), search(study, mu), dynamometerLog(0.17, 0.07, 1)))(t)
	mustSay(t, fitted.Warnings, "follow a pattern")
}

// The measurements are those of J. Amaro (Universidade da Beira Interior, 2022).
func TestFitMuToTheMeasuredSlipSpeeds(t *testing.T) {
	study := open(t, "clutch")
	study.Duration = "3 s"
	settings := [][]float64{{4.19, 5.02, 5.98, 6.70}, {8.38, 8.88, 9.38, 8.90}, {10.14, 10.04, 9.94, 11.00}, {41.4, 42.4, 43.4, 44.4}}
	speeds := []float64{2500 * rpm, 2300 * rpm, 1980 * rpm, 1975 * rpm}
	data := analysis.Data{Observed: []analysis.Series{{Name: "slip_speed", Values: speeds}}}
	for i, name := range []string{"weight_mass", "weight_arm", "plate_arm", "weight_radius"} {
		floats.Scale(1e-3, settings[i])
		data.Settings = append(data.Settings, analysis.Axis{Param: vary(t, study, name, 0, 1).Param, Values: settings[i]})
	}
	fitted := must(analysis.Fit(t.Context(), search(study, vary(t, study, "mu", 0.1, 0.2)), data))(t)

	mus := floats.Span(make([]float64, 1001), 0.1, 0.2)
	costs := make([]float64, len(mus))
	for i, mu := range mus {
		for row, speed := range speeds {
			costs[i] += math.Pow(speed-slipSpeed(mu, settings[0][row], settings[1][row], settings[2][row], settings[3][row]), 2)
		}
	}
	near(t, "mu", fitted.Estimates[0].Value, mus[floats.MinIdx(costs)], 5e-4)
	near(t, "RMS", fitted.Curves[0].RMS, math.Sqrt(floats.Min(costs)/4), 1*rpm)
}

func fourBarGrid(t testing.TB, throws ...float64) analysis.Grid {
	t.Helper()
	study := open(t, "testdata/four-bar.toml")
	return analysis.Grid{Study: study, Goal: analysis.Goal{Measure: "reach_x", Maximise: true}, Axes: []analysis.Axis{
		{Param: vary(t, study, "throw", 0, 1).Param, Values: throws},
		{Param: vary(t, study, "reach", 0, 1).Param, Values: []float64{0.4, 0.42}},
	}}
}

func sweep(t *testing.T, grid analysis.Grid, skip, cores int) (rows []analysis.Row) {
	t.Helper()
	if err := analysis.Sweep(t.Context(), grid, skip, cores, func(row analysis.Row) error { rows = append(rows, row); return nil }); err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestSweepIsTheSameOnAnyCoresAndShards(t *testing.T) {
	grid := fourBarGrid(t, 0.05, 0.3, 0.1)
	rows := sweep(t, grid, 0, 1)
	var shards []analysis.Row
	for grid.Shards = 4; grid.Shard < 4; grid.Shard++ {
		shards = append(shards, sweep(t, grid, 0, 3)...)
	}
	slices.SortFunc(shards, func(a, b analysis.Row) int { return a.Run - b.Run })
	if grid.Shard, grid.Shards = 0, 0; fmt.Sprint(shards) != fmt.Sprint(rows) || !reflect.DeepEqual(sweep(t, grid, 4, 2), rows[4:]) {
		t.Errorf("got\n%v, want\n%v", shards, rows)
	}
	slices.SortFunc(rows, grid.Goal.Compare)
	near(t, "the best", rows[0].Goal, 0.1, 1e-9)
	if near(t, "the third", rows[2].Goal, 0.05, 1e-9); !strings.Contains(rows[5].Failure, "cannot close") || rows[5].Values[0] != 0.3 {
		t.Errorf("the worst is %+v", rows[5])
	}
}

// BenchmarkSweep compares one core with two, and the live heap of a short sweep with that of one ten times as long.
func BenchmarkSweep(b *testing.B) {
	study := open(b, "dvdm")
	for _, c := range []struct{ runs, cores int }{{100, 1}, {100, 2}, {1000, 2}} {
		b.Run(fmt.Sprintf("runs=%d/cores=%d", c.runs, c.cores), func(b *testing.B) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(c.cores))
			values := floats.Span(make([]float64, c.runs), 0.4, 0.49)
			grid := analysis.Grid{Study: study, Axes: []analysis.Axis{{Param: vary(b, study, "R3", 0, 1).Param, Values: values}}}
			var memory runtime.MemStats
			for b.Loop() {
				must(0, analysis.Sweep(b.Context(), grid, 0, c.cores, func(row analysis.Row) error {
					if row.Run == c.runs-1 {
						runtime.GC()
						runtime.ReadMemStats(&memory)
					}
					return nil
				}))(b)
			}
			b.ReportMetric(float64(b.N*c.runs)/b.Elapsed().Seconds(), "runs/s")
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "live-MB")
		})
	}
}
