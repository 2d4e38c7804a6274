package kernel

// Digits is the words that are the digits of one place of a number: NULL is 0, and the Base-1 words from Least on follow.
type Digits struct {
	Least int64
	Base  uint32
}

// AppendDigits appends to each number the digit of its word. It reports whether any word has none, which leaves its
// number undefined.
func (s Set) AppendDigits(d Digits, words []int64, numbers []uint32) (outside bool) {
	words = words[:len(numbers)]
	var most uint64
	i := 0
	if s.simd && len(numbers) >= 8 {
		i = len(numbers) &^ 7
		most = appendDigitsAVX2(d.Least, d.Base, words, numbers[:i])
	}
	for ; i < len(numbers); i++ {
		offset, digit := uint64(words[i]-d.Least), uint32(words[i]-d.Least+1)
		if words[i] == null {
			offset, digit = 0, 0
		}
		numbers[i] = numbers[i]*d.Base + digit
		most = max(most, offset)
	}
	return most >= uint64(d.Base)-1
}
