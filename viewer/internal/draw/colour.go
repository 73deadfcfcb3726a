package draw

// Colour is red, green, blue and opacity, not premultiplied.
type Colour struct{ R, G, B, A uint8 }

// The colours of the drawing itself. The hues come from Okabe and Ito's set, which people with any
// common form of colour blindness can tell apart.
var (
	White  = RGB(0xffffff)
	Paper  = RGB(0xfbfaf7)
	Panel  = RGB(0xf0efea)
	Rule   = RGB(0xdcdad3)
	Faint  = RGB(0x9aa0a8)
	Muted  = RGB(0x5f6873)
	Ink    = RGB(0x252c36)
	Blue   = RGB(0x0072b2)
	Orange = RGB(0xe69f00)
	Green  = RGB(0x009e73)
	Sky    = RGB(0x56b4e9)
	Yellow = RGB(0xf0e442)
	Red    = RGB(0xc84a00)
	Pink   = RGB(0xcc79a7)
	Violet = RGB(0x7b3f94)
)

// RGB returns the opaque colour written as 0xrrggbb.
func RGB(hex uint32) Colour { return Colour{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff} }

// Faded returns c with its opacity multiplied by a factor from 0 to 1.
func (c Colour) Faded(factor float64) Colour {
	c.A = uint8(float64(c.A)*factor + 0.5)
	return c
}

// Mixed returns c moved a share of the way to other, with its own opacity.
func (c Colour) Mixed(other Colour, share float64) Colour {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a)) + 0.5) }
	return Colour{mix(c.R, other.R), mix(c.G, other.G), mix(c.B, other.B), c.A}
}
