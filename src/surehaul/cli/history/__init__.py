"""The commands `estimate` and `backtest`."""
