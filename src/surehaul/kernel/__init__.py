"""Compiled loops over nodes and arcs. Nothing here knows of names, files or preferences.

The kernel solves Q(weight): minimise `sum(cost * f + weight * sd**2 * f**2)` over whole flows
`lower <= f <= upper`. A site may send out, net, at most its allowance: a source's is its supply,
and a sink's is minus its demand. A hub sends out just what it receives.

Each node has a price, and a site's is never negative. With `curve = weight * sd**2`, moving an
arc's flow from `f` to `f + 1` costs `cost + curve * (2f + 1) + price[tail] - price[head]`, its
*length*; moving back has the opposite length of the unit before. A flow is optimal when

1. no such move has a negative length,
2. no site exceeds its allowance, and every hub is balanced, and
3. a site with a positive price uses its whole allowance.

Given prices, each arc's flow follows from (1), so prices are the state worth carrying between
solves. `simplex` guesses them without risk, and `predict` or `descent` then adds the risk.
`rounding` makes (1) true, and `repair` keeps it true while it mends (2) and (3). All work on a
short list of candidate arcs, which `candidates` extends until (1) holds on every route. A poor
guess thus costs time, never correctness. Last, `bounds` turns the prices into lower bounds that
hold for any prices at all, so the proof of a plan does not rest on the steps that found it.
"""
