package traverse

// merit ranks a path by its cost. Of equals the shorter comes first, so that no best path holds a cycle that costs
// nothing.
type merit struct {
	cost  float64
	depth uint32
	of    uint32 // a node or a vertex
}

func (m merit) before(other merit) bool {
	return m.cost < other.cost || m.cost == other.cost && m.depth < other.depth
}

// heap holds merits, the best first.
type heap []merit

func (h *heap) push(w *work, m merit) {
	if !reserve(w, (*[]merit)(h), 1) {
		return
	}
	items, i := append(*h, m), len(*h)
	for ; i > 0 && m.before(items[(i-1)/2]); i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i], *h = m, items
}

func (h *heap) pop() merit {
	items, n := *h, len(*h)-1
	best, moved, i := items[0], items[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && items[child+1].before(items[child]) {
			child++
		}
		if !items[child].before(moved) {
			break
		}
		items[i], i = items[child], child
	}
	items[i], *h = moved, items[:n]
	return best
}
