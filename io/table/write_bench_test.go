package table

import (
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/edgetol/edgetol/io/column"
)

type countingPart struct{ bytes int }

func (p *countingPart) Write(data []byte) (int, error) {
	p.bytes += len(data)
	return len(data), nil
}

func (*countingPart) Close() error { return nil }

// BenchmarkWrite times one column of each shape that results have.
func BenchmarkWrite(b *testing.B) {
	const rows, hops = 1 << 15, 400
	random := rand.New(rand.NewPCG(1, 1))
	infOrRandom := func(v *column.Vector, finite bool) {
		if v.AppendFloat(math.Inf(1)); finite {
			v.Floats[v.Len()-1] = random.Float64()
		}
	}
	for _, shape := range []struct {
		name string
		kind column.Kind
		add  func(v *column.Vector, i int)
	}{
		{"constant", column.Int, func(v *column.Vector, _ int) { v.AppendInt(7) }},
		{"sequence", column.Int, func(v *column.Vector, i int) { v.AppendInt(int64(i)) }},
		{"runs", column.Int, func(v *column.Vector, i int) { v.AppendInt(int64(i / hops)) }},
		{"steps", column.Int, func(v *column.Vector, i int) {
			if i%hops == 0 {
				v.AppendNull()
			} else {
				v.AppendInt(int64(i % hops))
			}
		}},
		{"ids", column.Int, func(v *column.Vector, _ int) { v.AppendInt(random.Int64N(1 << 24)) }},
		{"wide-ids", column.Int, func(v *column.Vector, _ int) { v.AppendInt(1e8 + random.Int64N(9e8)) }},
		{"names", column.Text, func(v *column.Vector, _ int) { v.AppendString("n" + strconv.Itoa(random.IntN(1<<20))) }},
		{"weights", column.Float, func(v *column.Vector, _ int) { v.AppendFloat(random.Float64()) }},
		{"tied", column.Float, func(v *column.Vector, _ int) { v.AppendFloat(float64(random.IntN(8))) }},
		{"whole", column.Float, func(v *column.Vector, _ int) { v.AppendFloat(float64(random.IntN(1 << 20))) }},
		{"sparse-inf", column.Float, func(v *column.Vector, i int) { infOrRandom(v, i%hops == 0) }},
		{"dense-inf", column.Float, func(v *column.Vector, i int) { infOrRandom(v, i%3000 == 0) }},
	} {
		columns := []column.Vector{{Kind: shape.kind}}
		for i := range rows {
			shape.add(&columns[0], i)
		}
		fields := []column.Field{{Name: "x", Kind: shape.kind, Nullable: len(columns[0].Nulls) > 0}}
		for _, format := range []Format{Parquet, Arrow, CSV} {
			b.Run(string(format)+"/"+shape.name, func(b *testing.B) {
				encoder, out := NewEncoder(fields, WriteOptions{Format: format}), new(countingPart)
				writer := encoder.NewWriter(func(int) (io.WriteCloser, error) { return out, nil })
				for b.Loop() {
					block, err := encoder.Encode(columns)
					if err != nil || writer.Write(block) != nil {
						b.Fatal(err, writer.Close())
					}
				}
				if err := writer.Close(); err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows), "ns/value")
				b.ReportMetric(float64(out.bytes)/float64(b.N*rows), "bytes/value")
			})
		}
	}
}
