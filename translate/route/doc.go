// Package route plans the steps of traversals: the hops of a path search or an algorithm, and the recursions that only walk.
//
// It is part of the engine's inside. A route is the chain of joins from a vertex to its neighbours, in the
// only order that a frontier allows, so there is nothing to search for: each join gets the views that could
// serve it, and the choice among those is made when it runs. It keeps no state.
package route
