package index

import (
	"context"
	"encoding/binary"
	"errors"

	"github.com/edgetol/edgetol/kernels"
	"github.com/edgetol/edgetol/kernels/flat"
	"github.com/edgetol/edgetol/stages/internal/distribute"
	"github.com/edgetol/edgetol/stages/internal/load"
)

// A task stores its forests beside its digest, as plain arrays: they are most of what a cluster moves, and
// encoding/gob would take a third of a merge's time over them. Each is its length, then its columns.

// edgeBytes is the size of one edge in those arrays.
const edgeBytes = 24

func columnsOf(forest *kernels.Shard) []any {
	return []any{forest.Src, forest.Dst, forest.Weight, forest.Rows}
}

func putForests(ctx context.Context, cluster *distribute.Member, step string, task int, digest *load.Digest, forests []kernels.Shard) (err error) {
	size := 0
	for i := range forests {
		size += 8 + edgeBytes*forests[i].Len()
	}
	data := flat.Make[byte](size)[:0]
	for i := range forests {
		data = binary.LittleEndian.AppendUint64(data, uint64(forests[i].Len()))
		for _, values := range columnsOf(&forests[i]) {
			if data, err = binary.Append(data, binary.LittleEndian, values); err != nil {
				return err
			}
		}
	}
	if err := cluster.PutBytes(ctx, step+" forests", task, data); err != nil {
		return err
	}
	return cluster.Put(ctx, step, task, digest)
}

func getForests(ctx context.Context, cluster *distribute.Member, step string, task int) (digest *load.Digest, forests []kernels.Shard, err error) {
	if digest, err = distribute.Get[load.Digest](ctx, cluster, step, task); err != nil {
		return nil, nil, err
	}
	data, err := cluster.GetBytes(ctx, step+" forests", task)
	for err == nil && len(data) > 0 {
		if len(data) < 8 || binary.LittleEndian.Uint64(data) > uint64(len(data)-8)/edgeBytes {
			return nil, nil, errors.New("an intermediate file of forests is damaged")
		}
		n := int(binary.LittleEndian.Uint64(data))
		forest := kernels.Shard{Src: flat.Make[int32](n), Dst: flat.Make[int32](n), Weight: flat.Make[float64](n), Rows: flat.Make[int64](n)}
		data = data[8:]
		for _, values := range columnsOf(&forest) {
			size, _ := binary.Decode(data, binary.LittleEndian, values) // there is enough
			data = data[size:]
		}
		forests = append(forests, forest)
	}
	return digest, forests, err
}
