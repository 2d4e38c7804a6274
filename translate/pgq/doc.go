// Package pgq gives meaning to the syntax of SQL/PGQ: which tables and columns a property graph names, and
// which of them each element of a MATCH can be.
//
// It is part of the engine's inside. It looks at names only; expressions are left to the binder. A graph is
// resolved anew against each catalog, since it outlives its tables. All results are immutable.
package pgq
