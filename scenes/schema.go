package scenes

import (
	"encoding/json"
	"fmt"

	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// schema is the part of JSON Schema (draft 7) that describing a scene takes.
type schema struct {
	Dialect     string          `json:"$schema,omitempty"`
	Title       string          `json:"title,omitempty"`
	Ref         string          `json:"$ref,omitempty"`
	Description string          `json:"description,omitempty"`
	Default     json.RawMessage `json:"default,omitempty"`
	Type        []string        `json:"type,omitempty"`
	Enum        []string        `json:"enum,omitempty"`
	AllOf       []*schema       `json:"allOf,omitempty"`
	OneOf       []*schema       `json:"oneOf,omitempty"`

	Items    *schema `json:"items,omitempty"`
	MinItems int     `json:"minItems,omitempty"`
	MaxItems int     `json:"maxItems,omitempty"`

	Required    []string           `json:"required,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Patterns    map[string]*schema `json:"patternProperties,omitempty"`
	Additional  *bool              `json:"additionalProperties,omitempty"`
	Definitions map[string]*schema `json:"definitions,omitempty"`
}

// Schema returns the JSON Schema of a scene, with which editors complete and check its keys.
func Schema() []byte {
	definitions := map[string]*schema{}
	root := sceneForm.schema(definitions)
	root.Dialect, root.Title, root.Definitions = "http://json-schema.org/draft-07/schema#", "Pinion scene", definitions
	text, err := json.MarshalIndent(root, "", " ")
	if err != nil {
		panic(fmt.Sprintf("a default of the scene language is not JSON: %v", err))
	}
	return append(text, '\n')
}

// reference returns the form's schema or, for a named form, a pointer to its one definition.
func (f *form) reference(definitions map[string]*schema) *schema {
	if f.name == "" {
		return f.schema(definitions)
	}
	if _, defined := definitions[f.name]; !defined {
		definitions[f.name] = nil // a repeat holds repeats
		definitions[f.name] = f.schema(definitions)
	}
	return &schema{Ref: "#/definitions/" + f.name}
}

func (f *form) schema(definitions map[string]*schema) *schema {
	s := &schema{Enum: f.choices, MinItems: f.least, MaxItems: f.most}
	for i, name := range []string{"number", "string", "boolean", "array", "object"} {
		if f.kinds&(tomltree.Number<<i) != 0 {
			s.Type = append(s.Type, name)
		}
	}
	if f.item != nil {
		s.Items = f.item.reference(definitions)
	}
	if f.entry != nil {
		s.Patterns = map[string]*schema{"": f.entry.reference(definitions)}
	}
	for _, variant := range f.variants {
		s.OneOf = append(s.OneOf, variant.reference(definitions))
	}
	if f.keys != nil {
		s.Properties, s.Additional = map[string]*schema{}, new(bool)
	}
	for _, k := range f.keys {
		if s.Properties[k.name] = k.schema(definitions); k.required {
			s.Required = append(s.Required, k.name)
		}
	}
	return s
}

func (k *key) schema(definitions map[string]*schema) *schema {
	s := k.form.reference(definitions)
	if s.Ref != "" {
		// Draft 7 ignores whatever stands beside a reference.
		s = &schema{AllOf: []*schema{s}}
	}
	s.Description, s.Default = k.about, json.RawMessage(k.fallback)
	if k.unit != "" && k.unit != varies {
		s.Description += " (" + k.unit + ")"
	}
	return s
}
