package distribute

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

func (m *Member) location(name string, task int) string {
	return storage.Join(m.scratch, fmt.Sprintf("%s-%d", strings.ReplaceAll(name, " ", "-"), task))
}

// unreadable words a failure to read an intermediate file. It drops the cause's type, so that the failure is never
// taken for a fault of the input, which would not be tried again.
func unreadable(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	return errors.New("reading an intermediate file: " + err.Error())
}

// Put stores what a task has made, for later steps. The commit removes it.
func (m *Member) Put(ctx context.Context, name string, task int, value any) error {
	data, err := encode(value)
	if err != nil {
		return err
	}
	return m.PutBytes(ctx, name, task, data)
}

// PutBytes is Put for what is too large for encoding/gob.
func (m *Member) PutBytes(ctx context.Context, name string, task int, data []byte) error {
	return storage.WriteFile(ctx, m.location(name, task), data)
}

// GetBytes reads what PutBytes has stored.
func (m *Member) GetBytes(ctx context.Context, name string, task int) ([]byte, error) {
	data, err := storage.ReadFile(ctx, m.location(name, task))
	return data, unreadable(err)
}

// Get reads what Put has stored.
func Get[T any](ctx context.Context, m *Member, name string, task int) (*T, error) {
	data, err := m.GetBytes(ctx, name, task)
	if err != nil {
		return nil, err
	}
	value := new(T)
	return value, decode(data, value)
}

// GetAll gives each the small values that so many tasks have stored, in order.
func GetAll[T any](ctx context.Context, m *Member, name string, tasks int, each func(task int, value *T) error) error {
	done := 0
	return pipeline.Stages[int, *T]{
		Source: pipeline.Count(tasks), Workers: requestsAtOnce, Backlog: 1,
		Work: func(ctx context.Context, _, task int, emit func(*T) error) error {
			value, err := Get[T](ctx, m, name, task)
			if err != nil {
				return err
			}
			return emit(value)
		},
		Sink: func(value *T) error {
			done++
			return each(done-1, value)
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
	return unreadable(gob.NewDecoder(bytes.NewReader(data)).Decode(value))
}
