package run

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"strings"

	"github.com/edgetol/edgetol/io/storage"
	"github.com/edgetol/edgetol/pipeline"
)

// Intermediate files last only as long as their run, whose workers all have the same release, so they have no version.

// requestsAtOnce hides the latency of an object store.
const requestsAtOnce = 16

func (r *Run) scratch(name string) string {
	return storage.Join(r.staging.Scratch(), strings.ReplaceAll(name, " ", "-"))
}

// lost words a failure to read an intermediate file, which is never a fault of the input.
func lost(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	return errors.New("reading an intermediate file: " + err.Error())
}

// Put stores what a task has made, whole or not at all, for later steps. The commit removes it.
func (r *Run) Put(ctx context.Context, name string, task int, value any) error {
	data, err := encode(value)
	if err != nil {
		return err
	}
	return r.PutBytes(ctx, name, task, data)
}

// PutBytes is Put for what is too large for encoding/gob.
func (r *Run) PutBytes(ctx context.Context, name string, task int, data []byte) error {
	return storage.WriteFile(ctx, r.scratch(taskName(name, task)), data)
}

// GetBytes reads what PutBytes has stored.
func (r *Run) GetBytes(ctx context.Context, name string, task int) ([]byte, error) {
	data, err := storage.ReadFile(ctx, r.scratch(taskName(name, task)))
	return data, lost(err)
}

// Get reads what Put has stored.
func Get[T any](ctx context.Context, r *Run, name string, task int) (*T, error) {
	data, err := r.GetBytes(ctx, name, task)
	if err != nil {
		return nil, err
	}
	value := new(T)
	return value, decode(data, value)
}

// GetAll gives each the small values that the tasks from to to-1 have stored, in order.
func GetAll[T any](ctx context.Context, r *Run, name string, from, to int, each func(task int, value *T) error) error {
	next := from
	return pipeline.Stages[int, *T]{
		Source: pipeline.Count(to - from), Workers: requestsAtOnce, Backlog: 1,
		Work: func(ctx context.Context, _, i int, emit func(*T) error) error {
			value, err := Get[T](ctx, r, name, from+i)
			if err != nil {
				return err
			}
			return emit(value)
		},
		Sink: func(value *T) error {
			next++
			return each(next-1, value)
		},
	}.Run(ctx)
}

func encode(value any) ([]byte, error) {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err != nil {
		return nil, fmt.Errorf("encoding an intermediate file: %w", err)
	}
	return data.Bytes(), nil
}

func decode(data []byte, value any) error {
	return lost(gob.NewDecoder(bytes.NewReader(data)).Decode(value))
}
