package scenes

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
	"github.com/pinion-mbd/pinion/internal/input/dxf"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var update = flag.Bool("update", false, "rewrite the generated tables of docs/scenes*.md, and the schema")

func holdTo(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(path); strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		t.Errorf("%s is out of date: run go test ./scenes -run Reference -update", path)
	}
}

func referencePages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join("..", "docs", "scenes*.md"))
	pages := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return pages
}

func wholeReference(t *testing.T) string {
	t.Helper()
	return strings.Join(slices.Collect(maps.Values(referencePages(t))), "\n")
}

// A section is one table of keys in the reference.
type section struct {
	heading, about string
	keys           []key
	// shared lists keys that it has too, but that are described elsewhere.
	shared []key
}

func sections() map[string]section {
	withoutKinds := func(keys []key) []key {
		return slices.DeleteFunc(slices.Clone(keys), func(k key) bool { return kindNamed[k.name] != nil })
	}
	all := map[string]section{
		"scene": {keys: withoutKinds(sceneForm.keys)}, "common": {keys: commonKeys}, "placing": {keys: placingKeys},
		"param": {keys: paramForm.keys}, "measure": {keys: measureForm.keys}, "view": {keys: viewForm.keys}, "bearing": {keys: bearingForm.keys},
		"turning": {about: "Of a freedom that turns", keys: turnKeys}, "sliding": {about: "Of a freedom that slides", keys: slideKeys},
		"section": {about: "Each of its `sections` is round, or a rectangle, or given by its area", keys: sectionForm.keys},
		"hole":    {about: "Each of its `holes` is round, or has an outline of its own", keys: holeForm.keys},
	}
	for _, shape := range shapeForm.variants {
		all[shape.name] = section{"#### " + shape.name, shape.keys[0].about, shape.keys[1:], slices.Concat(placingKeys, substanceKeys)}
	}
	for _, k := range kinds {
		s := section{"### " + k.name, k.about, k.form.keys, commonKeys}
		switch {
		case k == bodyKind:
			s.heading, s.about = "", ""
		case k == beamKind:
			s.about += ". It also takes a body's `points`, `shapes`, `material`, `density`, `young`, `poisson`, `colour`, `near` and `start`"
			s.shared = slices.Concat(commonKeys, geometryKeys, substanceKeys, placeKeys)
		case k == repeatKind:
			s.heading, s.keys = "## repeat", k.form.keys[:len(repeatKeys)]
		case k.read == nil:
			s.heading = "## " + k.name
		case len(k.freedoms) == 1:
			s.about, s.shared = s.about+". It also takes the [keys of a freedom](#keys-of-a-freedom)", slices.Concat(commonKeys, turnKeys)
		}
		all[k.name] = s
	}
	return all
}

func (s section) String() string {
	text := ""
	if s.heading != "" {
		text = s.heading + "\n\n"
	}
	if s.about != "" {
		text += s.about + ".\n\n"
	}
	text += "| Key | Value | Default | Meaning |\n|---|---|---|---|\n"
	for _, k := range s.keys {
		if !slices.ContainsFunc(s.shared, func(shared key) bool { return shared.name == k.name }) {
			text += keyRows("", k)
		}
	}
	return text
}

func keyRows(prefix string, k key) string {
	value, fallback := k.form.about, ""
	switch {
	case k.unit == "" || k.unit == varies:
	case dimensionOf(k.unit).IsAngular():
		value += ", with a unit such as " + dimensionOf(k.unit).Examples()
	default:
		value += ", in `" + k.unit + "`"
	}
	if k.required {
		fallback = "required"
	} else if k.fallback != "" {
		fallback = "`" + k.fallback + "`"
	}
	rows := fmt.Sprintf("| `%s%s` | %s | %s | %s |\n", prefix, k.name, value, fallback, k.about)
	for _, inner := range k.form.keys {
		if k.form.name == "" && k.form != viewForm {
			rows += keyRows(prefix+k.name+".", inner)
		}
	}
	return rows
}

func unitTable() string {
	groups := map[string][]string{}
	for _, symbol := range units.Symbols() {
		si := units.Must(symbol).Dimension.String()
		groups[si] = append(groups[si], symbol)
	}
	text := "| SI unit | Spellings, smallest first |\n|---|---|\n"
	for _, si := range slices.SortedFunc(maps.Keys(groups), func(a, b string) int { return cmp.Compare(strings.ToLower(a), strings.ToLower(b)) }) {
		slices.SortStableFunc(groups[si], func(a, b string) int { return cmp.Compare(units.Must(a).Scale, units.Must(b).Scale) })
		text += fmt.Sprintf("| `%s` | `%s` |\n", cmp.Or(si, "1"), strings.Join(groups[si], "` `"))
	}
	return text
}

func materialList() string {
	text := "| Material | Density, kg/m³ | `young`, GPa | `poisson` |\n|---|---|---|---|\n"
	for _, name := range bodies.Materials() {
		density, _ := bodies.Density(name)
		constants := " | "
		if e := bodies.ElasticityOf(name); e.Young > 0 {
			constants = fmt.Sprintf("%g | %g", e.Young/1e9, e.Poisson)
		}
		text += fmt.Sprintf("| `%s` | %g | %s |\n", name, density, constants)
	}
	return text
}

func limitTable() string {
	text := "| What | Limit |\n|---|---|\n"
	for _, row := range []struct {
		what  string
		limit int
	}{
		{"A scene file, in MB", maxFileBytes >> 20}, {"A CSV file, in MB", csvfile.MaxBytes >> 20}, {"A DXF file, in MB", maxDrawingBytes >> 20},
		{"Files that one scene reads", maxFiles}, {"Their size together, in MB", maxTotalBytes >> 20},
		{"Values in one file", tomltree.MaxValues}, {"Values in the scene, with every copy counted", maxValues},
		{"Bodies, with every copy counted", maxBodies}, {"Parts, copies, parameters and measures", maxParts}, {"Includes and repeats inside each other", maxNesting},
		{"Keys of one file, each written out with the keys and braces around it, in MB", tomltree.MaxPathBytes >> 20},
		{"Lists and tables inside each other", tomltree.MaxDepth}, {"A name, in bytes", maxNameBytes},
		{"An expression, in bytes", expr.MaxLength}, {"Brackets inside each other", expr.MaxDepth},
		{"Operations in an expression, with its signals written out", expr.MaxOperations}, {"Terms in all expressions, with every copy counted", expr.MaxTerms},
		{"Definitions that each wait for one further down", maxChain}, {"Runs that measures inside measures need", expr.MaxPasses},
		{"Rows of a table's file", maxTablePoints}, {"The degree of a polynomial", maxDegree}, {"Points of a DXF file", dxf.MaxPoints},
		{"Samples in a run, and steps that `max_step` asks for", maxSamples},
	} {
		text += fmt.Sprintf("| %s | %d |\n", row.what, row.limit)
	}
	return text
}

var generated = regexp.MustCompile(`(?s)<!-- (keys: [a-z ]+|units|materials|limits) -->\n.*?<!-- end -->`)

func TestReferenceHasEveryKey(t *testing.T) {
	unseen := sections()
	for path, page := range referencePages(t) {
		holdTo(t, path, generated.ReplaceAllStringFunc(page, func(block string) string {
			marker := generated.FindStringSubmatch(block)[1]
			var tables []string
			if names, isKeys := strings.CutPrefix(marker, "keys: "); isKeys {
				for _, name := range strings.Fields(names) {
					tables = append(tables, unseen[name].String())
					delete(unseen, name)
				}
			} else {
				tables = []string{map[string]string{"units": unitTable(), "materials": materialList(), "limits": limitTable()}[marker]}
			}
			return "<!-- " + marker + " -->\n" + strings.Join(tables, "\n") + "\n<!-- end -->"
		}))
	}
	for name := range unseen {
		t.Errorf("the reference has no <!-- keys: %s -->", name)
	}
}

func TestReferenceHasEveryFunction(t *testing.T) {
	reference := wholeReference(t)
	for _, name := range expr.Functions() {
		if !strings.Contains(reference, " `"+name+"(") {
			t.Errorf("the reference leaves out %s()", name)
		}
	}
}

var channelTable = regexp.MustCompile(`<!-- channels: (.*) -->\n.*\n.*\n((?:\|.*\n)+)`)

// A documented channel is a row's entry, which may stand for several parts.
type documented struct {
	parts, units []string
	name         string
	solved, used bool
}

func documentedChannels(reference string) []*documented {
	var all []*documented
	for _, table := range channelTable.FindAllStringSubmatch(reference, -1) {
		for row := range strings.Lines(table[2]) {
			cells := strings.Split(row, "|")
			for _, name := range strings.Fields(strings.NewReplacer("`", "", "†", "").Replace(cells[1])) {
				all = append(all, &documented{
					parts: strings.Fields(table[1]), units: strings.Split(strings.TrimSpace(cells[2]), " or "), name: name, solved: strings.Contains(cells[1], "†"),
				})
			}
		}
	}
	return all
}

func TestReferenceHasEveryChannel(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("testdata", "every-kind.toml"))
	if err != nil {
		t.Fatal(err)
	}
	scene, rows := build(t, string(text)), documentedChannels(wholeReference(t))
	for _, k := range kinds {
		if k.read != nil && scene.loader.partNamed[k.name] == nil {
			t.Errorf("every-kind.toml has no %s", k.name)
		}
	}
	for _, channel := range scene.Model.Channels() {
		part, _, _ := strings.Cut(channel.Name, ".")
		i := slices.IndexFunc(rows, func(d *documented) bool {
			return slices.Contains(d.parts, part) && strings.HasSuffix("."+channel.Name, "."+d.name)
		})
		if i < 0 || !slices.Contains(rows[i].units, channel.Unit) || rows[i].solved != channel.Solved {
			t.Errorf("the reference leaves out or misstates %s, in %q, † %v", channel.Name, channel.Unit, channel.Solved)
			continue
		}
		rows[i].used = true
	}
	for _, row := range rows {
		if !row.used {
			t.Errorf("the reference gives %v a channel %s that none of them has", row.parts, row.name)
		}
	}
}

func TestReferenceSchema(t *testing.T) {
	holdTo(t, filepath.Join("..", "docs", "scene.schema.json"), string(Schema()))
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema()))
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource("scene.json", document) != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("scene.json")
	accepts := func(text string) error {
		var tables map[string]any
		if err := toml.Unmarshal([]byte(text), &tables); err != nil {
			t.Fatal(err)
		}
		asJSON, _ := json.Marshal(tables)
		instance, _ := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
		return schema.Validate(instance)
	}
	for _, scene := range Builtins() {
		if err := accepts(strings.ReplaceAll(scene.Text, "inf]", "1]")); err != nil {
			t.Errorf("%s: %v", scene.Name, err)
		}
	}
	for _, text := range []string{
		"[body.a]\ninertai = 1", "[revolute.j]\naxis = [0, 1]", "gravity = [1]", "[repeat.r]\ncount = 2\n[repeat.r.body.b]\nmass = true",
		"[body.a]\nshapes.s = { type = \"disc\", size = [1, 1, 1] }", "[table.f]\nmethod = \"cubic\"",
	} {
		if accepts(text) == nil {
			t.Errorf("the schema accepts %q", text)
		}
	}
}
