package parquetwrite

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/edgetol/edgetol/io/column"
)

// walk checks the pages of a column in the first row group against their headers and the footer. It returns a letter
// for each: D for the dictionary, then i for indexes, p for plain values and d for deltas.
func walk(t *testing.T, file *parquet.File, c int) (letters string) {
	t.Helper()
	chunk := file.Metadata().RowGroups[0].Columns[c].MetaData
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	data, err := io.ReadAll(io.NewSectionReader(file, start, chunk.TotalCompressedSize))
	if err != nil {
		t.Fatal(err)
	}
	used, size := []format.Encoding{format.RLE}, len(data)
	for rest := bytes.NewBuffer(data); rest.Len() > 0; {
		var header format.PageHeader
		if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(rest)).Decode(&header); err != nil {
			t.Fatal(err)
		}
		body := rest.Next(int(header.CompressedPageSize))
		if uint32(header.CRC) != crc32.ChecksumIEEE(body) {
			t.Errorf("column %d: the page after %q has a wrong checksum", c, letters)
		}
		size += int(header.UncompressedPageSize) - len(body)
		if header.Type == format.DictionaryPage {
			letters, used = letters+"D", append(used, format.Plain)
			continue
		}
		encoding := header.DataPageHeader.V.Encoding
		letters += map[format.Encoding]string{format.RLEDictionary: "i", format.Plain: "p", format.DeltaBinaryPacked: "d"}[encoding]
		if used = append(used, encoding); encoding == format.DeltaBinaryPacked {
			page, err := parquet.Zstd.Decode(nil, body)
			if err != nil {
				t.Fatal(err)
			}
			wantNarrowDeltas(t, page[4+binary.LittleEndian.Uint32(page):])
		}
	}
	slices.Sort(used)
	if !slices.Equal(slices.Compact(used), slices.Sorted(slices.Values(chunk.Encoding))) || int64(size) != chunk.TotalUncompressedSize {
		t.Errorf("column %d: pages %s have %d bytes, but the footer says %v and %d", c, letters, size, chunk.Encoding, chunk.TotalUncompressedSize)
	}
	return letters
}

// wantNarrowDeltas follows the blocks of DELTA_BINARY_PACKED to the end of the page.
func wantNarrowDeltas(t *testing.T, page []byte) {
	t.Helper()
	rest := bytes.NewBuffer(page)
	number := func() int { n, _ := binary.ReadUvarint(rest); return int(n) }
	blockSize, miniBlocks, left, _ := number(), number(), number()-1, number()
	for left > 0 {
		if least, _ := binary.ReadVarint(rest); least <= -1<<27 || least >= 1<<27 {
			t.Fatalf("a block's least difference is %d", least)
		}
		for _, width := range rest.Next(miniBlocks) {
			if width > 27 || left <= 0 && width != 0 {
				t.Fatalf("a width of %d bits, with %d values left", width, left)
			}
			rest.Next(blockSize / miniBlocks * int(width) / 8)
			left -= blockSize / miniBlocks
		}
	}
	if rest.Len() > 0 {
		t.Fatalf("%d bytes follow the last block", rest.Len())
	}
}

// wantValues reads a column with parquet-go.
func wantValues(t *testing.T, file *parquet.File, c int, blocks [][]column.Vector) {
	t.Helper()
	reader := parquet.NewColumnChunkValueReader(file.RowGroups()[0].ColumnChunks()[c])
	defer reader.Close()
	for b, block := range blocks {
		want := &block[c]
		got := make([]parquet.Value, want.Len())
		for i := 0; i < len(got); {
			n, err := reader.ReadValues(got[i:])
			if n == 0 && err != nil {
				t.Fatalf("column %d, block %d: %v", c, b, err)
			}
			for end := i + n; i < end; i++ {
				same := got[i].IsNull() == want.IsNull(i)
				switch {
				case !same || want.IsNull(i):
				case want.Kind == column.Int:
					same = got[i].Int64() == want.Ints[i]
				case want.Kind == column.Float:
					same = got[i].Double() == want.Floats[i]
				case want.Kind == column.Text:
					same = bytes.Equal(got[i].ByteArray(), want.Text(i))
				default:
					same = got[i].Boolean() == want.Bools[i]
				}
				if !same {
					t.Fatalf("column %d, block %d, row %d: got %v, want %s", c, b, i, got[i], want.Format(nil, i))
				}
			}
		}
	}
}

// blockOf has a column of each kind. Its shape is t for tied values, s for a few of them, u for untied ones, c for a
// constant, r for a rising sequence, or n for nulls.
func blockOf(random *rand.Rand, shape rune, nullShare float64) []column.Vector {
	block := []column.Vector{{Kind: column.Int}, {Kind: column.Float}, {Kind: column.Text}, {Kind: column.Bool}}
	for i := range map[rune]int64{'t': 4000, 's': 50, 'u': 12000, 'c': 3000, 'r': 300, 'n': 100}[shape] {
		word := random.Int64N(20) << 40
		switch shape {
		case 'u':
			word = random.Int64()
		case 'c':
			word = 7
		case 'r':
			word = i * i
		}
		if shape == 'n' || random.Float64() < nullShare {
			for c := range block {
				block[c].AppendNull()
			}
			continue
		}
		block[0].AppendInt(word)
		block[1].AppendFloat(float64(word) / 3)
		block[2].AppendString(fmt.Sprint(word))
		block[3].AppendBool(word%3 == 0)
	}
	return block
}

func TestChunksNeverReturnToTheirDictionary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	// The pages that are wanted of the doubles. Cheap pages must not cost the later ones their dictionary.
	cases := [][2]string{
		{"tstctrtnt", "Diiiiiiiii"}, {"nst", "Diii"}, {"tts", "Diip"}, {"ttutt", "Diippp"}, {"uttt", "pppp"},
		{"nuttt", "ppppp"}, {"suttt", "Dipppp"}, {"tcccccccct", "Dippppppppp"},
	}
	for range 20 {
		shapes := make([]byte, 2+random.IntN(7))
		for i := range shapes {
			shapes[i] = "tttsucrn"[random.IntN(8)]
		}
		cases = append(cases, [2]string{string(shapes)})
	}
	inOrder := regexp.MustCompile(`^(Di+)?[pd]*$`)
	for _, test := range cases {
		for _, nullShare := range []float64{0, 0.2} {
			var blocks [][]column.Vector
			for _, shape := range test[0] {
				blocks = append(blocks, blockOf(random, shape, nullShare))
			}
			compact, plain := write(t, blocks...), writeAs(t, true, blocks...)
			for c, v := range blocks[0] {
				if got := walk(t, compact, c); !inOrder.MatchString(got) || v.Kind == column.Float && test[1] != "" && got != test[1] {
					t.Errorf("%q, column %d: the pages are %s", test, c, got)
				}
				codec := plain.Metadata().RowGroups[0].Columns[c].MetaData.Codec
				if got := walk(t, plain, c); got != strings.Repeat("p", len(blocks)) || codec != format.Snappy {
					t.Errorf("%q, column %d: the plain pages are %s, in %v", test, c, got, codec)
				}
				wantValues(t, compact, c, blocks)
				wantValues(t, plain, c, blocks)
			}
		}
	}
}

func TestDeltasStayWithin27Bits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		value func(i int64) int64
		page  string
	}{
		"nine digits":         {func(i int64) int64 { return 1e8 + i%2*4e8 + random.Int64N(3e8) }, "p"},
		"close and large":     {func(int64) int64 { return 9e17 + random.Int64N(1000) }, "d"},
		"close to the least":  {func(int64) int64 { return math.MinInt64 + random.Int64N(1000) }, "d"},
		"close to the most":   {func(i int64) int64 { return math.MaxInt64 - 900 + min(900, i*i) }, "d"},
		"sorted and far":      {func(i int64) int64 { return i<<24 + random.Int64N(1000) }, "d"},
		"widest":              {func(i int64) int64 { return i % 2 * (1<<26 - 1) }, "d"},
		"too wide":            {func(i int64) int64 { return i % 2 << 26 }, "p"},
		"wide even steps":     {func(i int64) int64 { return i << 29 }, "p"},
		"overflowing":         {func(i int64) int64 { return math.MaxInt64 + i%2 }, "p"},
		"overflowing, evenly": {func(i int64) int64 { return math.MaxInt64 + i }, "p"},
	} {
		for _, count := range []int64{2, 3, 33, 34, 128, 129, 130, 257, 1000} {
			for _, nulls := range []bool{false, true} {
				var v column.Vector
				for i := range count {
					if v.AppendInt(c.value(i)); nulls {
						v.AppendNull()
					}
				}
				file := write(t, []column.Vector{v})
				if got := walk(t, file, 0); got != c.page {
					t.Errorf("%s, %d values: the page is %s", name, count, got)
				}
				wantValues(t, file, 0, [][]column.Vector{{v}})
			}
		}
	}
}

func TestIdsTooWideForDeltasStillShrink(t *testing.T) {
	random, ids := rand.New(rand.NewPCG(1, 1)), make([]int64, 40000)
	for i := range ids {
		ids[i] = 1e8 + random.Int64N(9e8)
	}
	blocks := [][]column.Vector{{{Ints: ids}}}
	file := write(t, blocks...)
	if wantValues(t, file, 0, blocks); file.Size() > 5*file.NumRows() {
		t.Errorf("%d rows take %d bytes", file.NumRows(), file.Size())
	}
}

func TestCreatedByHasTheFormThatParquetMRParses(t *testing.T) {
	got := write(t, []column.Vector{floats(1)}).Metadata().CreatedBy
	if !regexp.MustCompile(`^edgetol version [^ ()]+ \(build [^ ()]+\)$`).MatchString(got) {
		t.Errorf("created by %q", got)
	}
}
