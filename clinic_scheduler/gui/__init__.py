"""The desktop window. `app.run` starts it; `extensions` says how to add a page to it."""
