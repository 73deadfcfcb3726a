package units

import (
	"math"
	"testing"
)

func TestQuantitiesAsTyped(t *testing.T) {
	// The inch-pound figures are those of NIST Special Publication 811, to its seven digits.
	for _, c := range []struct {
		text string
		want float64
		si   string
	}{
		{"5mm", 0.005, "m"}, {"3 µm", 3e-6, "m"}, {"3 μm", 3e-6, "m"}, {"2 in", 0.0508, "m"}, {"1 mi", 1609.344, "m"},
		{"90°", math.Pi / 2, "rad"}, {"90º", math.Pi / 2, "rad"}, {"1 rev", 2 * math.Pi, "rad"},
		{"60 RPM", 2 * math.Pi, "rad/s"}, {"60 r/min", 2 * math.Pi, "rad/s"}, {"60 rev/min", 2 * math.Pi, "rad/s"}, {"180 °/s", math.Pi, "rad/s"},
		{"60 1/min", 1, "Hz"}, {"60 min⁻¹", 1, "Hz"}, {"2 s^-1", 2, "Hz"},
		{"4 N·m", 4, "N*m"}, {"4 Nm", 4, "N*m"}, {"4 N m", 4, "N*m"}, {"4 N.m", 4, "N*m"}, {"4 N-m", 4, "N*m"}, {"4 N * m", 4, "N*m"},
		{"1 ft*lbf", 1.355818, "N*m"}, {"1 lb-ft", 1.355818, "N*m"}, {"1 in-lb", 0.1129848, "N*m"},
		{"2 kg m²", 2, "kg*m^2"}, {"2 kg*m2", 2, "kg*m^2"}, {"2 kgm²", 2, "kg*m^2"}, {"2 g·cm²", 2e-7, "kg*m^2"}, {"1 lb*in^2", 2.926397e-4, "kg*m^2"},
		{"1 lbf", 4.448222, "N"}, {"1 slug", 14.59390, "kg"}, {"1 oz", 0.02834952, "kg"}, {"1 psi", 6894.757, "Pa"}, {"1 hp", 745.6999, "W"},
		{"1 lbf/in", 175.1268, "N/m"}, {"36 km/h", 10, "m/s"}, {"1 mph", 0.44704, "m/s"}, {"9.81 m/s²", 9.81, "m/s^2"}, {"7.8 g/cm3", 7800, "kg/m^3"},
		{"20 degC", 293.15, "K"}, {"-40 °F", 233.15, "K"}, {"212 degF", 373.15, "K"},
		{"460 J/(kg*degC)", 460, "J/(kg*K)"}, {"460 J/kg/K", 460, "J/(kg*K)"}, {"1 degC/min", 1.0 / 60, "K/s"},
		{"1 N*m/deg", 180 / math.Pi, "N*m/rad"}, {"3 kJ", 3000, "J"}, {"2 W*s", 2, "J"}, {"3 V*s/rad", 3, "N*m/A"}, {"2 mH/Ω", 0.002, "s"}, {"2 kV*mA", 2, "W"}, {"5 %", 0.05, ""}, {"1 N/m^1.5", 1, "kg/m^0.5/s^2"},
	} {
		got, unit, err := ParseQuantity(c.text)
		if err != nil || math.Abs(got/c.want-1) > 3e-7 || unit.Dimension.String() != c.si {
			t.Errorf("%s = %v %s (%v), want %v %s", c.text, got, unit.Dimension, err, c.want, c.si)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, text := range []string{"furlong", "J/kg K", "N*", "m^", "km^999", "(m", "1/", "m^0.123", "t"} {
		if unit, err := Parse(text); err == nil {
			t.Errorf("%q was read as %+v", text, unit)
		}
	}
}

func TestScanStopsWhereTheUnitEnds(t *testing.T) {
	for text, want := range map[string]string{
		"N*m * m": "N*m", "N *m": "N", "m/R": "m", "m/s*t": "m/s", "N*min(a, b)": "N", "mm*s.position": "mm",
		"s and x": "s", "m^n": "m", "m^2 + 1": "m^2", "mass": "", "m_1": "", "N*(a + b)": "N", "N*(m + b)": "N", "1/x": "", "N - m": "N",
	} {
		if _, size, err := Scan(text); err != nil || text[:size] != want {
			t.Errorf("in %q the unit is %q (%v), want %q", text, text[:size], err, want)
		}
	}
}

func TestFormat(t *testing.T) {
	for _, c := range []struct {
		value    float64
		si, want string
	}{
		{10 * math.Pi, "rad/s", "300 rpm"}, {math.Pi, "rad", "180 deg"}, {0.0123, "m", "12.3 mm"}, {100, "m", "100 m"},
		{2310.04, "N", "2.31 kN"}, {10880, "J", "10.88 kJ"}, {10880, "N*m", "10880 N*m"}, {0.00419, "kg", "4.19 g"},
		{0.085358411, "", "0.085358"}, {1234567, "N/m", "1234600 N/m"}, {2e-9, "N", "2e-9 N"}, {math.NaN(), "s", "none"}, {293.15, "degC", "20 degC"},
	} {
		if got := Format(c.value, c.si); got != c.want {
			t.Errorf("Format(%v, %q) = %q, want %q", c.value, c.si, got, c.want)
		}
	}
}

// FuzzParse holds that the SI name of any unit reads back as the same dimension, at a scale of 1.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"N*m", "J/(kg*K)", "kg m²", "1/min", "m^(-1.5)", "lb-ft/deg", "°C"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		unit, err := Parse(text)
		if err != nil {
			return
		}
		back, err := Parse(unit.Dimension.String())
		if err != nil || back.Scale != 1 || !back.Dimension.Matches(unit.Dimension) || !(unit.Scale > 0) {
			t.Fatalf("%q is %v of %q, which reads back as %+v (%v)", text, unit.Scale, unit.Dimension, back, err)
		}
	})
}
