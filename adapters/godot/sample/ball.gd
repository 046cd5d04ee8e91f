extends Node2D
## Run `bcisdk serve`, then this scene. Bring the ball to the gold pad. A player with direct
## control can steer it there, and every player can send it there with a choice.

const Pen = preload("pen.gd")
const LAUNCH_SERVER = false  # true starts the bundle in bcisdk-server, as a shipped game does
const PIXELS_PER_SECOND = 260.0
const RADIUS = 26.0
const PAD_RADIUS = 46.0
const PADS = {
	"Top left": Vector2(-1, -1),
	"Top right": Vector2(1, -1),
	"Bottom right": Vector2(1, 1),
	"Bottom left": Vector2(-1, 1),
}
const PAD_OFFSET = Vector2(270, 140)  # close together, because looking around disturbs the EEG
const ELECTRODES_IN_A_ROW = 8
const BACKGROUND = Color(0.07, 0.09, 0.15)
const PANEL = Color(0.11, 0.15, 0.23)
const TEXT = Color(0.96, 0.97, 0.98)
const MUTED = Color(0.64, 0.69, 0.78)
const GOLD = Color(0.97, 0.82, 0.27)
const GREEN = Color(0.37, 0.83, 0.68)
const COLOURS = {
	"": MUTED,
	"left": Color(0.34, 0.71, 0.91),
	"right": Color(0.9, 0.62, 0.0),
	"feet": Color(0.8, 0.47, 0.65),
}
const LABELS = {"": "Rest", "left": "Left hand", "right": "Right hand", "hands": "Both hands"}
const IMAGINE = {"ui_left": "left", "ui_right": "right", "ui_down": "feet", "ui_up": "hands"}

var ball = Vector2.ZERO  # from the centre of the window
var goal = "Top right"
var destination = ""  # the pad that a choice is sending the ball to
var choice = null
var imagined = []  # what the simulator was last told
var score = 0
var ripple = 0.0
var failure = ""
var pen = Pen.new(self)


func _ready():
	if LAUNCH_SERVER:
		$Bci.launch()


func _unhandled_key_input(event):
	var key = event.as_text() if event.is_pressed() and not event.is_echo() else ""
	var phase = $Bci.calibration.get("phase", "")
	if key == "Enter" and phase in ["", "needed"]:
		$Bci.calibrate()
	elif key == "Enter":
		$Bci.proceed()
	elif key == "Escape" and phase != "":
		$Bci.cancel_calibration()
	elif key == "Escape" and _is_choosing():
		choice.cancel()
	elif key == "Space":
		choice = $Bci.choose(PADS.keys())
	elif key == "W" and _is_choosing():
		choice.want(goal)
	elif key == "S":
		$Bci.open_setup_page()


func _process(delta):
	if $Bci.player["pretend"] and $Bci.calibration.size() == 0:
		_steer_simulator()
	var distance = PIXELS_PER_SECOND * delta
	if destination != "":
		ball = ball.move_toward(PADS[destination] * PAD_OFFSET, 2 * distance)
		if ball == PADS[destination] * PAD_OFFSET:
			destination = ""
	elif $Bci.player["control"] == "assisted":
		# Their commands are too unreliable to steer with, so they always have a choice going.
		if _may_choose():
			choice = $Bci.choose(PADS.keys())
	elif not _is_choosing():
		var limit = get_viewport_rect().size / 2.0 - Vector2(RADIUS, RADIUS)
		ball += $Bci.screen_velocity * distance
		ball = Vector2(clamp(ball.x, -limit.x, limit.x), clamp(ball.y, -limit.y, limit.y))
	if ball.distance_to(PADS[goal] * PAD_OFFSET) < PAD_RADIUS:
		score += 1
		ripple = 1.0
		goal = PADS.keys()[(PADS.keys().find(goal) + 1) % PADS.size()]
	ripple = max(ripple - delta, 0.0)
	call("queue_redraw" if has_method("queue_redraw") else "update")


func _draw():
	var size = get_viewport_rect().size
	draw_rect(get_viewport_rect(), BACKGROUND)
	if $Bci.calibration.size() > 0:
		_draw_calibration($Bci.calibration, size / 2.0)
		return
	for pad in PADS:
		_draw_pad(pad, size / 2.0 + PADS[pad] * PAD_OFFSET)
	if _is_choosing():
		_draw_cue(size / 2.0)
	if not _is_choosing() or ball.length() > PAD_OFFSET.y:
		_draw_ball(size / 2.0 + ball)
	_draw_feedback(Vector2(28, size.y - 28))
	pen.text(_status(), Vector2(size.x / 2.0, 44), TEXT, 22)
	pen.text("Score %d" % score, Vector2(size.x - 28, 44), GOLD, 22, 1.0)
	pen.text(_keys(), size - Vector2(28, 28), MUTED, 16, 1.0)


func _on_control_started(command):
	ripple = 1.0
	print("Started ", command)


func _on_chosen(option):
	destination = option if PADS.has(option) else ""
	print("Chose ", option)


func _on_server_failed(reason):
	failure = reason


func _is_choosing():
	return choice != null and choice.active


func _may_choose():
	var was_refused = choice != null and choice.reason != ""
	var is_in_front = call("get_window").has_focus() if has_method("get_window") else true
	return is_in_front and not (_is_choosing() or was_refused or $Bci.calibration.size() > 0)


func _steer_simulator():
	var held = []
	for key in IMAGINE:
		if Input.is_action_pressed(key) and $Bci.probabilities.has(IMAGINE[key]):
			held.append(IMAGINE[key])
	if held != imagined:
		imagined = held
		$Bci.imagine(held)


func _draw_ball(at):
	var colour = TEXT if $Bci.command == "" else _colour($Bci.command)
	draw_circle(at, RADIUS * (4.0 - 3.0 * ripple), Color(colour.r, colour.g, colour.b, ripple / 3))
	pen.disc(at, RADIUS, colour)
	# A command takes about two seconds, so show it coming.
	if $Bci.charge > 0.0 and not $Bci.intentional:
		pen.ring(at, RADIUS + 9.0, $Bci.charge, colour)


func _draw_pad(pad, at):
	pen.disc(at, PAD_RADIUS, GOLD if pad == goal else PANEL)
	if not _is_choosing():
		return
	pen.ring(at, PAD_RADIUS + 10.0, choice.beliefs[pad], TEXT)
	var below = at + Vector2(0, PAD_RADIUS + 42.0)
	if choice.phase == "cue":
		pen.text(_label(choice.cues[pad]), below, _colour(choice.cues[pad]), 22)
	elif choice.next_cues.has(pad):
		pen.text("Next: " + _label(choice.next_cues[pad]), below, MUTED)


func _draw_cue(centre):
	var cue = choice.cues[goal] if choice.phase == "cue" else ""
	pen.text(_label(cue) if choice.phase == "cue" else "Relax", centre, _colour(cue), 44)
	var share = choice.seconds_left / max(choice.phase_s, 0.001)
	pen.bar(centre + Vector2(-110, 26), 220, share, _colour(cue))


func _draw_feedback(corner):
	for command in $Bci.probabilities:
		var row = corner - Vector2(0, 26 * ($Bci.probabilities.size() - 1))
		row.y += 26 * $Bci.probabilities.keys().find(command)
		pen.text(_label(command), row, _colour(command), 16, 0.0)
		pen.bar(row + Vector2(96, -10), 100, $Bci.probabilities[command], _colour(command))


# Cues belong in the centre: a glance to the side would be learnt instead of the imagery.
func _draw_calibration(shown, centre):
	var colour = TEXT if shown["command"] == "" else _colour(shown["command"])
	pen.bar(Vector2(28, 28), 2 * centre.x - 56, shown["progress"], MUTED)
	pen.text(shown["title"], centre - Vector2(0, 30), colour, 40)
	pen.sentences(shown["text"], centre + Vector2(0, 14), MUTED)
	pen.text(shown["notice"], Vector2(centre.x, 72), GOLD)
	_draw_electrodes(shown["channels"], centre + Vector2(0, 110))
	if shown["phase"] == "feedback":
		pen.bar(centre - Vector2(110, 100), 220, shown["feedback"], colour)
	if shown["seconds_left"] < 0.0 or shown["phase"] == "needed":
		pen.text("Enter continues. Esc cancels.", Vector2(centre.x, 2 * centre.y - 28), TEXT)


func _draw_electrodes(channels, top):
	var names = channels.keys()
	for index in range(names.size()):
		var column = index % ELECTRODES_IN_A_ROW
		var columns = min(names.size() - (index - column), ELECTRODES_IN_A_ROW)
		var row = floor(float(index) / ELECTRODES_IN_A_ROW)
		var at = top + Vector2(120 * (column - (columns - 1) / 2.0), 30 * row)
		var status = channels[names[index]]
		pen.text("%s %s" % [names[index], status], at, GREEN if status == "good" else GOLD, 16)


func _status():
	if not $Bci.connected:
		var flags = "" if $Bci.url == "" else " --web 8765"
		return failure if failure != "" else "No server. Run: bcisdk serve" + flags
	if $Bci.signal_status == "lost":
		return "No signal. Check the headset."
	if _is_choosing():
		return "Imagine what the gold pad shows"
	return "Bring the ball to the gold pad"


func _keys():
	var keys = "Esc: cancel" if _is_choosing() else "Space: choose a pad      Enter: calibrate"
	if $Bci.player["pretend"]:
		keys += "      Arrows: imagine"
		keys += "      W: let the simulator follow the cues" if _is_choosing() else ""
	return keys + ("      S: set-up" if $Bci.setup_url != "" else "")


func _label(command):
	return LABELS.get(command, command.capitalize())


func _colour(command):
	return COLOURS.get(command, GREEN)
