package analysis

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/scenes"
)

// CentreOfMass is the [ShakeOptions.About] for moments about the centre of mass of all moving bodies.
const CentreOfMass = "com"

// placeOf returns where in the world "body.point" is, or the origin of "body".
func placeOf(scene *scenes.Scene, name string) (func(*engine.State) r3.Vec, error) {
	var known []string
	for i, def := range scene.Model.Bodies() {
		var points []engine.Point
		if !def.Inner {
			points = append(points, engine.Point{Name: def.Name})
		}
		for _, point := range def.Points {
			points = append(points, engine.Point{Name: def.Name + "." + point.Name, At: point.At})
		}
		for _, point := range points {
			if known = append(known, point.Name); point.Name == name {
				return func(s *engine.State) r3.Vec { return s.Pose(engine.Body(i)).Point(point.At) }, nil
			}
		}
	}
	return nil, fmt.Errorf("%s: no point or body is named %q; choose from: %s", nameOf(scene), name, shortList(known))
}

// momentCentre returns the place that moments are taken about.
func momentCentre(scene *scenes.Scene, about string) (func(*engine.State) r3.Vec, error) {
	switch about {
	case "":
		return func(*engine.State) r3.Vec { return r3.Vec{} }, nil
	case CentreOfMass:
		return (*engine.State).CentreOfMass, nil
	}
	return placeOf(scene, about)
}

// momentAbout moves a load's moment from the origin to a place.
func momentAbout(load engine.Load, place r3.Vec) r3.Vec {
	return r3.Sub(load.Moment, r3.Cross(place, load.Force))
}
