package tomltree

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

const sample = `title = "x" # a [comment], with "marks"
[body.manivela_é]
points = { Ö = [0, 1_000], B = ["a, b", 0x10] }
shapes.web.type = 'bar'
list = [
  [1,2],
  [3, 4e-1],
]
[body]
note = """two
lines"""
ok = true
`

func TestKeepsOrderAndLines(t *testing.T) {
	root, mistakes := Parse(sample)
	if mistakes != nil {
		t.Fatal(mistakes)
	}
	body := root.Get("body").Get("manivela_é")
	got := fmt.Sprint(body.Line, body.Items[1].Key, body.Get("points").Get("Ö").Items[1].Number, body.Get("points").Get("B").Items[1].Number,
		body.Get("shapes").Get("web").Get("type").Line, body.Get("list").Items[1].Line, root.Get("body").Get("ok").Line)
	if want := "2shapes1000 16 4 7 12"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNamesTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"mass = 1,5":                            "decimal comma: write 1.5",
		"at = { x = 1,5 }":                      "decimal comma",
		"com = [0,5, 0]":                        "decimal comma: write 0.5",
		"mass = 5 kg":                           `quotes: write "5 kg"`,
		"mass = 5kg # heavy":                    `quotes: write "5kg"`,
		"com = [0, 125 mm]":                     `quotes: write "125 mm"`,
		"p = { A = [throw, 0] }":                `quotes: write "throw"`,
		"angle = 90°":                           `quotes: write "90°"`,
		"mass = “5 kg”":                         "typographic quotes",
		"mass = .5":                             "0.5",
		`file = "C:\data\x.csv"`:                "backslash",
		"```toml":                               "Markdown",
		"// note":                               "starts with #",
		"mass = nan":                            "finite",
		"mass = 1e999":                          "finite",
		"mass = 0xffffffffffffffffff":           "finite",
		"mass = 99999999999999999999 kg":        "goes in quotes",
		`file = "C:\users\x.csv"`:               "backslash",
		"\x01mass = 1":                          "invisible character",
		"# \x7f":                                "invisible character",
		`a = [{ "" = 1 }]`:                      "empty key",
		"a" + strings.Repeat(".1", 50) + " = 1": "limit of 40",
		"first = 2":                             "already given on line 1",
		"[first.x]":                             "already given on line 1",
		"[[body]]":                              "double brackets",
		`name = "open`:                          "not valid TOML",
		"a = " + strings.Repeat("[", 1000):      "limit",
	} {
		_, mistakes := Parse("first = 1\n" + text + "\n")
		if len(mistakes) != 1 || mistakes[0].Line != 2 || !strings.Contains(mistakes[0].Message, want) {
			t.Errorf("%.30s gives %v, want %q on line 2", text, mistakes, want)
		}
	}
}

func TestCarriesOnAfterAMistake(t *testing.T) {
	_, mistakes := Parse("[a]\nx = 1 m\ny = 2\n[b\nx = 1\n[c]\nz = [\n 1,\n 2 3,\n]\nw = 1,5")
	var lines []int
	for _, mistake := range mistakes {
		lines = append(lines, mistake.Line)
	}
	if !reflect.DeepEqual(lines, []int{2, 4, 9, 11}) {
		t.Error(mistakes)
	}
}

func TestElementsOfListsKeepTheirLines(t *testing.T) {
	root, mistakes := Parse("a = [ # ] one\n { x = 1 },\n { 'y.z' = \"\"\"\n]\"\"\", \"\\u0078\" = [\n true,\n 2] },\n]\nb = 1")
	if mistakes != nil {
		t.Fatal(mistakes)
	}
	first, second := root.Get("a").Items[0], root.Get("a").Items[1]
	list := second.Get("x")
	got := []int{first.Get("x").Line, second.Get("y.z").Line, list.Line, list.Items[0].Line, list.Items[1].Line, root.Get("b").Line}
	if want := []int{2, 3, 4, 5, 6, 8}; !reflect.DeepEqual(got, want) {
		t.Errorf("got lines %v, want %v", got, want)
	}
}

func TestNumbersKeepTheirValueAndSpelling(t *testing.T) {
	for text, want := range map[string]float64{
		"1_000": 1000, "0b11": 3, "+1e-3": 0.001, "-inf": math.Inf(-1), "-0": math.Copysign(0, -1), "-100_000_000_000_000_000_000": -1e20,
	} {
		root, mistakes := Parse("a = [" + text + " , " + text + "] # note")
		if mistakes != nil {
			t.Fatal(mistakes)
		}
		if got := root.Get("a").Items[1]; got.Kind != Number || got.Text != text || math.Float64bits(got.Number) != math.Float64bits(want) {
			t.Errorf("%s gives %+v", text, got)
		}
	}
}

func TestTightCommasAloneAreNoMistake(t *testing.T) {
	if _, mistakes := Parse("a = [1,2,3]\nb = [[1,2], [3,4]]\nc = [0.5,2, 3]\nd = [1,0, 0]\ne = {x=1,y=2, z=3}"); mistakes != nil {
		t.Error(mistakes)
	}
}

func plain(n *Node) any {
	switch n.Kind {
	case Table:
		table := map[string]any{}
		for _, item := range n.Items {
			table[item.Key] = plain(item)
		}
		return table
	case Array:
		list := []any{}
		for _, item := range n.Items {
			list = append(list, plain(item))
		}
		return list
	case Number:
		return n.Number
	default:
		return n.Text
	}
}

func agree(ours, theirs any) bool {
	switch theirs := theirs.(type) {
	case map[string]any:
		table, ok := ours.(map[string]any)
		for key, value := range theirs {
			ok = ok && agree(table[key], value)
		}
		return ok && len(table) == len(theirs)
	case []any:
		list, ok := ours.([]any)
		ok = ok && len(list) == len(theirs)
		for i, value := range theirs {
			ok = ok && agree(list[i], value)
		}
		return ok
	case int64:
		return ours == float64(theirs)
	case float64, string:
		return ours == theirs
	}
	return true
}

// FuzzParse holds that a text reads alike in batches and, by the library, as a whole.
func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add(strings.NewReplacer("é", "e", "Ö", "O").Replace(sample))
	f.Fuzz(func(t *testing.T, text string) {
		root, mistakes := Parse(text)
		for _, mistake := range mistakes {
			if mistake.Line < 1 || mistake.Line > 1+strings.Count(text, "\n") {
				t.Fatalf("%+v is outside the text", mistake)
			}
		}
		theirs := map[string]any{}
		if len(mistakes) == 0 && toml.Unmarshal([]byte(text), &theirs) == nil && !agree(plain(root), theirs) {
			t.Fatalf("read %v, want %v", plain(root), theirs)
		}
	})
}
