package movie

import "image"

// A GIF is compressed by LZW, which gives one code to each string of pixels that it has met before. So a
// pixel that has a choice of index should take one that lengthens the present string. An unchanged pixel
// may be itself or transparent, and one on a moving edge may be any colour near its own.

// dictionary follows the strings that compress/lzw will find.
type dictionary struct {
	longer  [codes][paletteSize]uint16
	present uint16
	last    uint16
}

const (
	codes = 1 << 12
	// endCode follows the codes of single pixels, and that which clears the dictionary.
	endCode = paletteSize + 1
	// noString stands before the first pixel.
	noString = endCode
)

func (d *dictionary) lengthens(index uint8) bool { return d.longer[d.present][index] != 0 }

func (d *dictionary) add(index uint8) {
	if d.lengthens(index) {
		d.present = d.longer[d.present][index]
		return
	}
	if d.present != noString {
		if d.last++; d.last == codes-1 {
			*d = dictionary{last: endCode}
		} else {
			d.longer[d.present][index] = d.last
		}
	}
	d.present = uint16(index)
}

// patch returns the part of the next frame within an area, and notes what the screen then shows.
func (m *Movie) patch(area image.Rectangle) *image.Paletted {
	patch, at := image.NewPaletted(area, m.palette.colours), 0
	strings := &dictionary{present: noString, last: endCode}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := y * m.Config.Width
		for i := row + area.Min.X; i < row+area.Max.X; i++ {
			index := m.choose(i, strings)
			if strings.add(index); index != transparent {
				m.shown[i] = index
			}
			patch.Pix[at] = index
			at++
		}
	}
	return patch
}

func (m *Movie) choose(i int, strings *dictionary) uint8 {
	wanted, shown := m.next[i], m.shown[i]
	// What stands still is always exact, or straight lines would be left speckled.
	moving := m.before[i] != wanted && m.before[i] != transparent
	edge := i > 0 && i+1 < len(m.next) && m.next[i-1] != wanted && m.next[i+1] != wanted
	if shown == wanted {
		if !strings.lengthens(transparent) && strings.lengthens(shown) {
			return shown
		}
		return transparent
	}
	if moving && edge && !strings.lengthens(wanted) {
		for _, near := range m.palette.near[wanted] {
			if strings.lengthens(near) {
				return near
			}
		}
	}
	return wanted
}
