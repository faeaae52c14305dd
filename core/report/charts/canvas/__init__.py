"""What every chart is drawn with: axes, marks, colours and text."""
