package elastic

import "quench/pkg/anneal"

// anyLink draws one of n's neighbours in the tree.
func (n *node) anyLink(r anneal.Bits) nodeID { return n.link[uint(r.Below(int(n.degree)))%maxDegree] }

// relink makes the first link of n to old lead to new.
func (n *node) relink(old, new nodeID) {
	for i := range n.link {
		if n.link[i] == old {
			n.link[i] = new
			return
		}
	}
}

func (n *node) attach(to nodeID) {
	n.link[n.degree%maxDegree] = to
	n.degree++
}

func (n *node) detach(from nodeID) {
	n.degree--
	last := &n.link[n.degree%maxDegree]
	n.relink(from, *last)
	*last = none
}

func (n *node) isolate() { n.degree, n.link = 0, [maxDegree]nodeID{} }

// has reports whether the tree has the edge or, if that is the place for a leaf, a link to spare there.
func (t *Tree) has(e edge) bool {
	link := &t.nodes[e.a].link
	return link[0] == e.b || link[1] == e.b || link[2] == e.b || link[3] == e.b
}

func (t *Tree) join(a, b nodeID) {
	t.nodes[a].attach(b)
	t.nodes[b].attach(a)
}

// splice puts node i, which has no links, into an edge of the tree.
func (t *Tree) splice(i nodeID, into edge) {
	n, a := &t.nodes[i], &t.nodes[into.a]
	n.penalty, n.local = a.penalty, a.local
	if into.b == none {
		t.join(i, into.a)
		return
	}
	n.attach(into.a)
	n.attach(into.b)
	a.relink(into.b, i)
	t.nodes[into.b].relink(into.a, i)
}

// unsplice takes node i, which has one link or two, out of the tree and closes the hole.
func (t *Tree) unsplice(i nodeID) {
	n := &t.nodes[i]
	if p, q := n.link[0], n.link[1]; q == none {
		t.nodes[p].detach(i)
	} else {
		t.nodes[p].relink(i, q)
		t.nodes[q].relink(i, p)
	}
	n.isolate()
}
