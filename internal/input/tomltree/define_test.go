package tomltree

import (
	"strings"
	"testing"
)

func TestNothingIsDefinedTwice(t *testing.T) {
	for text, want := range map[string]Mistake{
		"[body.b]\npoints.A = [0, 0]\n[body.b.points]": {3, `"points" is already defined by the dotted key on line 2: move`},
		"run.duration = 1\n[run]":                      {2, `"run" is already defined by the dotted key on line 1`},
		"[body.b.points]\n[body]\nb.points.A = [0, 0]": {3, "heading on line 1: move this key under that heading, without the b.points. before it"},
		"[a]\n[b]\n[a]":               {3, `"a" is already given on line 1`},
		"[a.b]\n[a]\n[a]":             {3, `"a" is already given on line 2`},
		"a.b = 1\na = 2":              {2, `"a" is already given on line 1`},
		"a = { x = 1 }\na.y = 2":      {2, `"a" is already given on line 1`},
		"a = { x = 1 }\n[a.y]":        {2, `"a" is already given on line 1`},
		"a = [1]\na.b = 2":            {2, `"a" is already given on line 1`},
		"a = { b.c = 1,\nb = 2 }":     {2, `"b" is already given on line 1`},
		"a = [{ b = 1,\n\n'b' = 2 }]": {3, `"b" is already given on line 1`},
	} {
		_, got := Parse(text)
		if len(got) != 1 || got[0].Line != want.Line || !strings.Contains(got[0].Message, want.Message) {
			t.Errorf("%q gives %v, want %v", text, got, want)
		}
	}
}

func TestTablesMayBeAddedTo(t *testing.T) {
	for _, text := range []string{
		"[a.b.x]\n[a.b.y]\n[a.b]", "[a]\nb.x = 1\nb.y = 2", "[a]\nb.x = 1\n[a.b.y]", "[a.b.x]\n[a]\nb.y = 1", "a = { b.x = 1, b.y = 2 }",
	} {
		root, mistakes := Parse(text)
		if table := root.Get("a").Get("b"); mistakes != nil || table.Get("x") == nil || table.Get("y") == nil {
			t.Errorf("%q gives %v", text, mistakes)
		}
	}
}

// The keys that end a long table must not be taken for the tables of the same names that follow.
func TestALongTableKeepsItsKeysToItself(t *testing.T) {
	for count := range 2 * batchSize {
		root, mistakes := Parse("[long]\n" + numberedKeys(count, "\n") + "a.b.c = 1\n[a]\nb = 2")
		if mistakes != nil || root.Get("long").Get("a").Get("b").Get("c").Number != 1 || root.Get("a").Get("b").Number != 2 {
			t.Errorf("after %d keys: %v", count, mistakes)
		}
	}
}
