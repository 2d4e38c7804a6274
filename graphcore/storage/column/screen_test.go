package column

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

func TestScreenMissesNoMatch(t *testing.T) {
	random, d := rand.New(rand.NewPCG(1, 0)), new(Dictionary)
	for i := range 30_000 {
		d.Intern(value.NewText(strings.Repeat("-", random.IntN(200)*(i%2)) + fmt.Sprint(random.Int64N(1e9))))
	}
	d.Intern(value.NewText(""))
	for _, spread := range []int{500, d.Len()} {
		screen, selections := Screen{Index: func(s string) int { return strings.Index(s, "123") }}, 0
		for range 40 {
			codes, first := make([]int64, 300), random.IntN(d.Len())
			for i := range codes {
				codes[i] = int64(min(first+random.IntN(spread), d.Len()-1+first*(spread/d.Len())) % d.Len())
			}
			codes[7], codes[8] = NullWord, 0
			selected := screen.Select(d, codes, nil)
			selections += Bit(len(selected) <= len(codes)/10)
			for i, code := range codes {
				if code != NullWord && strings.Contains(d.Value(uint32(code)).Str(), "123") && !slices.Contains(selected, uint32(i)) {
					t.Fatalf("code %d was missed", code)
				}
			}
		}
		if selections < 20 {
			t.Fatalf("only %d batches were screened", selections)
		}
	}
}

func TestPermutePutsALargeDictionaryInTheOrderOfItsRows(t *testing.T) {
	const n = 60_000
	text := func(row uint32) value.Value { return value.NewText(fmt.Sprintf("%0100d", row)) }
	c, rows := New(nil), Iota(n)
	for _, row := range rows {
		c.Append(text(row))
	}
	c.Append(value.Value{})
	rand.New(rand.NewPCG(1, 0)).Shuffle(n, func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	permuted := c.Permute(nil, append(rows[:n-10:n-10], n))
	for i, row := range rows[:n-10] {
		if !value.Identical(permuted.Value(uint32(i)), text(row)) || permuted.dict.Lookup(text(row)) != uint32(i) {
			t.Fatalf("row %d has the wrong value or code", i)
		}
	}
	if !permuted.Value(n-10).IsNull() || permuted.dict.Intern(text(n)) != n-10 || permuted.dict.Intern(text(rows[3])) != 3 {
		t.Fatal("NULL or a later value has the wrong code")
	}
}

func TestAPooledArrayKeepsNothingOfItsLastUse(t *testing.T) {
	var pool Pool[int64]
	for _, n := range []int{5, 20_000, 70_000, 40_000, 70_000} {
		s := pool.Extend(nil, append(pool.Zeros(nil, 0), 1, 2), n)
		if len(s) != n || s[1] != 2 || slices.Max(s[2:]) != 0 {
			t.Fatalf("an array of %d is not its items and then zeros", n)
		}
		Repeat(s, 9)
		pool.Put(nil, s)
	}
}
