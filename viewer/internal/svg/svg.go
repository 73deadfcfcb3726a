// Package svg writes a picture as a Scalable Vector Graphics file.
package svg

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"

	"github.com/pinion-mbd/pinion/viewer/internal/draw"
)

type document struct {
	bytes.Buffer
	clips map[draw.Rect]int
	clip  int // of the open group; 0 before the first
}

// Write writes the picture, with a title for screen readers.
func Write(w io.Writer, p *draw.Picture, title string) error {
	d := &document{clips: map[draw.Rect]int{}}
	fmt.Fprintf(d, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`font-family="Liberation Sans,Arial,Helvetica,sans-serif" fill-rule="evenodd" stroke-linejoin="bevel" stroke-linecap="square">`,
		p.Width, p.Height)
	d.WriteString("\n<title>")
	d.escaped(title)
	d.WriteString("</title>\n<g>\n")
	for _, list := range []*draw.List{&p.Still, &p.Moving} {
		for i := range list.Items {
			item := &list.Items[i]
			d.clipTo(item.Clip)
			if item.Text != "" {
				d.text(item)
			} else {
				d.path(list, item)
			}
		}
	}
	d.WriteString("</g>\n</svg>\n")
	_, err := d.WriteTo(w)
	return err
}

func (d *document) escaped(text string) {
	_ = xml.EscapeText(d, []byte(text)) // writing to a buffer cannot fail
}

func (d *document) clipTo(r draw.Rect) {
	id, known := d.clips[r]
	if known && id == d.clip {
		return
	}
	d.WriteString("</g>\n")
	if !known {
		id = len(d.clips) + 1
		d.clips[r] = id
		fmt.Fprintf(d, `<clipPath id="clip%d"><rect x="%.1f" y="%.1f" width="%.1f" height="%.1f"/></clipPath>`,
			id, r.Left, r.Top, r.Width(), r.Height())
	}
	d.clip = id
	fmt.Fprintf(d, "<g clip-path=\"url(#clip%d)\">\n", id)
}

func (d *document) paint(property string, c draw.Colour) {
	if c.A == 0 {
		fmt.Fprintf(d, ` %s="none"`, property)
		return
	}
	fmt.Fprintf(d, ` %s="#%02x%02x%02x"`, property, c.R, c.G, c.B)
	if c.A < 0xff {
		fmt.Fprintf(d, ` %s-opacity="%.2f"`, property, float64(c.A)/0xff)
	}
}

func (d *document) text(item *draw.Item) {
	fmt.Fprintf(d, `<text x="%.1f" y="%.1f" font-size="%g" xml:space="preserve"`, item.At.X, item.At.Y, item.Font.Size)
	if item.Font.Bold {
		d.WriteString(` font-weight="bold"`)
	}
	d.paint("fill", item.Fill)
	d.WriteByte('>')
	d.escaped(item.Text)
	d.WriteString("</text>\n")
}

func (d *document) path(list *draw.List, item *draw.Item) {
	d.WriteString(`<path d="`)
	for path := range list.Paths(item) {
		command := 'M'
		for _, p := range path {
			fmt.Fprintf(d, "%c%.2f,%.2f", command, p.X, p.Y)
			command = ' '
		}
		if item.Closed {
			d.WriteByte('Z')
		}
	}
	d.WriteByte('"')
	d.paint("fill", item.Fill)
	if item.Line.A > 0 {
		d.paint("stroke", item.Line)
		fmt.Fprintf(d, ` stroke-width="%.3g"`, item.Width)
	}
	d.WriteString("/>\n")
}
