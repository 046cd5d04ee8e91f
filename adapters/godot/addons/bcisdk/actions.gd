## Presses and releases a player's input actions.

const MOVES = {
	"move_left": Vector2(-1, 0),
	"move_right": Vector2(1, 0),
	"move_up": Vector2(0, 1),
	"move_down": Vector2(0, -1),
}

var _pressed = {}  # command or "switch": the action that it holds down
var _strengths = {}  # action: how far the velocity pushes it


func press(control, action):
	_pressed[control] = action
	_send(action, true)


## Releases the action that was pressed, even if the game has mapped another since.
func release(control):
	if _pressed.has(control):
		_send(_pressed[control], false)
		_pressed.erase(control)


## `action_of` names the action of each of MOVES. These are polled only, because an event for
## each small change would flood _input().
func steer(velocity, action_of):
	var before = _strengths
	_strengths = {}
	for move in MOVES:
		if velocity.dot(MOVES[move]) > 0.0:
			_strengths[action_of[move]] = min(velocity.dot(MOVES[move]), 1.0)
	for action in before:
		if not _strengths.has(action):
			Input.action_release(action)
	for action in _strengths:
		Input.action_press(action, _strengths[action])


## Godot lets go of every action when its window loses the focus, and of one whose fallback key
## is released. It sends no event for the first, so none is sent here.
func press_again():
	for action in _pressed.values() + _strengths.keys():
		if not Input.is_action_pressed(action):
			Input.action_press(action, _strengths.get(action, 1.0))


func _send(action, pressed):
	var event = InputEventAction.new()
	event.action = action
	event.pressed = pressed
	Input.parse_input_event(event)
