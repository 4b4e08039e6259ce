"""Reports as Markdown, HTML and figures: rendering, no mathematics."""
