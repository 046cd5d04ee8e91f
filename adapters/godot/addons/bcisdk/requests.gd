## Requests in order. The first is sent until it is answered, and only while frames come.

const Clock = preload("clock.gd")
const RESEND_MSEC = 250
const MOST_SENDS = 12
const MOST_WAITING = 256
# Only the latest of these matters, so a game may set them on every frame without a backlog.
const SETTINGS = ["imagine", "budget", "pause", "lock", "want", "fast_forward"]

var _connection
var _waiting = []
var _last_id = 0
var _sent_at_msec = 0
var _server_lacks_ids = false


func _init(connection):
	_connection = connection
	var chance = RandomNumberGenerator.new()
	chance.randomize()
	_last_id = chance.randi() & 0x3FFFFFFF  # random, since all clients see all replies


## Returns the request's id, or 0 if too many are waiting.
func add(name, values = []):
	if name in SETTINGS:
		_remove_unsent("name", name)
	if _waiting.size() >= MOST_WAITING:
		return 0
	_waiting.append(_numbered(name, values))
	send_due()
	return _last_id


## Takes back a request, and says whether that was in time.
func withdraw(id):
	return _remove_unsent("id", id)


## The reply that this frame settles, with id, request, ok and reason. Null if there is none.
func take(frame):
	if frame["first_of_run"]:
		_greet(frame)
	_server_lacks_ids = _server_lacks_ids and not frame.has("player")
	if _waiting.size() == 0 or _waiting[0]["sends"] == 0:
		return null
	var first = _waiting[0]
	var found = null
	for each in frame.get("replies", []):
		if int(each["id"]) == first["id"]:
			found = each
	if found == null and first["sends"] <= MOST_SENDS:
		return null
	_waiting.pop_front()
	if first["name"] == "hello":
		_server_lacks_ids = found == null and not frame.has("player")
		return null
	var reason = "The server did not answer." if found == null else found.get("reason", "")
	var ok = found != null and bool(found["ok"])
	return {"id": first["id"], "request": first["name"], "ok": ok, "reason": reason}


func send_due():
	if _connection.is_silent() or _waiting.size() == 0:
		return
	var first = _waiting[0]
	if _server_lacks_ids:
		send_all()
	elif first["sends"] == 0 or Clock.now_msec() - _sent_at_msec >= RESEND_MSEC:
		first["sends"] += 1
		_sent_at_msec = Clock.now_msec()
		_connection.send(first["id"], first["name"], first["values"])


## Sends what is left without waiting for replies. It stays queued if no server has been heard.
func send_all():
	for each in _waiting:
		if not _connection.send(0 if _server_lacks_ids else each["id"], each["name"], each["values"]):
			return
	_waiting = []


# A server adds the player to its frames once it has had a request with an id.
# Version 1.0 never answers one.
func _greet(frame):
	_server_lacks_ids = false
	for each in _waiting:
		each["sends"] = 0
	_remove_unsent("name", "hello")
	if not frame.has("player"):
		_waiting.push_front(_numbered("hello", []))


func _numbered(name, values):
	_last_id += 1
	return {"id": _last_id, "name": name, "values": values.duplicate(), "sends": 0}


func _remove_unsent(key, value):
	var before = _waiting
	_waiting = []
	for each in before:
		if each[key] != value or each["sends"] > 0:
			_waiting.append(each)
	return _waiting.size() < before.size()
