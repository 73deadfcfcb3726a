package spelling

import "testing"

func TestNearest(t *testing.T) {
	known := []string{"mass", "com", "inertia", "restitution", "A", "R2"}
	for name, want := range map[string]string{
		"inertai": "inertia", "Mass": "mass", "mas": "mass", "cmo": "com", "rest": "restitution", "a": "A", "R3": "R2", "B": "", "colour": "", "": "",
	} {
		if got := Nearest(name, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestAdviceListsAFewChoices(t *testing.T) {
	if got := Advice("zzz", []string{"a", "b", "c"}, "define it"); got != "use a, b or c" {
		t.Error(got)
	}
	if got := Advice("zzz", nil, "define it"); got != "define it" {
		t.Error(got)
	}
}
