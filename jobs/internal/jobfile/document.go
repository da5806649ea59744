// Package jobfile reads the YAML of a job file, and fills in its variables.
package jobfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"github.com/edgetol/edgetol/io/fault"
)

// Version is the latest version of the format.
const Version = 1

// Document is a job file whose keys are known. Its values are text, as written.
type Document struct {
	Top Block
	// Analyses is nil if the file has no such list.
	Analyses []Block
}

// Block is the top level of a file, or an entry of its list.
type Block struct {
	Where    string
	Settings []Setting
}

// Setting is a key and its value.
type Setting struct {
	// Where names the file and line, for a message.
	Where, Key string
	// Values has one element unless the value is a list, or null.
	Values []string
	IsList bool
}

// Errorf returns an input fault that says where the setting is.
func (s Setting) Errorf(format string, args ...any) error {
	return fault.Input("%s: %w", s.Where, fmt.Errorf(format, args...))
}

// Find returns the block's setting of a key, if it has one.
func (b Block) Find(key string) (Setting, bool) {
	at := slices.IndexFunc(b.Settings, func(s Setting) bool { return s.Key == key })
	if at < 0 {
		return Setting{}, false
	}
	return b.Settings[at], true
}

type parser struct {
	name string
	keys []string
}

// Parse reads a job file. Its blocks may have the given keys; name is for messages.
func Parse(name string, data []byte, keys []string) (Document, error) {
	p := parser{name, keys}
	top, err := p.root(data)
	if err != nil {
		return Document{}, err
	}
	// A later version may have keys that this one does not know, so its number counts first.
	if err := p.checkVersion(valueOf(top, "version")); err != nil {
		return Document{}, err
	}
	var document Document
	if document.Top, err = p.block(top, "version", "analyses"); err != nil {
		return document, err
	}
	list := valueOf(top, "analyses")
	if list == nil {
		return document, nil
	}
	if list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		return document, p.errorf(list, `analyses must be a list, with a line such as "- command: widest" for each`)
	}
	for _, entry := range list.Content {
		block, err := p.block(resolved(entry))
		if err != nil {
			return document, err
		}
		document.Analyses = append(document.Analyses, block)
	}
	return document, nil
}

// Salvage returns what can be made out of a file that Parse refuses: a top-level key that is whole on its line. The file's
// text is a setting without a key, so that the document has all its Variables.
func Salvage(data []byte, key string) Document {
	var document Document
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte("\ufeff"))) {
		if bytes.HasPrefix(line, []byte(key)) && document.Top.Settings == nil {
			document, _ = Parse("", line, []string{key})
		}
	}
	document.Top.Settings = append(document.Top.Settings, Setting{Values: []string{string(data)}})
	return document
}

func (p parser) root(data []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var root *yaml.Node
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fault.Input(`%s is empty; a job file starts like "command: widest", then "edges: links.csv"`, p.name)
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, fault.Input("%s is not valid YAML: %s; check the indentation, and quote a value that holds : # * { or [",
				p.name, strings.TrimPrefix(err.Error(), "yaml: "))
		case isNull(document.Content[0]):
		case root != nil:
			return nil, p.errorf(&document, "a second YAML document starts here; list the analyses under analyses: in one")
		default:
			root = document.Content[0]
		}
	}
}

func (p parser) checkVersion(value *yaml.Node) error {
	if value == nil {
		return nil
	}
	switch version, err := strconv.Atoi(value.Value); {
	case err != nil || version < 1:
		return p.errorf(value, "version %.40q is not known; write version: %d", value.Value, Version)
	case version > Version:
		return p.errorf(value, "the file has version %d, but this edgetol reads up to %d; upgrade edgetol", version, Version)
	}
	return nil
}

// block reads a mapping, passing over the keys that the caller handles.
func (p parser) block(mapping *yaml.Node, handled ...string) (Block, error) {
	block := Block{Where: p.where(mapping)}
	if mapping.Kind != yaml.MappingNode {
		return block, p.errorf(mapping, `expected keys and values, such as "command: widest"`)
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, name := pair[0], resolved(pair[0]).Value
		if line, repeated := lines[name]; repeated {
			return block, p.errorf(key, "%s is already set on line %d; keep one", name, line)
		}
		lines[name] = key.Line
		if slices.Contains(handled, name) {
			continue
		}
		if !slices.Contains(p.keys, name) {
			return block, p.unknownKey(key, name, handled)
		}
		setting, err := p.setting(key, name, resolved(pair[1]))
		if err != nil {
			return block, err
		}
		block.Settings = append(block.Settings, setting)
	}
	return block, nil
}

func (p parser) unknownKey(key *yaml.Node, name string, handled []string) error {
	switch name {
	case "version", "analyses":
		return p.errorf(key, "%s belongs at the top level; take away its indentation", name)
	case "<<":
		return p.errorf(key, "merge keys are not supported; put what analyses share at the top level")
	}
	return p.errorf(key, "unknown key %.60q; did you mean %q?", name, Nearest(name, slices.Concat(handled, p.keys)))
}

func (p parser) setting(key *yaml.Node, name string, value *yaml.Node) (Setting, error) {
	setting := Setting{Where: p.where(key), Key: name, IsList: value.Kind == yaml.SequenceNode}
	items := []*yaml.Node{value}
	if setting.IsList {
		items = value.Content
	}
	for _, item := range items {
		switch item = resolved(item); {
		case item.Kind != yaml.ScalarNode:
			return setting, p.errorf(item, "%s takes plain values, with nothing nested; write it as for --%s, in quotes if it holds a colon", name, name)
		case !isNull(item):
			setting.Values = append(setting.Values, item.Value)
		}
	}
	return setting, nil
}

func (p parser) where(node *yaml.Node) string { return fmt.Sprintf("%s, line %d", p.name, node.Line) }

func (p parser) errorf(node *yaml.Node, format string, args ...any) error {
	return Setting{Where: p.where(node)}.Errorf(format, args...)
}

func valueOf(mapping *yaml.Node, key string) *yaml.Node {
	if mapping.Kind == yaml.MappingNode {
		for pair := range slices.Chunk(mapping.Content, 2) {
			if resolved(pair[0]).Value == key {
				return resolved(pair[1])
			}
		}
	}
	return nil
}

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

// Nearest returns the known name that is most like a typed one. There must be at least one.
func Nearest(typed string, known []string) string {
	typed = strings.ToLower(fmt.Sprintf("%.60s", typed))
	// Sharing the start counts for much, so that "output" finds "out" and "weight" finds "weight-col".
	distance := func(name string) int {
		shared := 0
		for shared < min(len(typed), len(name)) && typed[shared] == name[shared] {
			shared++
		}
		return 2*levenshtein.ComputeDistance(typed, name) - shared
	}
	return slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
}
