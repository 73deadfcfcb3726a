package released

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A change of rounding moves the solver's steps, and so moves a result by about the solver's own error.
const (
	relativeTolerance = 1e-7
	// residueTolerance is for measures that are zero but for that error, such as a drift in energy. It is in SI.
	residueTolerance = 1e-8
	// residue is the size under which a measure is taken for one of those.
	residue = 1e-7
)

// An outcome is what a release promises of a command's JSON.
type outcome struct {
	Status   int                 `json:"status"`
	Measures map[string]*float64 `json:"measures,omitempty"`
	Checks   map[string]bool     `json:"checks,omitempty"`
	// Channels gives the names of the channels in each unit, with spaces between.
	Channels map[string]string `json:"channels,omitempty"`
	// Keys gives the keys that hold each type, with spaces between, as in "bodies[].mass" under "number".
	Keys map[string]string `json:"keys,omitempty"`
}

func outcomeOf(t *testing.T, status int, output []byte) outcome {
	t.Helper()
	var printed struct {
		Measures map[string]*float64
		Checks   map[string]bool
		Channels map[string]string
	}
	var whole map[string]any
	for _, into := range []any{&printed, &whole} {
		if err := json.Unmarshal(output, into); err != nil {
			t.Fatalf("exit status %d, and no JSON: %v", status, err)
		}
	}
	for _, heldByValue := range []string{"measures", "checks", "channels"} {
		if whole[heldByValue] != nil {
			whole[heldByValue] = map[string]any{}
		}
	}
	types := map[string]string{}
	for key, value := range whole {
		noteTypes(types, key, value)
	}
	return outcome{status, printed.Measures, printed.Checks, grouped(printed.Channels), grouped(types)}
}

func noteTypes(types map[string]string, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		types[path] = "object"
		for key, entry := range value {
			noteTypes(types, path+"."+key, entry)
		}
	case []any:
		types[path] = "array"
		for _, item := range value {
			noteTypes(types, path+"[]", item)
		}
	case float64, nil: // null stands where there is no number
		types[path] = "number"
	default:
		types[path] = reflect.TypeOf(value).Name()
	}
}

// grouped lists the names that share each value, which keeps the records short.
func grouped(values map[string]string) map[string]string {
	groups := map[string]string{}
	for _, name := range sortedKeys(values) {
		groups[values[name]] = strings.TrimSpace(groups[values[name]] + " " + name)
	}
	return groups
}

func agree(got, want *float64) bool {
	if got == nil || want == nil {
		return got == want
	}
	tolerance := relativeTolerance * math.Abs(*want)
	if math.Abs(*want) < residue {
		tolerance = residueTolerance
	}
	return math.Abs(*got-*want) <= tolerance
}

// departures lists what an outcome has lost or changed since the release. It may have more channels and keys.
func departures(got, want outcome) []string {
	var found []string
	note := func(format string, args ...any) { found = append(found, fmt.Sprintf(format, args...)) }
	if got.Status != want.Status {
		note("the exit status is %d, and was %d", got.Status, want.Status)
	}
	for _, name := range sortedKeys(want.Measures) {
		if value, kept := got.Measures[name]; !kept || !agree(value, want.Measures[name]) {
			note("the measure %s is %s, and was %s", name, shown(value), shown(want.Measures[name]))
		}
	}
	for _, name := range sortedKeys(want.Checks) {
		if holds, kept := got.Checks[name]; !kept || holds != want.Checks[name] {
			note("the check %s is no longer %t", name, want.Checks[name])
		}
	}
	lost := func(what string, got, want map[string]string) {
		for _, group := range sortedKeys(want) {
			kept := strings.Fields(got[group])
			for name := range strings.FieldsSeq(want[group]) {
				if !slices.Contains(kept, name) {
					note("the %s %s (%s) is gone", what, name, group)
				}
			}
		}
	}
	lost("channel", got.Channels, want.Channels)
	lost("JSON key", got.Keys, want.Keys)
	return found
}

func shown(value *float64) string {
	if value == nil {
		return "missing"
	}
	return fmt.Sprint(*value)
}

func TestComparisonTellsChangesFromRoundingAndAdditions(t *testing.T) {
	const printed = `{"measures": {"swing": 2.0, "drift": 1e-12}, "checks": {"holds": true}, "channels": {"pin.fx": "N"}, "events": [{"time": 1}]}`
	for _, c := range []struct{ from, to, want string }{
		{"2.0", "2.000001", "measure swing"},
		{"2.0", "null", "measure swing"},
		{"1e-12", "1e-7", "measure drift"},
		{"true", "false", "check holds"},
		{"pin.fx", "pin.force", "channel pin.fx"},
		{`"N"`, `"kN"`, "channel pin.fx"},
		{"time", "t", "key events[].time"},
		{`"time": 1`, `"time": "1"`, "key events[].time"},
		{"2.0", "2.00000001", ""},
		{`"N"`, `"N", "pin.fy": "N"`, ""},
		{`"time": 1`, `"time": 1, "part": "pin"`, ""},
	} {
		got := departures(outcomeOf(t, 0, []byte(strings.Replace(printed, c.from, c.to, 1))), outcomeOf(t, 0, []byte(printed)))
		if (got == nil) != (c.want == "") || !strings.Contains(strings.Join(got, "\n"), c.want) {
			t.Errorf("%s in place of %s gives %q, want %q", c.to, c.from, got, c.want)
		}
	}
}
