class_name BciInput
extends "controls.gd"
## One player's brain-computer interface, received from `bcisdk serve`.
##
## Each command is an input action, such as bci_left. The switch is bci_switch, and the
## velocity is bci_move_left, _right, _up and _down. Every press gets its release.
## The state and its signals are in controls.gd.

signal chosen(option)
signal replied(request, ok, reason)
signal players_listed(names)
signal server_failed(reason)

const Choice = preload("choice.gd")
const Connection = preload("connection.gd")
const Requests = preload("requests.gd")
const Server = preload("server.gd")
const UdpTransport = preload("udp_transport.gd")
const WebSocketTransport = preload("websocket_transport.gd")
const USUAL_COMMANDS = ["left", "right", "feet"]
const USUAL_URL = "ws://127.0.0.1:8765/ws"

## Set these and action_prefix before the node enters the tree, or call open() or launch().
var port = 9000
var address = "127.0.0.1"  # "*" hears the whole network
var url = USUAL_URL if OS.has_feature("web") else ""  # a WebSocket to use instead of the port
## After launch(), opens the set-up page once if the player needs a calibration or a warm-up.
var open_setup_when_needed = true

var choice = null  # the latest from choose()

var _connection = Connection.new()
var _requests = Requests.new(_connection)
var _server = Server.new()
var _may_offer_setup = false
var _wants_setup_page = false


func _enter_tree():
	# Keep listening while the game is paused, under either version's name for that.
	set("process_mode", 3)
	set("pause_mode", 2)
	set_process_priority(-100)
	if _connection.is_open():
		return
	if url == "":
		open(port, action_prefix)
	else:
		open_websocket(url, action_prefix)


func _exit_tree():
	close()


func _process(_delta):
	_actions.press_again()
	for frame in _connection.read():
		if _connection.is_open():  # a listener may have closed it
			_take(frame)
	if _connection.is_silent():
		_take_silence()
	_requests.send_due()
	if _server.has_just_ended():
		_fail("The bcisdk server stopped. The game's standard error has its reason.")
	if _may_offer_setup and player["needs"] != "" and calibration.get("phase", "") != "starting":
		_may_offer_setup = false
		_wants_setup_page = open_setup_when_needed or _wants_setup_page
	if _wants_setup_page and setup_url != "":
		_wants_setup_page = false
		OS.shell_open(setup_url)


## Listens on another port, or with 0 on a free one. A second player needs other action names too.
func open(new_port, new_action_prefix = "bci_"):
	var transport = UdpTransport.new()
	_use(transport, new_action_prefix)
	var error = transport.open(new_port, address)
	port = transport.port
	url = ""
	if error != OK:
		push_error("bcisdk cannot listen on port %d. Close its user, or choose another." % port)
	return error


## Connects to `bcisdk serve --web`, and reconnects. A web export does this by itself.
func open_websocket(new_url = USUAL_URL, new_action_prefix = "bci_"):
	var transport = WebSocketTransport.new()
	_use(transport, new_action_prefix)
	url = new_url
	var error = transport.open(url)
	if error != OK:
		_connection.close()
		push_error("bcisdk cannot connect to %s. Give an address like %s." % [url, USUAL_URL])
	return error


## Starts a server on a free port, which close() stops. `path` is a folder from `bcisdk bundle`,
## or the bcisdk program. Without `player_name`, the player last picked on the set-up page plays.
## `arguments` are more flags for `bcisdk serve`. A web export cannot do this, and ignores it.
func launch(path = "bcisdk-server", player_name = "", arguments = []):
	if OS.has_feature("web"):
		return ERR_UNAVAILABLE
	var failure = "bcisdk found no free port."
	if open(0, action_prefix) == OK:
		failure = _server.start(path, port, player_name, arguments)
	_may_offer_setup = failure == ""
	if failure != "":
		call_deferred("_fail", failure)
	return OK if failure == "" else FAILED


## Opens the set-up page in the player's browser, as soon as the server has said where it is.
func open_setup_page():
	# A server may be refusing a web game until the player allows it on that very page.
	if setup_url == "" and url.begins_with("ws://127.0.0.1:"):
		OS.shell_open("http" + url.trim_prefix("ws").trim_suffix("ws"))
	else:
		_wants_setup_page = true


## Releases everything, stops a launched server and frees the port.
func close():
	if choice != null and connected:
		choice.cancel()
	_requests.send_all()  # so that a game's last request is not lost
	_server.stop(_connection)
	_connection.close()
	_may_offer_setup = false
	if signal_status == "artifact":
		emit_signal("artifact_ended")
	signal_status = "lost"  # without signal_lost: closing is not a fault to tell the player about
	_take_silence()


## Starts a choice among distinct strings, cancels any earlier one, and returns it: see choice.gd.
## `prior` has a weight for each option. `wrong` is the tolerated share of wrong results.
func choose(options, prior = [], wrong = 0.05):
	if choice != null:
		choice.end()
	choice = Choice.new(_requests, options, prior, wrong)
	choice.start()
	if not choice.active:
		push_warning("bcisdk refused choose: " + choice.reason)
	return choice


## What the simulator or stand-in imagines from now on; nothing is rest. Like the other requests,
## it waits until the server is heard, and returns false only if too many are waiting.
func imagine(commands = []):
	return _request("imagine", _as_array(commands))


func set_budget(new_false_per_min):
	return _request("budget", [float(new_false_per_min)])


func set_paused(value):
	return _request("pause", [1.0 if value else 0.0])


func set_locked(value):
	return _request("lock", [1.0 if value else 0.0])


## Changes to that player, and adds them if they are new.
func set_player(player_name):
	return _request("player", [str(player_name)])


## Asks for the stored players' names, which arrive with players_listed.
func list_players():
	return _request("players", [])


## Starts a calibration; draw `calibration`. With 0 minutes, the server chooses.
func calibrate(minutes = 0.0, commands = []):
	return _request("calibrate", [float(minutes)] + _as_array(commands))


## Like calibrate(), but tries several movements first and goes on with the player's best.
func find_commands(minutes = 0.0, candidates = []):
	return _request("find_commands", [float(minutes)] + _as_array(candidates))


## Starts a short calibration that fits the profile to today.
func warm_up():
	return _request("warm_up", [])


## Moves a waiting calibration on, or dismisses its verdict.
func proceed():
	return _request("proceed", [])


func cancel_calibration():
	return _request("cancel", [])


## Runs a simulator's or stand-in's calibration faster than real time.
func fast_forward(on):
	return _request("fast_forward", [1.0 if on else 0.0])


func _use(transport, new_action_prefix):
	close()
	_connection.open(transport)
	action_prefix = new_action_prefix
	for control in USUAL_COMMANDS + MOVES.keys() + ["switch"]:
		_action(control)


func _request(request, values):
	return _requests.add(request, values) != 0


func _fail(reason):
	push_error(reason)
	emit_signal("server_failed", reason)


func _take_silence():
	if choice != null:
		choice.take({}, null)
	_apply({})


func _take(frame):
	if frame["restarted"]:
		_take_silence()
	var reply = _requests.take(frame)
	var followed = choice if choice != null and choice.active else null
	if followed != null:
		if frame["restarted"]:
			followed.restart()
		followed.take(frame, reply)
	_apply(frame)
	if reply != null:
		if not reply["ok"]:
			push_warning("bcisdk refused %s: %s" % [reply["request"], reply["reason"]])
		emit_signal("replied", reply["request"], reply["ok"], reply["reason"])
		if reply["ok"] and reply["request"] == "players":
			emit_signal("players_listed", frame.get("players", []))
	if followed != null and followed.result != "":
		emit_signal("chosen", followed.result)


func _as_array(commands):
	return commands if typeof(commands) == TYPE_ARRAY else [commands]
