"""Few rows that stand in for many: the search and the proofs behind the epsilon indicator.

The gap from a pick to a row is by how much the pick is worse, in the objective where that is most
and in given units. A pick covers a row if that gap is at most a tolerance. This is a set cover, in
which a pick's worth can grow as others join. So lazy greedy does not apply, and it has a search
of its own.
"""
