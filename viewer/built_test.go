package viewer_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/forces"
	"github.com/pinion-mbd/pinion/scenes"
	"github.com/pinion-mbd/pinion/viewer"
)

// bob is the one body of bobScene.
var bob = engine.Anchor{Body: 1}

func bobScene(t *testing.T, shapes []bodies.Placed, parts ...engine.Part) *scenes.Scene {
	t.Helper()
	b := engine.NewBuilder()
	b.AddBody(engine.BodyDef{Name: "bob", Mass: bodies.Mass{Mass: 1, Centre: r3.Vec{X: 0.1}, Inertia: bodies.FlatInertia(1e-4)}, Shapes: shapes})
	b.Add(parts...)
	model, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &scenes.Scene{Model: model, Duration: 0.1}
}

func pictureOf(t *testing.T, scene *scenes.Scene) string {
	t.Helper()
	drawing, err := viewer.New(t.Context(), scene, viewer.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var picture bytes.Buffer
	if err := drawing.SVG(&picture, 0); err != nil {
		t.Fatal(err)
	}
	return picture.String()
}

// ownJoint is a joint from outside package constraints.
type ownJoint engine.JointDef

func (j ownJoint) Attach(b *engine.Builder) { b.AddJoint(engine.JointDef(j)) }

func TestAJointIsDrawnByItsFreedomsAndNotItsLabel(t *testing.T) {
	seen := map[string]bool{}
	for _, joint := range []engine.Part{
		constraints.Revolute{Name: "j", Second: bob}, constraints.Prismatic{Name: "j", Second: bob}, constraints.Slot{Name: "j", Second: bob},
		constraints.Planar{Name: "j", Second: bob}, constraints.Universal{Name: "j", Second: bob},
	} {
		scene := bobScene(t, nil, joint)
		want, relabelled := pictureOf(t, scene), ownJoint(scene.Model.Joints()[0])
		relabelled.Kind = "patent"
		if pictureOf(t, bobScene(t, nil, relabelled)) != want || seen[want] {
			t.Errorf("a %T is drawn by its label, or like another joint", joint)
		}
		seen[want] = true
	}
}

// mute attaches as a part does, and says nothing of itself.
type mute struct{ engine.Part }

type ownSpring struct {
	mute
	ends forces.Coil
}

func (s ownSpring) Coils() []forces.Coil { return []forces.Coil{s.ends} }

type ownBrake struct{ mute }

func (ownBrake) Describe() constraints.Description {
	return constraints.Description{Linings: []constraints.Lining{{Second: bob, Grip: constraints.Grip{Pressing: "brake.capacity", Locked: "brake.locked"}}}}
}

func TestAPartIsDrawnAsWhatItSaysItIs(t *testing.T) {
	pivot := constraints.Revolute{Name: "pivot", Second: bob}
	spring := forces.Spring{Name: "spring", First: engine.Anchor{Point: r3.Vec{Y: 0.2}}, Second: bob, Stiffness: 1}
	brake := constraints.Clutch{Name: "brake", Second: bob, Capacity: engine.Constant(1)}
	for _, pair := range [][2]engine.Part{
		{spring, ownSpring{mute{spring}, forces.Coil{First: spring.First, Second: bob}}}, {brake, ownBrake{mute{brake}}},
	} {
		want := pictureOf(t, bobScene(t, nil, pivot, pair[0]))
		if pictureOf(t, bobScene(t, nil, pivot, pair[1])) != want || pictureOf(t, bobScene(t, nil, pivot, mute{pair[0]})) == want {
			t.Errorf("a %T is not drawn as a %T, or neither is drawn", pair[1], pair[0])
		}
	}
}

func TestBareBuiltScenesAreDrawn(t *testing.T) {
	seized := bobScene(t, nil, constraints.Revolute{Name: "pivot", Second: bob},
		constraints.Clutch{Name: "brake", Second: bob, Capacity: func(s *engine.State) float64 { return 0.05 - s.Time() }})
	for _, scene := range []*scenes.Scene{bobScene(t, nil), seized} {
		drawing, err := viewer.New(t.Context(), scene, viewer.Options{Width: 320, Height: 200})
		if err != nil {
			t.Fatal(err)
		}
		if stops := drawing.Err() != nil; stops != (scene == seized) {
			t.Errorf("the run ends with %v", drawing.Err())
		}
		if err := drawing.GIF(t.Context(), io.Discard, viewer.Clip{Frames: 2}); err != nil {
			t.Error(err)
		}
	}
	named := bobScene(t, nil)
	if named.Name = "flying bob"; !strings.Contains(pictureOf(t, named), ">flying bob<") {
		t.Error("the name does not stand in for the title")
	}
}

func TestUnsoundBuiltScenesAreNotDrawn(t *testing.T) {
	lost := bobScene(t, nil)
	lost.View.Views = []string{"section:shaft"}
	for words, scene := range map[string]*scenes.Scene{
		"there is no scene":     nil,
		"has no model":          {Duration: 1},
		"the duration is 0 s":   {Model: lost.Model},
		"the scene has no view": lost,
		"has no Shape":          bobScene(t, []bodies.Placed{{}}),
		"has no Frame":          bobScene(t, []bodies.Placed{{Shape: bodies.Disc{Radius: 1, Thickness: 1}}}),
		"cannot be drawn":       bobScene(t, []bodies.Placed{{Shape: bodies.Plate{}, Frame: bodies.At(r3.Vec{})}}),
		"brake.capacity":        bobScene(t, nil, ownBrake{mute{constraints.Weld{Name: "weld", Second: bob}}}),
	} {
		if _, err := viewer.New(t.Context(), scene, viewer.Options{}); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want an error that says %q", err, words)
		}
	}
}
