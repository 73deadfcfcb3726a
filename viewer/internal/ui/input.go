package ui

import (
	"slices"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

// Input is what the user did since the frame before.
type Input struct {
	// Width and Height are the window's, and Mouse is in the same units.
	Width, Height float64
	Mouse         draw.Point
	// Pressed tells that the left button has just gone down, and Down that it is held. Panning tells
	// that another button is.
	Pressed, Down, Panning bool
	// Wheel counts the notches turned away from the user.
	Wheel float64
	Keys  []Key
	Typed []rune
	// Elapsed is the real time since the frame before, in seconds.
	Elapsed float64
}

// Key is a key that types no character.
type Key int

// The keys that the viewer uses.
const (
	KeyLeft Key = iota
	KeyRight
	KeyUp
	KeyDown
	KeyHome
	KeyEnd
	KeyEnter
	KeyEscape
	KeyBackspace
)

func (in *Input) has(key Key) bool { return slices.Contains(in.Keys, key) }
