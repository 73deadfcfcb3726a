package scenes

import (
	"slices"
	"sync"

	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// A form describes what may be written for a key. The forms are the one description of the language: files are
// checked against them, readers take units and defaults from them, and they give the JSON Schema and the reference.
type form struct {
	// name is set for a form that is described once and used in several places.
	name string
	// about says what to write, and example shows it.
	about, example string
	kinds          tomltree.Kind

	// For a string.
	choices []string
	// For a list. A most of 0 sets no limit.
	item        *form
	least, most int
	// For a table: fixed keys, or keys that depend on the key "type", or entries with names of the writer's choosing.
	keys     []key
	variants []*form
	entry    *form
	naming   naming
}

// naming says which names the entries of a table may have.
type naming int

const (
	plainNames naming = iota
	// expressionNames stand alone in expressions.
	expressionNames
	// referenceNames name what is defined elsewhere.
	referenceNames
)

// A key is an entry of a table with fixed keys.
type key struct {
	name string
	form *form
	// unit is the SI unit of its numbers: "" for plain numbers, or varies.
	unit     string
	bound    bound
	required bool
	// fallback is the default, written as in a scene. The reader works with it.
	fallback string
	about    string

	fallbackNode *node
}

// varies is the unit of a key whose reader works it out.
const varies = "?"

type bound int

const (
	anySign bound = iota
	notNegative
	positive
	// fraction runs from 0 to 1.
	fraction
)

const scalarKinds = tomltree.Number | tomltree.String

var (
	valueForm      = &form{name: "value", about: "a number", example: `0.5 or "20 mm"`, kinds: scalarKinds}
	expressionForm = &form{name: "expression", about: "an expression", example: `"2 * speed"`, kinds: scalarKinds}
	conditionForm  = &form{about: "a condition", example: `"i > 1"`, kinds: scalarKinds | tomltree.Bool}
	textForm       = &form{about: "text", example: `"text in quotes"`, kinds: tomltree.String}
	nameForm       = &form{about: "a name", example: `"crank"`, kinds: tomltree.String}
	flagForm       = &form{about: "true or false", kinds: tomltree.Bool}
	vectorForm     = listOf(valueForm, 2, 3, "a vector", "[x, y] or [x, y, z]").named("vector")
	pairForm       = listOf(valueForm, 2, 2, "two numbers", "[first, second]").named("pair")
	numbersForm    = listOf(valueForm, 1, 0, "a list of numbers", "[a, b, c]")
	pointsForm     = listOf(pairForm, 2, 0, "a list of pairs", "[[x, y], [x, y]]")
	namesForm      = listOf(nameForm, 0, 0, "a list of names", `["a", "b"]`)
	endsForm       = listOf(nameForm, 2, 2, "two names", `["ground.O", "crank.A"]`)
	placeForm      = vectorForm.or(tomltree.String, "a vector or a point's name")
)

func listOf(item *form, least, most int, about, example string) *form {
	return &form{about: about, example: example, kinds: tomltree.Array, item: item, least: least, most: most}
}

func choiceOf(choices ...string) *form {
	quoted := make([]string, len(choices))
	for i, choice := range choices {
		quoted[i] = `"` + choice + `"`
	}
	return &form{about: spelling.List(quoted), kinds: tomltree.String, choices: choices}
}

func tableOf(groups ...[]key) *form {
	f := &form{about: "a table", kinds: tomltree.Table, keys: slices.Concat(groups...)}
	for i := range f.keys {
		if k := &f.keys[i]; k.fallback != "" {
			parsed, _ := tomltree.Parse("fallback = " + k.fallback)
			k.fallbackNode = parsed.Get("fallback")
		}
	}
	return f
}

func entriesOf(entry *form, naming naming, about, example string) *form {
	return &form{about: about, example: example, kinds: tomltree.Table, entry: entry, naming: naming}
}

func (f *form) named(name string) *form {
	f.name = name
	return f
}

// or returns a form that also takes other kinds of value.
func (f *form) or(kinds tomltree.Kind, about string) *form {
	wider := *f
	wider.name, wider.kinds, wider.about = "", f.kinds|kinds, about
	return &wider
}

func (f *form) find(name string) *key {
	for i := range f.keys {
		if f.keys[i].name == name {
			return &f.keys[i]
		}
	}
	return nil
}

func (f *form) names() []string {
	names := make([]string, len(f.keys))
	for i, k := range f.keys {
		names[i] = k.name
	}
	return names
}

func (f *form) advice() string {
	switch {
	case f.example != "":
		return f.about + ", such as " + f.example
	case f.keys != nil:
		return f.about + " with keys among " + spelling.List(f.names())
	}
	return f.about
}

// describe says what to write for the key, in a message.
func (k *key) describe() string {
	if k.unit == "" || k.unit == varies {
		return k.form.advice()
	}
	dimension := dimensionOf(k.unit)
	if k.form == valueForm || k.form == expressionForm {
		return dimension.Describe() + ", with a unit such as " + dimension.Examples()
	}
	return k.form.advice() + ", with units such as " + dimension.Examples()
}

// dimensions spares parsing the same few units for every number of a scene.
var dimensions sync.Map

func dimensionOf(unit string) units.Dimension {
	if known, found := dimensions.Load(unit); found {
		return known.(units.Dimension)
	}
	dimension := units.Must(unit).Dimension
	dimensions.Store(unit, dimension)
	return dimension
}
