"""The Coq library: `Statement.v` says what a theorem means, and the rest is a verified checker."""
