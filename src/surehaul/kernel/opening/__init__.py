"""Compiled loops for the choice of sites. They are loaded only for a problem that has one.

They bound from below the least `fixed costs + sum(cost * f + weight * sd**2 * f**2)` over whole
flows and over the gates that are still undecided. Put a price on what each node needs, and the
problem falls apart into *blocks*: the arcs that leave one origin or hub, within its capacity.

1. `blocks` loads each block as well as it can be at those prices. With the fixed cost, that is
   the block's *value*: what opening it adds to the bound.
2. `choice` picks the blocks to open, at the least total value that leaves enough supply.
3. `ascent` moves the prices toward a higher bound, by the volume algorithm.

The bound holds for any prices, so the ascent's success decides only how large the tree grows.
"""
