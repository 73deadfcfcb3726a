package viewer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/viewer/internal/stage"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

// Options says how a scene is drawn. Its zero value leaves everything to the scene.
type Options struct {
	// Width and Height are in pixels at a Scale of 1: 960 and 540 if they are 0.
	Width, Height int
	// Scale magnifies a PNG or a GIF, type and lines too. It is 1 if it is 0.
	Scale float64
	// Views names one or two, as in [scenes.View].
	Views []string
	// Overlays names some of "forces", "values", "names", "shaking", "centres", "paths", "contacts" and "stress".
	// Nil stands for all but "names" and "shaking", and an empty list for none.
	Overlays []string
	// Plots holds the channels of each chart. HidePlots leaves the charts out of the picture.
	Plots     [][]string
	HidePlots bool
	// Progress, if not nil, is told how much of a movie has been drawn, from 0 to 1.
	Progress func(done float64)
}

func (o Options) withDefaults() Options {
	o.Width, o.Height, o.Scale = cmp.Or(o.Width, 960), cmp.Or(o.Height, 540), cmp.Or(o.Scale, 1)
	if o.Progress == nil {
		o.Progress = func(float64) {}
	}
	return o
}

// check refuses a size that cannot be drawn, and returns the overlays.
func (o Options) check() (stage.Overlays, error) {
	const leastWidth, leastHeight, longest = 320, 200, 8192
	switch {
	case o.Width < leastWidth || o.Height < leastHeight:
		return 0, fmt.Errorf("a picture of %dx%d is too small to lay out; give at least %dx%d", o.Width, o.Height, leastWidth, leastHeight)
	case !(o.Scale >= 0.25 && o.Scale <= 8):
		return 0, fmt.Errorf("the scale is %g; give one from 0.25 to 8", o.Scale)
	case float64(max(o.Width, o.Height))*max(o.Scale, 1) > longest:
		return 0, fmt.Errorf("the picture would be more than the limit of %d pixels along a side; give a smaller size or scale", longest)
	case o.Overlays == nil:
		return stage.Usual, nil
	}
	var known []string
	for _, overlay := range stage.AllOverlays {
		known = append(known, overlay.Name)
	}
	var shown stage.Overlays
	for _, name := range o.Overlays {
		i := slices.Index(known, name)
		if i < 0 {
			return 0, fmt.Errorf("there is no overlay %q; choose from %s", name, strings.Join(known, ", "))
		}
		shown |= stage.AllOverlays[i].Bit
	}
	return shown, nil
}

func views(record *track.Record, names []string) ([]stage.View, error) {
	if len(names) == 0 {
		names = stage.Defaults(record)
	}
	if len(names) > 2 {
		return nil, fmt.Errorf("a picture holds one view or two, not %d", len(names))
	}
	all := make([]stage.View, len(names))
	for i, name := range names {
		if !stage.Exists(record.Rig, name) {
			return nil, fmt.Errorf("%s has no view %q; choose from %s", cmp.Or(record.Scene.Name, "the scene"), name, strings.Join(stage.Names(record.Rig), ", "))
		}
		all[i].Name = name
	}
	return all, nil
}
