"""What the explorer shows and how it changes, in plain Python with no widgets."""
