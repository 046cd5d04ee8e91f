"""`bcisdk serve --web`: the WebSocket, and the files of the set-up page."""
