"""What helps the typist: proposals, alternatives, completions and doubt."""
