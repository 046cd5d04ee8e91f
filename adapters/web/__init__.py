"""The browser client and its sample game. It is a Python package only so that `bcisdk serve --web` can serve it."""
