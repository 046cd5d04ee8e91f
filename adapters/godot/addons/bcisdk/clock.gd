## Real time, which goes on while the game is paused or slowed down.


static func now_msec():
	# Godot 4 moved the clock from OS to Time.
	return Engine.get_singleton("Time" if Engine.has_singleton("Time") else "OS").get_ticks_msec()
