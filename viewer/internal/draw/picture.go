package draw

// Picture is a whole image in two layers. Back ends paint Still again only when it has changed, so it
// takes whatever lies underneath and seldom moves.
type Picture struct {
	Width, Height float64
	Still, Moving List
}

// Reset empties the picture to plain paper of the given size.
func (p *Picture) Reset(width, height float64) {
	p.Width, p.Height = width, height
	p.Still.Reset(p.Bounds())
	p.Moving.Reset(p.Bounds())
	p.Still.Rect(Filled(Paper), p.Bounds())
}

// Bounds returns the rectangle of the whole picture.
func (p *Picture) Bounds() Rect { return Box(0, 0, p.Width, p.Height) }

// ClipTo bounds what is added to either layer from now on.
func (p *Picture) ClipTo(r Rect) { p.Still.Clip, p.Moving.Clip = r, r }
