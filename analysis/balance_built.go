package analysis

import (
	"context"
	"errors"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/bodies"
	"github.com/pinion-mbd/pinion/constraints"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// BalanceBuilt is [Balance] for a model built in Go. A model cannot be changed, so build is called with no parts,
// and then with the weights of each trial and of the proof. It must give them to [engine.Builder.Add] after its bodies.
// On a beam, a weight is carried by the nearest station: list its plane among the Seats. The result has no TOML.
func BalanceBuilt(ctx context.Context, build func(weights ...engine.Part) (*scenes.Scene, error), sites []Site, options ShakeOptions) (*Balancing, error) {
	if build == nil {
		return nil, errors.New("there is nothing to balance; give a function that builds the scene")
	}
	scene, err := build()
	if err != nil {
		return nil, err
	}
	m := &machine{scene: scene, withWeights: func(seats []seat, found []Weight) (*scenes.Scene, string, error) {
		weights := weightParts(scene.Model, seats, found)
		weighted, err := build(weights...)
		if err == nil {
			err = weighted.Validate()
		}
		if err == nil && len(weighted.Model.Bodies()) != len(scene.Model.Bodies())+len(weights) {
			err = errors.New("the second model is not the first with the weights; give the parts that build is handed to Builder.Add")
		}
		return weighted, "", err
	}}
	return balance(ctx, []*machine{m}, sites, BalanceOptions{ShakeOptions: options})
}

// weightParts returns the weights as parts, under names that the model does not use yet.
func weightParts(model *engine.Model, seats []seat, weights []Weight) []engine.Part {
	taken := map[string]bool{}
	for _, channel := range model.Channels() {
		taken[channel.Part] = true
	}
	var parts []engine.Part
	for i, w := range weights {
		if w.Mass == 0 {
			continue
		}
		name := w.Body + "_weight"
		for n := 2; taken[name] || taken[name+"_mount"]; n++ {
			name = w.Body + "_weight" + strconv.Itoa(n)
		}
		taken[name] = true
		parts = append(parts, weightPart{name, seats[i], w})
	}
	return parts
}

// weightPart is a point mass welded to the body of a seat.
type weightPart struct {
	name   string
	seat   seat
	weight Weight
}

// Attach implements [engine.Part].
func (p weightPart) Attach(b *engine.Builder) {
	if b.Body(p.seat.body).Name != p.seat.name {
		b.Reject(p.name, "", "%s is not where it was in the first model; add the same bodies in the same order, and then the weights", p.seat.name)
		return
	}
	size := slugSize(p.weight.Mass)
	slug := bodies.Placed{
		Name: "slug", Shape: bodies.Disc{Radius: size, Thickness: size},
		Frame: bodies.Pose{Origin: p.weight.At, Rotation: bodies.Facing(p.seat.axis)},
	}
	body := b.AddBody(engine.BodyDef{Name: p.name, Mass: bodies.Mass{Mass: p.weight.Mass, Centre: p.weight.At}, Shapes: []bodies.Placed{slug}})
	var at r3.Vec
	if p.seat.onBeam {
		at = p.seat.centre
	}
	constraints.Weld{Name: p.name + "_mount", First: b.Carrying(engine.Anchor{Body: p.seat.body, Point: at}), Second: engine.Anchor{Body: body, Point: at}}.Attach(b)
}
