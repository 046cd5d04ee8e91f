extends Node
# Runs the sample scene in Godot 3, reports what it delivers to a test's port, and takes orders from there.

var test = PacketPeerUDP.new()
var bci
var before = []


func _ready():
	test.listen(0, "127.0.0.1")
	test.set_dest_address("127.0.0.1", int(OS.get_environment("PROBE_REPORTS_TO")))
	var sample = load("res://sample/ball.tscn").instance()
	bci = sample.get_node("Bci")
	bci.port = 0
	bci.url = OS.get_environment("PROBE_URL")
	bci.open_setup_when_needed = false  # it would start a browser
	for kind in ["control_started", "control_ended"]:
		bci.connect(kind, self, "report_control", [kind])
	for kind in ["switch_on", "switch_off", "artifact_started", "artifact_ended", "signal_lost", "signal_restored"]:
		bci.connect(kind, self, "report", [kind])
	bci.connect("lock_changed", self, "report_lock")
	bci.connect("chosen", self, "report_control", ["chosen"])
	bci.connect("server_failed", self, "report_control", ["failed"])
	bci.connect("replied", self, "report_reply")
	bci.connect("players_listed", self, "report_players")
	add_child(sample)
	pause_mode = PAUSE_MODE_PROCESS
	report("port %d" % bci.port)


func _input(event):
	if event is InputEventAction:
		report("action %s %d" % [event.action, int(event.pressed)])


func _process(_delta):
	var now = [describe_player(bci.player), describe_choice(bci.choice), describe()]
	for line in now:
		if not line in before:
			report(line)
	before = now
	if test.get_available_packet_count() > 0:
		obey(test.get_packet().get_string_from_utf8())


func obey(order):
	report("obeying " + order)
	var words = Array(order.split("|"))
	match words.pop_front():
		"lose_focus":  # what Godot does then
			for action in InputMap.get_actions():
				Input.action_release(action)
			report("focus lost")
			before = []
		"players":
			bci.set_player("Zoë")
			bci.warm_up()
			bci.fast_forward(true)
			bci.list_players()
		"imagine":
			bci.imagine(words)
		"spam":
			for budget in range(1, 1001):
				bci.set_budget(budget)
		"choose":
			bci.choose(words, range(1, words.size() + 1), 0.25)
		"choose_many":
			for index in range(1000):
				words.append("é".repeat(64 - str(index).length()) + str(index))
			bci.choose(words)
		"want":
			bci.choice.want(words[0])
		"cancel_choice":
			bci.choice.cancel()
		"launch":
			bci.launch(words.pop_front(), words.pop_front(), words)
		"stall":
			OS.delay_msec(3000)
		"close":
			bci.get_parent().remove_child(bci)
			get_child(0).free()
		"pause":
			get_tree().paused = true
		"rebind":
			bci.actions = {"left": "jump"}
		"talk":
			bci.imagine(["left", "füße"])
			bci.set_budget(2.5)
			bci.set_paused(true)
			bci.set_locked(false)
			bci.calibrate(3, ["left"])
			bci.find_commands()
			bci.proceed()
			bci.cancel_calibration()
	report("obeyed " + order)


# What is held and the velocity are read from Input, as a game would.
func describe():
	var held = PoolStringArray()
	var probabilities = PoolStringArray()
	for command in bci.probabilities:
		probabilities.append("%s:%d" % [command, percent(bci.probabilities[command])])
	for action in InputMap.get_actions():
		if Input.is_action_pressed(action) and not action.begins_with("bci_move") and action != "bci_switch":
			held.append(action.trim_prefix("bci_"))
	var shown = bci.calibration
	var calibration = "" if shown.empty() else PoolStringArray([
		shown.phase, shown.title, shown.text, shown.command,
		percent(shown.seconds_left), percent(shown.progress), percent(shown.feedback),
		PoolStringArray(shown.channels.values()).join("+"), shown.notice,
	]).join(",")
	return "state " + PoolStringArray([
		bci.signal_status, held.join("+"), int(Input.is_action_pressed("bci_switch")),
		axis("left", "right"), axis("down", "up"), percent(bci.charge), percent(bci.switch_charge),
		probabilities.join(","), percent(bci.false_per_min), calibration,
	]).join("|")


func describe_player(player):
	if player.ranked_commands.empty() and player.needs == "":
		return "player "
	return "player " + PoolStringArray([
		player.name, player.grade, player.control, player.choice_s, player.needs, int(player.pretend),
		PoolStringArray(player.ranked_commands).join(","), bci.setup_url,
	]).join("|")


func describe_choice(choice):
	if choice == null:
		return "choice "
	var options = PoolStringArray()
	for option in choice.options.slice(0, 3):
		options.append("%s:%s:%d" % [choice.cues[option], choice.next_cues.get(option, "?"), percent(choice.beliefs[option])])
	return "choice " + PoolStringArray([
		choice.phase, choice.result, choice.reason, percent(choice.seconds_left), percent(choice.phase_s),
		percent(choice.progress), options.join(","),
	]).join("|")


func report_reply(request, ok, reason):
	report("reply %s|%d|%s" % [request, int(ok), reason])


func report_players(names):
	report("players " + PoolStringArray(names).join("|"))


func axis(less, more):
	return percent(Input.get_action_strength("bci_move_" + more) - Input.get_action_strength("bci_move_" + less))


func percent(share):
	return int(round(100 * share))


func report_control(command, kind):
	report(kind + " " + command)


func report_lock(locked):
	report("locked" if locked else "unlocked")


func report(line):
	test.put_packet(line.to_utf8())
