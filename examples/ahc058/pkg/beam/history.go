package beam

// maxReserved is the most nodes that New makes room for. Paths that leave the beam give theirs back,
// so a search seldom needs more than a few dozen for each place in the beam, and one for each turn.
const maxReserved = 1 << 22

// rootNode is the node before any move. It is never freed, so it also ends the list of free nodes.
const rootNode = 0

// A history is the tree of the moves that lead to the states in the beam.
type history[Move any] struct {
	nodes []node[Move]
	free  int32 // the first of a list through parent
}

type node[Move any] struct {
	parent int32
	refs   int32 // a reference count: its children, and its state while that is in the beam
	move   Move
}

// add returns a new node, with one reference.
func (h *history[Move]) add(parent int32, move Move) int32 {
	h.nodes[parent].refs++
	fresh, at := node[Move]{parent, 1, move}, h.free
	if at == rootNode {
		h.nodes = append(h.nodes, fresh)
		return int32(len(h.nodes) - 1)
	}
	h.free = h.nodes[at].parent
	h.nodes[at] = fresh
	return at
}

// release takes a reference from a node, and frees it and its ancestors as far as they have none.
func (h *history[Move]) release(at int32) {
	for at != rootNode {
		n := &h.nodes[at]
		if n.refs--; n.refs > 0 {
			return
		}
		at, n.parent, h.free = n.parent, h.free, at
	}
}

func (h *history[Move]) path(end int32) []Move {
	length := 0
	for at := end; at != rootNode; at = h.nodes[at].parent {
		length++
	}
	moves := make([]Move, length)
	for at := end; at != rootNode; at = h.nodes[at].parent {
		length--
		moves[length] = h.nodes[at].move
	}
	return moves
}
