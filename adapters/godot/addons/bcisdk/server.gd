## A `bcisdk serve` that the game started. If the game crashes, it notices and stops by itself.

const QUIT_MSEC = 2000
const POLL_MSEC = 10
const ASK_EVERY_MSEC = 250

var _id = 0


## Returns "" if the server was started, and otherwise the reason.
func start(path, port, player, arguments):
	var places = _places(path)
	var program = ""
	for place in places:
		for file in [place, place + ("/bcisdk.exe" if OS.get_name() == "Windows" else "/bcisdk")]:
			if program == "" and _is_file(file):
				program = file
	if program == "":
		return (
			'There is no bcisdk server at %s. Make one with: bcisdk bundle "%s"'
			% [places[0], places[0]]
		)
	var words = ["serve", "--osc", "127.0.0.1:%d" % port, "--web", "0"]
	words.append("--exit-with=%d" % OS.get_process_id())
	if player != "":
		words.append("--player=" + player)
	for word in arguments:
		words.append(str(word))
	if OS.has_method("create_process"):
		_id = OS.call("create_process", program, words)
	else:
		_id = OS.call("execute", program, words, false)
	_id = int(max(_id, 0))
	return "" if _id > 0 else "Cannot run %s. It must be made for this system." % program


## True once, when the server has ended by itself.
func has_just_ended():
	if _id == 0 or not OS.has_method("is_process_running") or OS.call("is_process_running", _id):
		return false
	_id = 0
	return true


## Asks it to quit, and kills it if that takes 2 s.
func stop(connection):
	for waited_msec in range(0, QUIT_MSEC, POLL_MSEC):
		if _id == 0 or has_just_ended():
			return
		# A server that has not been heard yet has nothing to save, and cannot be asked.
		if waited_msec % ASK_EVERY_MSEC == 0 and not connection.send(0, "quit", []):
			break
		OS.delay_msec(POLL_MSEC)
	OS.kill(_id)
	_id = 0


# A relative path starts in the project's folder in the editor, and beside the exported game.
func _places(path):
	if path.begins_with("/") or path.begins_with("\\") or ":" in path:
		return [ProjectSettings.globalize_path(path)]
	var beside = OS.get_executable_path().get_base_dir()
	var places = [beside + "/" + path, beside + "/../../../" + path]  # the second is for macOS
	if OS.get_name() != "macOS":
		places.pop_back()
	var project = ProjectSettings.globalize_path("res://")
	return places if project == "" else [project + path] + places


# Neither Godot 3 nor 4 can parse the other's name for this, so it is compiled here.
func _is_file(path):
	var files = "FileAccess" if ClassDB.class_exists("FileAccess") else "File.new()"
	var script = GDScript.new()
	script.source_code = "func exists(path): return %s.file_exists(path)" % files
	script.reload()
	return script.new().exists(path)
