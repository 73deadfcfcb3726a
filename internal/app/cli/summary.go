package cli

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// shownRows keeps the lists of a summary short.
const shownRows = 8

// outcomeJSON is what a run says of its scene.
type outcomeJSON struct {
	Measures object[number] `json:"measures"`
	Checks   object[bool]   `json:"checks"`
	Warnings []string       `json:"warnings"`
	Events   []eventJSON    `json:"events"`
	Stats    statsJSON      `json:"stats"`
}

type runJSON struct {
	outcomeJSON
	// Stopped is there only for a run that did not finish.
	Stopped *stopJSON `json:"stopped,omitempty"`
}

type eventJSON struct {
	Time number `json:"time"`
	Part string `json:"part"`
	Kind string `json:"kind"`
}

type statsJSON struct {
	Freedoms     int    `json:"freedoms"`
	Steps        int    `json:"steps"`
	Events       int    `json:"events"`
	SolveSeconds number `json:"solve_seconds"`
}

type stopJSON struct {
	Time   number `json:"time"`
	Reason string `json:"reason"`
}

func newStopJSON(reached float64, err error) *stopJSON {
	switch statusOf(err) {
	case statusDone:
		return nil
	case statusInterrupted:
		return &stopJSON{Time: number(reached), Reason: "interrupted"}
	}
	return &stopJSON{Time: number(reached), Reason: err.Error()}
}

func newRunJSON(result *analysis.Result, err error) runJSON {
	return runJSON{outcomeJSON: newOutcomeJSON(result), Stopped: newStopJSON(result.Reached, err)}
}

func newOutcomeJSON(result *analysis.Result) outcomeJSON {
	out := outcomeJSON{
		Warnings: orEmpty(result.Warnings),
		Events:   each(result.Events, func(e engine.Event) eventJSON { return eventJSON{number(e.Time), e.Part, string(e.Kind)} }),
		Stats:    statsJSON{result.Stats.Freedoms, result.Stats.Steps, result.EventCount, number(result.Elapsed.Seconds())},
	}
	for _, measure := range result.Measures {
		out.Measures.add(measure.Name, number(measure.Value))
	}
	for _, check := range result.Checks {
		out.Checks.add(check.Name, check.Holds)
	}
	return out
}

func describeRun(p *page, scene *scenes.Scene, result *analysis.Result) {
	p.line("%s", scene.Title)
	span := seconds(scene.Duration)
	if !result.Whole {
		span = fmt.Sprintf("STOPPED at %s of %s,", seconds(result.Reached), span)
	}
	p.line("%s in %s; %s", span, counted(result.Stats.Steps, "step"), freedoms(result.Stats))
	describeOutcome(p, scene, result)
	describePeaks(p, result)
	events := each(result.Events[:min(len(result.Events), shownRows)], func(e engine.Event) []string {
		return []string{seconds(e.Time), e.Part, string(e.Kind)}
	})
	p.table("Events", nil, events)
	if more := result.EventCount - len(events); more > 0 {
		p.line("  and %d more, which --json lists", more)
	}
	p.list("Warnings", result.Warnings)
}

func freedoms(stats engine.Stats) string {
	if stats.Driven == 0 {
		return counted(stats.Freedoms, "freedom")
	}
	return fmt.Sprintf("%s, %d driven", counted(stats.Freedoms, "freedom"), stats.Driven)
}

func describeOutcome(p *page, scene *scenes.Scene, result *analysis.Result) {
	var measures [][]string
	for i, measure := range result.Measures {
		measures = append(measures, []string{measure.Name, measure.Text, scene.Measures[i].About})
	}
	p.table("Measures", nil, measures)
	p.table("Checks", nil, each(result.Checks, func(check analysis.Verdict) []string {
		switch {
		case !check.Known:
			return []string{"unknown", check.Name, "the run stopped first"}
		case !check.Holds:
			return []string{"FAILED", check.Name, check.Condition + ": " + check.Text}
		}
		return []string{"ok", check.Name, ""}
	}))
}

// copyIndex matches what sets the copies of a repeated part apart.
var copyIndex = regexp.MustCompile(`\[\d+\]`)

// worstCopies keeps, of each part that is repeated many times, the copy with the greatest size. It returns what is
// left in its first order, with a label for each.
func worstCopies[T any](all []T, name func(T) string, size func(T) float64) (kept []T, labels []string) {
	const few = 4
	family := func(item T) string { return copyIndex.ReplaceAllString(name(item), "[]") }
	counts, places := map[string]int{}, map[string]int{}
	for _, item := range all {
		counts[family(item)]++
	}
	for _, item := range all {
		if i, seen := places[family(item)]; !seen || counts[family(item)] <= few {
			places[family(item)], kept = len(kept), append(kept, item)
		} else if size(item) > size(kept[i])*(1+1e-4) {
			kept[i] = item
		}
	}
	return kept, each(kept, func(item T) string {
		if count := counts[family(item)]; count > few {
			return fmt.Sprintf("%s (largest of %d)", name(item), count)
		}
		return name(item)
	})
}

// largestLoad returns the greatest of the sizes that are finite, beside which others may be round-off.
func largestLoad(sizes []float64) float64 {
	return slices.Max(append(slices.DeleteFunc(sizes, func(size float64) bool { return !(size < math.Inf(1)) }), 1))
}

func describePeaks(p *page, result *analysis.Result) {
	size := func(peak analysis.PeakLoad) float64 { return max(peak.Radial, peak.Axial) }
	largest := largestLoad(each(result.Peaks, size))
	peaks := slices.DeleteFunc(slices.Clone(result.Peaks), func(peak analysis.PeakLoad) bool { return !(size(peak) > 1e-9*largest) })
	slices.SortStableFunc(peaks, func(a, b analysis.PeakLoad) int { return cmp.Compare(float32(size(b)), float32(size(a))) })
	peaks, labels := worstCopies(peaks, func(peak analysis.PeakLoad) string { return peak.Name }, size)
	var rows [][]string
	for i, peak := range peaks[:min(len(peaks), shownRows)] {
		rows = append(rows, []string{labels[i], marked(peak.Radial, largest, "N", peak.Doubt), peakTime(peak.Radial, largest, peak.Time),
			marked(peak.Axial, largest, "N", peak.Doubt), peak.Doubt.String()})
	}
	title := "Peak loads"
	if !result.Whole {
		title += " before the stop"
	}
	p.table(title, []string{"bearing", "radial", "at", "axial", ""}, rows)
	if more := len(peaks) - len(rows); more > 0 {
		p.line("  and %d smaller, which \"pinion loads\" lists", more)
	}
}

// peakTime prints when a peak comes, unless it is only round-off.
func peakTime(peak, size, time float64) string {
	if aboveRoundOff(peak, size) == 0 {
		return "-"
	}
	return seconds(time)
}

// marked prints a load, in brackets if it is in doubt.
func marked(value, size float64, unit string, doubt analysis.Doubt) string {
	switch {
	case math.IsInf(value, 0):
		return "unbounded"
	case math.IsNaN(value):
		return "-"
	case doubt != (analysis.Doubt{}):
		return "(" + beside(value, size, unit) + ")"
	}
	return beside(value, size, unit)
}
