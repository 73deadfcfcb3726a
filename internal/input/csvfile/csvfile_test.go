package csvfile

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/pinion-mbd/pinion/internal/tests/testtool"
)

// forms are all one table: speeds of 1200 and 2400.5 rpm, with torques of -0.25 and 18.125 N*m.
var forms = map[string]string{
	"plain":            "speed [rpm],torque [N*m]\n1200,-0.25\n2400.5,18.125\n",
	"semicolons":       "speed (rpm);torque (N*m)\n1200;-0,25\n2400,5;18,125",
	"tabs":             "Speed / rpm\tTORQUE / N*m\n1200\t-0,25\n2400,5\t18,125\n",
	"spaces":           "speed  torque\nrpm    N*m\n  1200   -0.25\n2400.5   18.125\n",
	"quoted commas":    "\"speed, rpm\",torque in N*m\n1200,\"-0,25\"\n\"2400,5\",\"18,125\"\n",
	"thousands":        "speed [rpm];torque [N*m]\n1.200;−0,25\n2.400,5;18,125\n",
	"spaced thousands": "speed [rpm];torque [N*m]\n1\u00a0200;-0,25\n2\u202f400,5;1,8125E+01\n",
	"title":            "Engine test, 2 May\n\nspeed,torque\n[rpm],[N*m]\n\n1200,-0.25\n,\n2400.5,18.125\n,\n",
	"padded title":     "2024;;\n;;\nspeed [rpm];torque [N*m];\n1200;-0.25;\n2400.5;18.125;\n",
	"logger preamble":  "Device,DL-7\nRate,100\nspeed,torque\nrpm,N*m\n1200,-0.25\n2400.5,18.125\n",
	"declared":         "sep=;\nspeed [rpm];torque [N*m]\n1200;-0,25\n2400,5;18,125\n",
	"comments":         "# made by a script, today\n# speed [rpm],torque [N*m]\n1200,-0.25\n# pause\n2400.5,18.125\n",
	"notes":            "note,torque [N*m],speed [rpm]\n\"cold; \"\"rough\"\"\",-0.25,1200\n,18.125,2400.5\n",
	"units in cells":   "speed,torque\n1200 rpm,-0.25 N*m\n2400.5rpm,18.125 N*m\n",
	"repeated header":  "speed [rpm],torque [N*m]\n1200,-0.25\nspeed [rpm],torque [N*m]\n2400.5,18.125\n",
	"two-line heading": "\"speed\n[rpm]\", \"torque\n[N*m]\"\n1200 , -0.25\n2400.5 , 18.125\n",
}

func column(t *Table, name string) ([]float64, string, error) {
	i, err := t.Find(name)
	if err != nil {
		return nil, "", err
	}
	values, err := t.Numbers(i)
	return values, t.Columns[i].Unit, err
}

func wantEngineCurve(t *testing.T, table *Table, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if values, unit, err := column(table, "speed"); !slices.Equal(values, []float64{1200, 2400.5}) || unit != "rpm" {
		t.Errorf("speed is %v %q (%v)", values, unit, err)
	}
	if values, unit, err := column(table, "torque"); !slices.Equal(values, []float64{-0.25, 18.125}) || unit != "N*m" {
		t.Errorf("torque is %v %q (%v)", values, unit, err)
	}
}

func TestEveryFormReadsAlike(t *testing.T) {
	for name, text := range forms {
		t.Run(name, func(t *testing.T) {
			table, err := Parse("f.csv", text)
			wantEngineCurve(t, table, err)
		})
	}
}

func TestExcelUnicodeText(t *testing.T) {
	data, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(forms["tabs"], "\n", "\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "f.txt")
	if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	table, err := Read(path)
	wantEngineCurve(t, table, err)
}

func TestUnitsInCapitals(t *testing.T) {
	table, err := Parse("f.csv", "TIME [S],LIFT [MM],LOAD [N]\n1,2,3\n")
	if err != nil || fmt.Sprint(table.Columns) != "[{TIME s} {LIFT mm} {LOAD N}]" {
		t.Errorf("got %v, %v", table, err)
	}
}

func TestNoHeaderAndMissingValues(t *testing.T) {
	table, err := Parse("f.csv", "A title\n1,\n2,5\n\n3,#N/A\n")
	if err != nil {
		t.Fatal(err)
	}
	values, err := table.Numbers(1)
	if got := fmt.Sprint(values, err, table.Line(2), table.HeaderLine); got != "[NaN 5 NaN] <nil> 5 0" {
		t.Errorf("got %s", got)
	}
}

func TestMistakesNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,5,2,5\n":                      "f.csv:2: the row has 4 cells",
		"a;b\n1,200;3\n2,400;4\n":             `f.csv:2: "1,200" in column "a" may have a decimal mark or a thousands separator`,
		"a;b\n1,5;3\n2.5;4\n":                 "f.csv:3: \"2.5\" in column \"a\" has another decimal mark than line 2",
		"a,b\n1O,3\n2,4\n3,5\n":               `f.csv:2: "1O" in column "a" is not a number`,
		"a,b\n1,3\n2,4\nTotal,7\n":            `f.csv:4: "Total"`,
		"a,b\n1 mm,3\n2 m,4\n":                "f.csv:3: \"2 m\" in column \"a\" is not in the unit of the rest",
		"a [mm],b\nm,s\n1,2\n":                "f.csv:2: column \"a\" is in mm by its name and in m by this row",
		"a,b\n1,\"3\n2,4\n3,5\n":              "f.csv:2: a quote",
		"a,b\n1e999,3\n":                      "too large",
		"a,b\n12:00:01,3\n":                   "seconds since the start",
		"a,a\n1,3\n":                          "both called",
		"x,y\n1,3\n":                          `f.csv:1: there is no column "a"; the columns are "x", "y"`,
		"1,3\n":                               "no header",
		"a,b\n":                               "no rows of numbers",
		strings.Repeat("1\n", MaxRows+1):      "more than 1000000 rows",
		strings.Repeat("1,", MaxColumns+1):    "more than 10000 columns",
		strings.Repeat(",,,,,,,1\n", 600_000): "more than 4000000 cells",
	} {
		table, err := Parse("f.csv", text)
		if err == nil {
			_, _, err = column(table, "a")
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", text, err, want)
		}
	}
}

func TestTextNeverBecomesAFormula(t *testing.T) {
	var out bytes.Buffer
	w := NewWriter(&out)
	for _, text := range []string{"=1+1", " @x", "-a", "a;=1", "a-b"} {
		w.Text(text)
	}
	w.Number(-1.5)
	w.Number(math.NaN())
	if w.EndRow() != nil || w.Flush() != nil || out.String() != "'=1+1,' @x,'-a,a;'=1,a-b,-1.5,\n" {
		t.Errorf("got %q", out.String())
	}
}

func TestWrittenNumbersReadBackExactly(t *testing.T) {
	testtool.Property(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64(), 1, 20).Draw(t, "values")
		var out bytes.Buffer
		w := NewWriter(&out)
		w.Heading("t", "s")
		w.Heading("-x", "m/s^2")
		for i, value := range values {
			_ = w.EndRow()
			w.Number(float64(i))
			w.Number(value)
		}
		_, _ = w.EndRow(), w.Flush()
		table, err := Parse("f.csv", out.String())
		if err != nil {
			t.Fatal(err)
		}
		if got, unit, err := column(table, "-x"); !slices.Equal(got, values) || unit != "m/s^2" {
			t.Fatalf("got %v %q (%v)", got, unit, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, text := range forms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		table, err := Parse("f.csv", text)
		if err != nil {
			return
		}
		for i := range table.Columns {
			values, err := table.Numbers(i)
			if err == nil && (len(values) != table.Len() || slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) })) {
				t.Errorf("column %d of %d rows is %v", i, table.Len(), values)
			}
		}
	})
}
