"""Each fact about a result in words, once, for every output."""
