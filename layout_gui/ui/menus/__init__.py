"""The menus of the window, and the commands behind them."""
