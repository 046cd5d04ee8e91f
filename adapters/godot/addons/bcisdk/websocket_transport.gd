## JSON over a WebSocket, which web exports need. It reconnects by itself.
## Godot 3 has other classes for this, so they are found by name.

const Clock = preload("clock.gd")
const PROTOCOL_VERSION = 1
const RETRY_MSEC = 1000
const STATE_CLOSED = 3
const BUFFER_BYTES = 1048576  # the frames of a long stall, such as loading a level

var _is_godot_3 = ClassDB.class_exists("WebSocketClient")
var _json
var _url = ""
var _socket = null
var _retry_at_msec = 0


func _init():
	_json = Engine.get_singleton("JSON") if _is_godot_3 else ClassDB.call("instantiate", "JSON")


func open(url):
	_url = url
	_retry_at_msec = Clock.now_msec() + RETRY_MSEC
	if _is_godot_3:
		_socket = ClassDB.call("instance", "WebSocketClient")
	else:
		_socket = ClassDB.call("instantiate", "WebSocketPeer")
		_socket.inbound_buffer_size = BUFFER_BYTES
	return _socket.connect_to_url(url)


func close():
	if _is_open():
		_peer().close()
		_socket.poll()
	_socket = null


func poll():
	_socket.poll()
	var is_closed = (
		_socket.get_connection_status() == 0
		if _is_godot_3
		else _socket.get_ready_state() == STATE_CLOSED
	)
	if is_closed and Clock.now_msec() >= _retry_at_msec:
		open(_url)


## The next message's map, which is empty if it is not a frame. Null if no message is waiting.
func receive():
	if not _is_open() or _peer().get_available_packet_count() <= 0:
		return null
	var text = _peer().get_packet().get_string_from_utf8()
	if not text.begins_with("{"):
		return {}
	var parsed = _json.parse(text)
	var frame = parsed.result if _is_godot_3 else (_json.data if parsed == OK else null)
	if typeof(frame) != TYPE_DICTIONARY or not frame.get("version") in [1, 1.0]:
		return {}
	return _without_nulls(frame)


func accept_sender():
	pass


func send(id, name, values):
	if not _is_open():
		return
	var request = {"version": PROTOCOL_VERSION, "request": name, "values": values}
	if id != 0:
		request["id"] = id
	if _is_godot_3:
		_peer().set_write_mode(0)  # text
		_peer().put_packet(_json.call("print", request).to_utf8())
	else:
		_socket.send_text(_json.stringify(request))


func _peer():
	return _socket.get_peer(1) if _is_godot_3 else _socket


func _is_open():
	if _socket == null:
		return false
	return _socket.get_connection_status() == 2 if _is_godot_3 else _socket.get_ready_state() == 1


# So that Dictionary.get() gives its default, as it does for what a bundle of OSC leaves out.
func _without_nulls(value):
	if typeof(value) == TYPE_ARRAY:
		for item in value:
			_without_nulls(item)
	elif typeof(value) == TYPE_DICTIONARY:
		for key in value.keys():
			if _without_nulls(value[key]) == null:
				value.erase(key)
	return value
