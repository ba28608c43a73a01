"""The folded, top and unfolded views, and the tools that work in them."""
