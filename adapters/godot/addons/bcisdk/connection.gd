## Hands over each frame at most once, in order, and never a stale one.

const Clock = preload("clock.gd")
const SILENCE_MSEC = 1000
const GRACE_MSEC = 300  # after a stall, time for the next frame to arrive
const MAX_READS = 512  # in one go, so that a flood cannot freeze the game

var _transport = null
var _run = null
var _replaced_run = null
var _sequence = 0
var _heard_at_msec = 0
var _read_at_msec = 0


func open(transport):
	_transport = transport
	_read_at_msec = Clock.now_msec()


func close():
	if _transport != null:
		_transport.close()
	_transport = null
	_run = null


func is_open():
	return _transport != null


func is_silent():
	return _run == null or Clock.now_msec() - _heard_at_msec >= SILENCE_MSEC


## The frames that have arrived, as the protocol's maps, with "first_of_run" and "restarted".
func read():
	var now_msec = Clock.now_msec()
	var stalled = now_msec - _read_at_msec >= SILENCE_MSEC
	if stalled and _read_at_msec - _heard_at_msec < SILENCE_MSEC:
		_heard_at_msec = now_msec - SILENCE_MSEC + GRACE_MSEC
	_read_at_msec = now_msec
	var frames = []
	if _transport == null:
		return frames
	_transport.poll()
	for _count in range(MAX_READS):
		var frame = _transport.receive()
		if frame == null:
			break
		if not stalled and frame.has_all(["run", "sequence", "signal"]) and _admit(frame):
			_heard_at_msec = now_msec
			_transport.accept_sender()
			frames.append(frame)
	return frames


## Answers whoever sent the newest frame. False if nobody has.
func send(id, name, values):
	if _run != null:
		_transport.send(id, name, values)
	return _run != null


func _admit(frame):
	var run = int(frame["run"])
	var sequence = int(frame["sequence"])
	frame["first_of_run"] = run != _run
	frame["restarted"] = run != _run and _run != null
	if run == _run:
		var ahead = (sequence - _sequence) & 0x7FFFFFFF  # sequence numbers wrap to 0
		if ahead == 0 or ahead >= 0x40000000:
			return false
	elif run == _replaced_run and not is_silent():
		return false  # a straggler from before the server restarted
	else:
		_replaced_run = _run
		_run = run
	_sequence = sequence
	return true
