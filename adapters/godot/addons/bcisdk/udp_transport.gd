## OSC over UDP. It turns each bundle into the map that the WebSocket carries.

const Osc = preload("osc.gd")
const PROBABILITY = "/bci/probability/"
const FIRST_PRIVATE_PORT = 49152
const LAST_PORT = 65535
const PORT_TRIES = 32

# Each message's address and types: the part of the map that it fills, and its values' keys.
const FIELDS = {
	"/bci/frame ii": ["", "run", "sequence"],
	"/bci/command s": ["", "command"],
	"/bci/charge f": ["", "charge"],
	"/bci/switch i": ["", "switched_on"],
	"/bci/switch_charge f": ["", "switch_charge"],
	"/bci/signal s": ["", "signal"],
	"/bci/setup s": ["", "setup"],
	"/bci/settings fii": ["settings", "false_per_min", "paused", "locked"],
	"/bci/player sssfsi": ["player", "name", "grade", "control", "choice_s", "needs", "pretend"],
	"/bci/choice isfffis":
	["choice", "id", "phase", "seconds_left", "phase_s", "progress", "result_index", "result"],
	"/bci/choice/cues ss": ["choice", "cues", "next_cues"],
	"/bci/calibration/prompt ssss": ["calibration", "phase", "title", "text", "command"],
	"/bci/calibration/time fffi":
	["calibration", "seconds_left", "progress", "total_left_s", "paused"],
	"/bci/calibration/notice s": ["calibration", "notice"],
	"/bci/calibration/feedback f": ["calibration", "feedback"],
}
# The same for messages that repeat, with the name of the list that each adds an item to.
const LISTS = {
	"/bci/event ssfi": ["", "events", "kind", "command", "time", "number"],
	"/bci/reply isis": ["", "replies", "id", "request", "ok", "reason"],
	"/bci/players/name s": ["", "players"],
	"/bci/player/command s": ["player", "ranked_commands"],
	"/bci/choice/option isssf": ["choice", "options", "index", "name", "cue", "next_cue", "belief"],
}

var port = 0

var _udp = PacketPeerUDP.new()
var _osc = Osc.new()


## Port 0 picks a free one.
func open(wanted_port, address):
	var chance = RandomNumberGenerator.new()
	chance.randomize()
	var error = FAILED
	for _try in range(PORT_TRIES if wanted_port == 0 else 1):
		port = chance.randi_range(FIRST_PRIVATE_PORT, LAST_PORT) if wanted_port == 0 else wanted_port
		error = _udp.call("bind" if _udp.has_method("bind") else "listen", port, address)
		if error == OK:
			break
	return error


func close():
	_udp.close()


func poll():
	pass


## The next packet's map, which is empty if it is not a frame. Null if no packet is waiting.
func receive():
	if _udp.get_available_packet_count() <= 0:
		return null
	var frame = {}
	for message in _osc.read_bundle(_udp.get_packet()):
		_gather(frame, message[0], message[1], message[2])
	return frame


## Requests go to the sender of the frame just received.
func accept_sender():
	_udp.set_dest_address(_udp.get_packet_ip(), _udp.get_packet_port())


## The id 0 sends it in the form of version 1.0.
func send(id, name, values):
	if id == 0:
		_udp.put_packet(_osc.write_message("/bci/" + name, values))
	else:
		_udp.put_packet(_osc.write_message("/bci/request", [id, name] + values))


func _gather(frame, address, types, values):
	var kind = address + " " + types
	if FIELDS.has(kind):
		_fill(_part(frame, FIELDS[kind][0]), FIELDS[kind], 1, values)
	elif LISTS.has(kind):
		var keys = LISTS[kind]
		var part = _part(frame, keys[0])
		if not part.has(keys[1]):
			part[keys[1]] = []
		part[keys[1]].append(values[0] if values.size() == 1 else _fill({}, keys, 2, values))
	elif kind == "/bci/velocity ff":
		frame["velocity"] = values
	elif kind == "/bci/calibration/channel ss":
		_part(_part(frame, "calibration"), "channels")[values[0]] = values[1]
	elif address.begins_with(PROBABILITY) and types == "f":
		_part(frame, "probabilities")[_osc.unescape(address.trim_prefix(PROBABILITY))] = values[0]


func _part(map, name):
	if name != "" and not map.has(name):
		map[name] = {}
	return map if name == "" else map[name]


func _fill(map, keys, first_key, values):
	for index in range(values.size()):
		map[keys[first_key + index]] = values[index]
	return map
