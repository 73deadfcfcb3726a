package analysis

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// samePlace is the distance, in metres, within which a scene's own point serves for a new one.
const samePlace = 1e-12

var notInName = regexp.MustCompile(`[^\pL\pN_]+`)

// addition is text to paste at the end of a scene.
type addition struct {
	scene *scenes.Scene
	parts strings.Builder
	// points holds the lines of the new points, by body.
	points map[string]string
	names  []string
}

func newAddition(scene *scenes.Scene) *addition {
	return &addition{scene: scene, points: map[string]string{}}
}

// name returns a name that is not yet in use.
func (a *addition) name(stem string) string {
	stem = strings.Trim(notInName.ReplaceAllString(stem, "_"), "_")
	name := stem
	for n := 2; strings.Contains(a.scene.Text, name) || slices.Contains(a.names, name); n++ {
		name = stem + strconv.Itoa(n)
	}
	a.names = append(a.names, name)
	return name
}

// point returns what a joint calls a place on a body, and adds a point there if the scene has none.
func (a *addition) point(at engine.Anchor, stem string) string {
	body := a.scene.Model.Bodies()[at.Body].Name
	if r3.Norm(at.Point) < samePlace {
		return body
	}
	for _, def := range a.scene.Model.Bodies() {
		for _, point := range def.Points {
			if def.Name == body && r3.Norm(r3.Sub(point.At, at.Point)) < samePlace && !notInName.MatchString(point.Name) {
				return body + "." + point.Name
			}
		}
	}
	name := a.name(stem)
	a.points[body] += fmt.Sprintf("%s = %s\n", tomlKey(name), millimetres(at.Point))
	return body + "." + name
}

func (a *addition) String() string {
	var text strings.Builder
	for _, body := range slices.Sorted(maps.Keys(a.points)) {
		key := tomlKey(body)
		if notInName.MatchString(body) {
			key = strconv.Quote(body)
		}
		fmt.Fprintf(&text, "\n[on.%s.points]\n%s", key, a.points[body])
	}
	return text.String() + a.parts.String()
}

func direction(v r3.Vec) string {
	return fmt.Sprintf("[%s, %s, %s]", digits(v.X), digits(v.Y), digits(v.Z))
}
