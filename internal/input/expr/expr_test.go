package expr

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
)

// testScope holds a few parameters and a channel x, in metres, that reads whatever the test sets.
type testScope struct {
	x        float64
	values   map[string]*Value
	tables   map[string]*Table
	warnings []string
}

func newScope() *testScope {
	s := &testScope{tables: map[string]*Table{}}
	x, _ := Channel(engine.Channel{Name: "x", Unit: "m", Read: func(*engine.State) float64 { return s.x }}, false)
	s.values = map[string]*Value{"x": x, "m": Quantity(3, units.Must("kg")), "speed": Quantity(60, units.Must("rpm")), "ângulo": Quantity(90, units.Must("deg"))}
	return s
}

func (s *testScope) Lookup(name string) (*Value, error) {
	if v := s.values[name]; v != nil {
		return v, nil
	}
	return nil, fmt.Errorf("no name %s", name)
}

func (s *testScope) Table(name string) (*Table, error) {
	if table := s.tables[name]; table != nil {
		return table, nil
	}
	return nil, fmt.Errorf("no table %s", name)
}

func (s *testScope) Copies(string) ([]Scope, error) { return []Scope{s, s, s}, nil }
func (s *testScope) Warn(message string)            { s.warnings = append(s.warnings, message) }

func (s *testScope) check(text string) (*Value, error) {
	syntax, err := Parse(text)
	if err != nil {
		return nil, err
	}
	v, err := new(Checker).Check(syntax, s)
	if err != nil {
		return nil, err
	}
	return v, v.Finite()
}

func (s *testScope) must(t testing.TB, text string) *Value {
	t.Helper()
	v, err := s.check(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return v
}

func TestConstants(t *testing.T) {
	for _, c := range []struct {
		text string
		want float64
		unit string
	}{
		{"1 + 2 * 3", 7, ""}, {"-2^2", -4, ""}, {"2^3^2", 512, ""}, {"2^-1", 0.5, ""}, {"8 / 4 / 2", 1, ""}, {"8 - 4 - 2", 2, ""}, {"2**3", 8, ""},
		{"2 m", 2, "m"}, {"2 * m", 6, "kg"}, {"2*m", 6, "kg"}, {"2 N*m", 2, "N*m"}, {"2 m/s^2 * m", 6, "N"}, {"6 s / 2 s", 3, ""}, {"(2 m)^2", 4, "m^2"}, {"2 m^2", 2, "m^2"},
		{"2 * pi / speed", 1, "s"}, {"2 * pi * 1 Hz", 2 * math.Pi, "rad/s"}, {"speed * 1 s / (2 * pi)", 1, ""}, {"speed * 2 m / 1 m/s", 4 * math.Pi, ""},
		{"sqrt(300 N/m / m)", 10, "1/s"}, {"1 kW / 10 rad/s", 100, "N*m"}, {"2 kW * 1 s", 2000, "J"}, {"0 + 5 mm", 0.005, "m"}, {"0 * m + 1 s", 1, "s"},
		{"sin(ângulo)", 1, ""}, {"atan2(1 mm, -1 mm)", 0.75 * math.Pi, "rad"}, {"hypot(3 m, 4 m)", 5, "m"}, {"log(exp(2))", 2, ""}, {"log10(1000)", 3, ""},
		{"mod(-30 deg, 1 rev)", 11 * math.Pi / 6, "rad"}, {"floor(-1.5)", -2, ""}, {"ceil(1.2)", 2, ""}, {"round(2.5)", 3, ""}, {"sign(-2 m)", -1, ""}, {"abs(-2 m)", 2, "m"},
		{"min(3 m, 1 m, 2 m)", 1, "m"}, {"max(0, 2 N)", 2, "N"}, {"clamp(5, 1, 2)", 2, ""}, {"if(m > 2 kg, 1 s, 0)", 1, "s"}, {"if(1 < 0, missing, 2)", 2, ""}, {"if(0, 1/0, 2)", 2, ""},
		{"not 1 < 2 or 2 <= 2 and 3 != 3", 0, ""}, {"near(1 m, 1001 mm, 2 mm)", 1, ""}, {"sum(copies, m)", 9, "kg"},
		{"−2 × 3 N·m", -6, "N*m"}, {"m² / 1 kg", 9, "kg"}, {"1\u00a0mm", 0.001, "m"}, {"1_000", 1000, ""}, {".5e1mm", 0.005, "m"},
		{"-10 degC", 263.15, "K"}, {"30 °C - 20 °C", 10, "K"}, {"20 degC + 5 K", 298.15, "K"},
	} {
		v := newScope().must(t, c.text)
		if got, isConstant := v.Constant(); !isConstant || math.Abs(got-c.want) > 1e-12*math.Abs(c.want) || v.Dimension().String() != c.unit {
			t.Errorf("%s = %v %s, want %v %s", c.text, got, v.Dimension(), c.want, c.unit)
		}
	}
}

func TestMistakesNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "1 +": "ends too soon", "(1": `add ")"`, "1,5 mm": "1,5 has a decimal comma", "2 * (1,5 mm)": "decimal comma", "sin(0,5)": "decimal comma",
		"1 000 N": "space inside", "5 kgs": `"kg"`, "2 pi": "2 * pi", "20 C": "degC", "(1 + 2) mm": "must follow a number", "1 < 2 < 3": "chained", "1e999": "too large",
		"1 m + 1 s": `"1 m" is a length but "1 s" is a time`, "x > 1": "plain number", "sin(1 m)": "an angle is needed", "exp(1 s)": "plain number", "2^x": "plain number",
		"(1 m)^0.3": "cannot be raised", "floor(x)": "plain number", "1/0": "finite", "x / 0": "finite", "sqrt(-1)": "finite", "clamp(x, 2 m, 1 m)": "low end",
		"sin(50 Hz * t)": "cycles", "speed > 50 Hz": "cycles", "speed + 3000 1/min": "cycles",
		"20 degC + 5 degC": "in K", "300 K / 1 degC": "in K", "m * 30 degF": "in K", "near(300 K, 27 degC, 1 degC)": "in K", "30 degC - 20 degC < 5 degC": "in K", "near(1, 1, 2 %)": "absolute",
		"x == 1 m": "lasts no time", "if(x, 1, 2)": "not a condition", "when(x)": "not a condition", "at(x, t)": "no one time", "at(x, 1 m)": "a time is needed",
		"during(max(x), 0, 1 s)": "goes inside", "during(x, 2 s, 1 s)": "before it starts", "atan2(1)": "atan2(y, x)", "a[0.5].b": "whole number",
		strings.Repeat("(", 200): "limit", strings.Repeat("-", 200) + "1": "limit", strings.Repeat("1+", MaxLength): "limit",
		strings.Repeat("sum(c, ", 20) + "1" + strings.Repeat(")", 20): "limit",
	} {
		if _, err := newScope().check(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q gives %v, want %q", text, err, want)
		}
	}
}

func TestWarnsOfDegreesTakenAsRadians(t *testing.T) {
	s := newScope()
	s.must(t, "cos(30) + sin(1) + sin(30 deg) + sin(10 * pi)")
	if len(s.warnings) != 1 || !strings.Contains(s.warnings[0], "cos(30)") {
		t.Error(s.warnings)
	}
}

func TestDoublingIsRefused(t *testing.T) {
	s := newScope()
	for range 30 {
		doubled, err := s.check("x + x")
		if err != nil {
			return
		}
		s.values["x"] = doubled
	}
	t.Error("an expression of a billion operations was accepted")
}

func TestReductionsGetPasses(t *testing.T) {
	s := newScope()
	s.values["arrival"] = s.must(t, "when(x > 2 m)")
	var outputs Outputs
	result, err := outputs.Measure(s.must(t, "max(during(x - mean(x), arrival, 9 s)) + at(x, arrival)"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, r := range outputs.Reductions() {
		got = append(got, fmt.Sprint(r.Text[:4], r.Pass, r.From != nil, r.At != nil))
	}
	if want := "mean0 false false;when0 false false;max(1 true false;at(x1 false true"; strings.Join(got, ";") != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	s.x = 10
	known, all := []float64{4, 3, 100, 20}, outputs.Reductions()
	if got := fmt.Sprint(all[2].Of(nil, known), all[2].From(known), all[2].To(known), all[3].At(known), result.Value(known), result.Uses); got != "6 3 9 3 120 [0 1 2 3]" {
		t.Error(got)
	}
}

func TestMarginsAgreeWithConditions(t *testing.T) {
	s := newScope()
	for _, text := range []string{
		"x > 1 m", "x >= 1 m", "not x > 1 m", "not x >= 1 m", "x > 0 and x < 2 m", "x <= 0 or not x < 2 m", "near(x, 1 m, 1 m)", "floor(x / 1 m) == 1", "not not x < 0",
	} {
		var outputs Outputs
		v := s.must(t, text)
		holds, margin := outputs.compile(v), outputs.margin(v)
		for s.x = -1; s.x <= 3; s.x += 0.5 {
			if (holds(nil, nil) == 1) != (margin(nil, nil) >= 0) {
				t.Errorf("%s at %v is %v, with the margin %v", text, s.x, holds(nil, nil), margin(nil, nil))
			}
		}
	}
}

func TestChecksOnMissingValues(t *testing.T) {
	s := newScope()
	s.values["arrival"] = s.must(t, "when(x > 2 m)")
	for text, want := range map[string]bool{
		"arrival < 1 s": false, "not arrival < 1 s": false, "exists(arrival)": false, "not exists(arrival)": true,
		"not exists(arrival) or arrival < 1 s": true, "max(arrival, 2 s) > 0": false, "if(arrival < 1 s, 1, 2) > 0": false,
	} {
		verdict, err := new(Outputs).Check(s.must(t, text))
		if err != nil || verdict.Margin([]float64{math.NaN()}) >= 0 != want {
			t.Errorf("%s should be %v (%v)", text, want, err)
		}
	}
}

func TestExplain(t *testing.T) {
	for text, want := range map[string]string{
		"max(x) > 2 mm":             "5 mm against 2 mm",
		"near(max(x), 4 mm, 0.1 m)": "5 mm against 4 mm, a difference of 1 mm",
	} {
		verdict, _ := new(Outputs).Check(newScope().must(t, text))
		if got := verdict.Explain([]float64{0.005}); got != want {
			t.Errorf("%s is explained as %q, want %q", text, got, want)
		}
	}
}

// FuzzCheck holds that any text is refused or compiles, and that folding does not change a value.
func FuzzCheck(f *testing.F) {
	for _, seed := range []string{
		"2 N*m * sin(x / 1 m)", "if(x > 0 and not m < 1 kg, sqrt(x), 0)", "max(during(x, when(x > 0), 2 s)) < 1 ft", "a[1 + 2].b", "mod(x, 3 mm) - clamp(x, 0, 1 m)", "-5 °C",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s := newScope()
		s.x = 0.7
		v, err := s.check(text)
		if err != nil {
			return
		}
		var outputs Outputs
		if v.Measurable() == nil {
			verdict, err := outputs.Check(v)
			if known := make([]float64, len(outputs.Reductions())); err == nil && verdict.Explain(known) == "" {
				t.Fatalf("%q has no explanation", text)
			}
		}
		if v.Allowed(InLoad) != nil || v.has(usesTime) {
			return
		}
		NewInputs(engine.NewBuilder()).Func("part", v)
		live := outputs.Func(v)(nil)
		s.values["x"] = Quantity(s.x, units.Must("m"))
		if folded, err := s.check(text); err == nil && folded.number != live && !math.IsNaN(live) {
			t.Fatalf("%q is %v, but folds to %v", text, live, folded.number)
		}
	})
}
