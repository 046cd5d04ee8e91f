## A choice among options, which gathers evidence over several cues. BciInput.choose() makes one.

## Emitted once, with the option or, if it was cancelled, replaced or refused, with "".
signal finished(result)

const PACKET_BYTES = 7000  # the server takes 8,192
const MOST_BYTES_PER_CHARACTER = 4
const OPTION_OVERHEAD_BYTES = 10  # padding, a weight and two type tags
const CUE_DIGITS = "0123456789abcdefg"  # rest, and then each command

var options = []
var active = true  # false once it has finished
var result = ""  # the chosen option
var reason = ""  # why the server refused it
## "cue", "rest", "done", or "waiting" until it starts and while paused, locked or without signal.
var phase = "waiting"
var progress = 0.0  # 0 to 1, towards a result
var seconds_left = 0.0  # of this phase
var phase_s = 0.0  # the whole length of this phase
## By option: the command that a player who wants it should imagine now, or "" for rest.
var cues = {}
var next_cues = {}  # near the end of a rest, what `cues` will be next; otherwise empty
var beliefs = {}  # by option: the probability so far that the player wants it

var _requests
var _prior = []
var _wrong = 0.0
var _ids = []
var _is_accepted = false


func _init(requests, new_options, prior, wrong):
	_requests = requests
	_wrong = float(wrong)
	for option in new_options:
		options.append(str(option))
	for index in range(prior.size()):
		_prior.append(prior[index])
	_show({}, [])


## Makes the simulator or a stand-in follow this option's cues. "" stops that.
func want(option):
	if active:
		_requests.add("want", [] if option == "" else [option])


## Ends it with no result.
func cancel():
	if active and not _requests.withdraw(_ids.back()):
		_requests.add("cancel_choice")
	end()


# The rest is for BciInput.


## Asks the server for it, in as many packets as the options need.
func start():
	_ids = []
	_is_accepted = false
	if not _prior.size() in [0, options.size()]:
		_refuse("The prior has %d weights for %d options." % [_prior.size(), options.size()])
		return
	var values = []
	var first = 0
	var bytes = 0
	for index in range(options.size()):
		var size = MOST_BYTES_PER_CHARACTER * options[index].length() + OPTION_OVERHEAD_BYTES
		if bytes > 0 and bytes + size > PACKET_BYTES:
			_ids.append(_requests.add("options", [first] + values))
			values = []
			first = index
			bytes = 0
		bytes += size
		values += [options[index], float(_prior[index])] if _prior.size() > 0 else [options[index]]
	_ids.append(_requests.add("choose", [_wrong] + values))
	if 0 in _ids:
		_refuse("Too many requests are waiting for the server.")


## A restarted server knows nothing of the choice, so it begins again.
func restart():
	if active and (_is_accepted or _ids.size() > 1):
		_withdraw()
		start()


## An empty frame means that the server is silent. `reply` may be null.
func take(frame, reply):
	if not active:
		return
	if reply != null and reply["id"] in _ids:
		_is_accepted = reply["ok"] and reply["id"] == _ids.back()
		if not reply["ok"]:
			_refuse(reply["reason"])
			return
	var shown = frame.get("choice", {})
	if int(shown.get("id", 0)) == _ids.back():
		_show(shown, frame.get("probabilities", {}).keys())
		if phase == "done":
			end()
	elif frame.size() == 0 and phase != "waiting":
		_show({}, [])
	elif frame.size() > 0 and _is_accepted:
		end()


func end():
	if not active:
		return
	_withdraw()
	active = false
	phase = "done"
	# Deferred, so that a choice refused at once can still be awaited.
	call_deferred("emit_signal", "finished", result)


func _refuse(why):
	reason = why
	end()


func _withdraw():
	for id in _ids:
		_requests.withdraw(id)


func _show(shown, commands):
	phase = shown.get("phase", "waiting")
	progress = shown.get("progress", 0.0)
	seconds_left = shown.get("seconds_left", 0.0)
	phase_s = shown.get("phase_s", 0.0)
	var chosen = int(shown.get("result_index", -1))
	result = options[chosen] if chosen >= 0 and chosen < options.size() else ""
	next_cues = {}
	# Only the likeliest options are listed. The others share the remaining belief.
	var listed = {}
	var remainder = 1.0
	for each in shown.get("options", []):
		listed[int(each["index"])] = each["belief"]
		remainder -= each["belief"]
	var share = max(remainder, 0.0) / max(options.size() - listed.size(), 1)
	for index in range(options.size()):
		beliefs[options[index]] = listed.get(index, share)
		cues[options[index]] = _command_at(shown.get("cues", ""), index, commands)
		if shown.get("next_cues", "") != "":
			next_cues[options[index]] = _command_at(shown["next_cues"], index, commands)


func _command_at(codes, index, commands):
	var code = CUE_DIGITS.find(codes[index]) if index < codes.length() else 0
	return commands[code - 1] if code > 0 and code <= commands.size() else ""
