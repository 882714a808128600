"""From a Markdown or LaTeX note to checked links, each with its line."""
