package cli

import (
	"cmp"
	"fmt"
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

// worstCopies keeps, of the copies of each repeated part, the one with the greatest size. It returns them in their
// first order, with a label for each.
func worstCopies[T any](all []T, name func(T) string, size func(T) float64) (kept []T, labels []string) {
	places, counts := map[string]int{}, []int{}
	for _, item := range all {
		family := copyIndex.ReplaceAllString(name(item), "[]")
		i, seen := places[family]
		if !seen {
			i = len(kept)
			places[family], kept, counts = i, append(kept, item), append(counts, 0)
		}
		if counts[i]++; size(item) > size(kept[i])*(1+1e-4) {
			kept[i] = item
		}
	}
	for i, item := range kept {
		if labels = append(labels, name(item)); counts[i] > 1 {
			labels[i] += fmt.Sprintf(" (worst of %d)", counts[i])
		}
	}
	return kept, labels
}

func describePeaks(p *page, result *analysis.Result) {
	size := func(peak analysis.PeakLoad) float64 { return max(peak.Radial, peak.Axial) }
	peaks := slices.DeleteFunc(slices.Clone(result.Peaks), func(peak analysis.PeakLoad) bool { return !(size(peak) > 1e-9) })
	slices.SortStableFunc(peaks, func(a, b analysis.PeakLoad) int { return cmp.Compare(float32(size(b)), float32(size(a))) })
	peaks, labels := worstCopies(peaks, func(peak analysis.PeakLoad) string { return peak.Name }, size)
	var rows [][]string
	for i, peak := range peaks[:min(len(peaks), shownRows)] {
		rows = append(rows, []string{labels[i], marked(peak.Radial, size(peak), "N", peak.Doubt), seconds(peak.Time),
			marked(peak.Axial, size(peak), "N", peak.Doubt), peak.Doubt.String()})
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

// marked prints a load, in brackets if it is in doubt.
func marked(value, size float64, unit string, doubt analysis.Doubt) string {
	if doubt != (analysis.Doubt{}) {
		return "(" + beside(value, size, unit) + ")"
	}
	return beside(value, size, unit)
}
