package engine

import (
	"strings"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"
)

// Channel is a named quantity that can be read from a state.
type Channel struct {
	// Name is "part.quantity". A part hands AddChannels the quantity alone, or "" for the part's bare name.
	Name string
	// Unit is the SI unit as a scene writes it, such as "rad/s" or "N*m"; "" for a pure number.
	Unit string
	// Solved marks a channel that needs accelerations or forces. The loads that cause those cannot use it.
	Solved bool
	Read   Func
	// Part is the name that the channel was added under. The model fills it in.
	Part string
	// Role says what the channel measures, where that decides which doubts touch it. Along is the world axis
	// of a JointForce or a JointMoment.
	Role  Role
	Along r3.Vec
}

// Role tells an analysis what a channel measures, so that it need not read the channel's name.
type Role int

// The roles of a channel.
const (
	// Ordinary is any quantity that has no role below.
	Ordinary Role = iota
	// Inertial is an acceleration, or a load found from accelerations alone. Any impact may leave it unbounded.
	Inertial
	// JointForce and JointMoment are components of the whole Reaction of the joint Part.
	JointForce
	JointMoment
	// JointRadial and JointAxial are the parts of that force across and along the joint's axis.
	JointRadial
	JointAxial
)

// channelSet makes a part's channels when they are first asked for: a large model has far more than are read.
type channelSet struct {
	part    string
	makers  []func() []Channel
	once    sync.Once
	members []Channel
}

func (set *channelSet) all() []Channel {
	set.once.Do(func() {
		for _, maker := range set.makers {
			for _, channel := range maker() {
				channel.Name, channel.Part = strings.TrimSuffix(set.part+"."+channel.Name, "."), set.part
				set.members = append(set.members, channel)
			}
		}
	})
	return set.members
}

// AddChannels claims a part's name and gives the part channels, which are made when first needed.
func (b *Builder) AddChannels(part string, channels func() []Channel) {
	if _, taken := b.model.channels[part]; taken || part == "" {
		b.Reject(part, "", "the name %q is reserved or already taken; give each part a name of its own", part)
		return
	}
	set := &channelSet{part: part, makers: []func() []Channel{channels}}
	b.model.channels[part] = set
	b.model.channelOrder = append(b.model.channelOrder, set)
}

// ExtendChannels gives more channels to a part that has just been added, such as a joint with friction.
func (b *Builder) ExtendChannels(part string, channels func() []Channel) {
	if set, found := b.model.channels[part]; found {
		set.makers = append(set.makers, channels)
	}
}

// Channel finds a channel of the parts added so far.
func (b *Builder) Channel(name string) (Channel, bool) { return b.model.Channel(name) }

// Channels lists the channels of the parts added so far.
func (b *Builder) Channels() []Channel { return b.model.Channels() }

// Channel finds a channel by its full name.
func (m *Model) Channel(name string) (Channel, bool) {
	// A part's own name may hold dots, so every prefix is a candidate.
	for end := len(name); end > 0; end = strings.LastIndexByte(name[:end], '.') {
		set, found := m.channels[name[:end]]
		if !found {
			continue
		}
		for _, channel := range set.all() {
			if channel.Name == name {
				return channel, true
			}
		}
	}
	return Channel{}, false
}

// Channels lists every channel, in the order in which the parts were added.
func (m *Model) Channels() []Channel {
	var all []Channel
	for _, set := range m.channelOrder {
		all = append(all, set.all()...)
	}
	return all
}
