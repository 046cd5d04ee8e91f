extends Node
## The state of one player's controls, with its signals and input actions. BciInput extends it.

signal control_started(command)
signal control_ended(command)
signal switch_on
signal switch_off
signal artifact_started
signal artifact_ended
signal signal_lost
signal signal_restored  # for the first signal too
signal lock_changed(locked)

const Actions = preload("actions.gd")
const MOVES = Actions.MOVES
const PLAYER_DEFAULTS = {
	"name": "",
	"grade": "",
	"control": "",
	"choice_s": -1.0,
	"ranked_commands": [],
	"needs": "",
	"pretend": false,
}
const CALIBRATION_DEFAULTS = {
	"phase": "",
	"title": "",
	"text": "",
	"notice": "",
	"command": "",
	"seconds_left": 0.0,
	"progress": 0.0,
	"total_left_s": 0.0,
	"paused": false,
	"feedback": 0.0,
	"channels": {},
}

var action_prefix = "bci_"
## Sends commands to the game's own actions instead, as in {"feet": "jump"}.
var actions = {}

var connected = false  # whether the server has been heard in the last second
var intentional = false
var command = ""
var probabilities = {}  # by command; the remainder up to 1 is the probability of rest
var charge = 0.0  # 0 to 1, towards the next start or end of a command
var switched_on = false
var switch_charge = 0.0
var velocity = Vector2.ZERO  # x right, y up
var screen_velocity = Vector2.ZERO  # x right, y down
var signal_status = "lost"  # or "ok" or "artifact"
var false_per_min = 0.0  # 0 until the server has accepted a request
var paused = false
var locked = false
var calibration = {}  # what to show; empty unless calibrating
var player = PLAYER_DEFAULTS.duplicate(true)  # who is playing, and what they can manage
var setup_url = ""  # the set-up page, while a server with --web is connected

var _actions = Actions.new()


# An empty frame releases everything.
func _apply(frame):
	var status = frame.get("signal", "lost")
	var settings = frame.get("settings", {})
	var page = frame.get("setup", "")
	connected = frame.size() > 0
	probabilities = frame.get("probabilities", {})
	charge = frame.get("charge", 0.0)
	switch_charge = frame.get("switch_charge", 0.0)
	false_per_min = settings.get("false_per_min", 0.0)
	paused = bool(settings.get("paused", false))
	player = _completed(frame.get("player", {}), PLAYER_DEFAULTS)
	calibration = {}
	if frame.has("calibration"):
		calibration = _completed(frame["calibration"], CALIBRATION_DEFAULTS)
	# It gets opened, so it must be a page on this machine whoever sent the packet.
	var page_port = page.trim_prefix("http://127.0.0.1:").trim_suffix("/").to_int()
	setup_url = "http://127.0.0.1:%d/" % page_port if page.begins_with("http://127.0.0.1:") else ""
	for each in probabilities:
		_action(each)
	_steer(frame.get("velocity", [0.0, 0.0]))
	if signal_status == "lost":
		_set_status(status)
	# The state alone would miss a start and an end that share a frame.
	for event in frame.get("events", []):
		if event["kind"] in ["control_started", "control_ended"]:
			_hold("")
			_hold(event.get("command", "") if event["kind"] == "control_started" else "")
		elif event["kind"] in ["switch_on", "switch_off"]:
			_switch(false)
			_switch(event["kind"] == "switch_on")
	_hold(frame.get("command", ""))
	_switch(bool(frame.get("switched_on", false)))
	if locked != bool(settings.get("locked", false)):
		locked = not locked
		emit_signal("lock_changed", locked)
	_set_status(status)


func _completed(fields, defaults):
	var whole = defaults.duplicate(true)
	for key in whole.keys():
		if fields.has(key):
			whole[key] = bool(fields[key]) if typeof(whole[key]) == TYPE_BOOL else fields[key]
	return whole


func _hold(next):
	var before = command
	if next == before:
		return
	command = next
	intentional = next != ""
	if before != "":
		_actions.release(before)
	if next != "":
		_actions.press(next, _action(next))
	if before != "":
		emit_signal("control_ended", before)
	if next != "":
		emit_signal("control_started", next)


func _switch(on):
	if on == switched_on:
		return
	switched_on = on
	if on:
		_actions.press("switch", _action("switch"))
	else:
		_actions.release("switch")
	emit_signal("switch_on" if on else "switch_off")


func _set_status(next):
	var before = signal_status
	signal_status = next
	if next == before:
		return
	if before != "ok":
		emit_signal("artifact_ended" if before == "artifact" else "signal_restored")
	if next != "ok":
		emit_signal("artifact_started" if next == "artifact" else "signal_lost")


func _steer(xy):
	velocity = Vector2(xy[0], xy[1])
	screen_velocity = Vector2(xy[0], -xy[1])
	var action_of = {}
	for move in MOVES:
		action_of[move] = _action(move)
	_actions.steer(velocity, action_of)


func _action(control):
	var action = actions.get(control, action_prefix + control)
	if not InputMap.has_action(action):
		InputMap.add_action(action, 0.0)
	return action
