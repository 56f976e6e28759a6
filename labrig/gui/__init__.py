"""The window: a view of what the rest of labrig does. It holds no physics, picking or instrument logic.

`state` holds what is open and runs it off the GUI thread, `sheets` turns results into plain charts and
tables, `plots` draws those, `forms` edits the pydantic models, and `panels` and `pages` put them on screen.
`commands` is what the user can set going, `window` holds it all, and `launch` starts it.
"""
