package stress

import (
	"fmt"
	"strings"
)

// drop tumbles two to four boxes, discs and convex polygons into a bin, and pile five or six.
func drop(r dice) *draft { return tumble(r, r.count(2, 4)) }
func pile(r dice) *draft { return tumble(r, r.count(5, 6)) }

// stack drops level boxes a short way on to each other. At times they are all alike, and in line.
func stack(r dice) *draft {
	var pieces []piece
	var width, height, top, offset float64
	alike := r.chance(0.4)
	for k := range r.count(2, 5) {
		if k == 0 || !alike {
			width, height, offset = r.number(0.06, 0.12), r.number(0.02, 0.06), r.number(-0.015, 0.015)
		}
		top += r.sometimes(0.001, 0.02) + height
		pieces = append(pieces, piece{outline: rectangle(width, height, vec{}), at: vec{X: offset, Y: top - height/2}})
	}
	return bin(r, 0.6, pieces)
}

type piece struct {
	outline
	at    vec
	angle float64
}

func tumble(r dice, count int) *draft {
	const cell = 0.13
	columns, pieces := r.count(1, 1+count/4), make([]piece, count)
	for k := range pieces {
		at := vec{X: cell*(float64(k%columns)-float64(columns-1)/2) + r.number(-0.01, 0.01), Y: cell * (float64(k/columns) + 0.7)}
		pieces[k] = piece{convex(r, r.number(0.025, 0.05)), at, r.number(0, turn)}
	}
	return bin(r, float64(columns)*cell+r.number(0.05, 0.4), pieces)
}

func convex(r dice, size float64) (o outline) {
	switch r.IntN(3) {
	case 0:
		return disc(size, vec{})
	case 1:
		return rectangle(size*r.number(1, 1.7), size*r.number(0.6, 1.2), vec{})
	}
	corners := r.count(3, 7)
	for k := range corners {
		o.corners = append(o.corners, polar(size, turn*(float64(k)+r.number(-0.2, 0.2))/float64(corners)))
	}
	return o
}

// bin lets pieces fall between two walls, on to a floor and each other.
func bin(r dice, width float64, pieces []piece) *draft {
	type solid struct {
		body, shape string
		outline
	}
	d, mu, restitution := newDraft(2, down), r.number(0.1, 0.8), r.sometimes(0.05, 0.6)
	solids := []solid{
		{"ground", "floor", rectangle(4, 1, vec{Y: -0.5})},
		{"ground", "left", rectangle(1, 4, vec{X: -0.5 - width/2, Y: 2})},
		{"ground", "right", rectangle(1, 4, vec{X: 0.5 + width/2, Y: 2})},
	}
	for _, wall := range solids {
		d.shapes[wall.shape] = wall.outline.shape()
	}
	for k, p := range pieces {
		body := fmt.Sprint("b", k)
		d.body(body, nil, keys{"density": oneOf(r, 600, 1200, 2700, 7850), "shapes": keys{"s": p.shape()}, "start": keys{"at": p.at, "angle": rad(p.angle)}})
		for _, other := range solids {
			surface := other.body + "." + other.shape
			name := strings.TrimSuffix(strings.TrimPrefix(surface, "ground."), ".s") + "_" + body
			d.contact(name, surface, body+".s", mu, restitution)
			d.keepApart(name, other.body, other.outline, body, p.outline, depth)
		}
		solids = append(solids, solid{body, "s", p.outline})
	}
	return d
}
