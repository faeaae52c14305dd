"""What the algorithms share: parameter groups, layers in, outputs out, styling, version differences."""
