package spec

import (
	"reflect"
	"slices"
	"strings"
)

// Option is one option of a job, bound to its field.
type Option struct {
	Name, Help string
	// Heading names the option's group in --help.
	Heading string
	// Choices, if any, are the allowed values. The first is the default, and may be empty.
	Choices []string
	// Path is "in" or "out" for a location that is read or written.
	Path string
	// Value is a *string, *bool, *int, *float64 or *[]string.
	Value any
}

// IsSet reports whether the option differs from its zero value.
func (o Option) IsSet() bool { return !reflect.ValueOf(o.Value).Elem().IsZero() }

// Options lists the job's options, in the order of its fields.
func (j *Job) Options() []Option {
	job, options := reflect.ValueOf(j).Elem(), make([]Option, len(optionFields))
	for i, field := range optionFields {
		options[i] = field.Option
		options[i].Choices, options[i].Value = slices.Clone(field.Choices), job.FieldByIndex(field.index).Addr().Interface()
	}
	return options
}

type optionField struct {
	Option
	index []int
}

// optionFields holds what the tags say, as every start of the program asks once for each command.
var optionFields = func() (fields []optionField) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Job]()) {
		option := Option{Name: field.Tag.Get("yaml"), Help: field.Tag.Get("help"), Heading: field.Tag.Get("heading"), Path: field.Tag.Get("path")}
		if choices := field.Tag.Get("choices"); choices != "" {
			option.Choices = strings.Split(choices, ",")
		}
		if option.Help != "" {
			fields = append(fields, optionField{option, field.Index})
		}
	}
	return fields
}()

// Inputs lists the locations that the job reads, each as the option that names it. There is one called "edges" for
// each edge table.
func (j *Job) Inputs() []Option {
	var inputs []Option
	for _, option := range j.Options() {
		if option.Path != "in" || !option.IsSet() || option.Name == "no-transit" && j.NoTransit == "none" {
			continue
		}
		inputs = append(inputs, option)
		for i := 0; option.Name == "edges" && i < len(j.MoreEdges); i++ {
			option.Value = &j.MoreEdges[i]
			inputs = append(inputs, option)
		}
	}
	return inputs
}
