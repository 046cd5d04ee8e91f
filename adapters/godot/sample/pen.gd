## Text and meters. Godot 3 and 4 draw text differently, and this sample runs in both.

const TRACK = Color(1, 1, 1, 0.1)

var _canvas
var _font
var _can_size_text = false


func _init(canvas):
	_canvas = canvas
	var label = Label.new()
	_can_size_text = label.has_method("get_theme_default_font")
	_font = label.call("get_theme_default_font") if _can_size_text else label.call("get_font", "font")
	label.free()


## `anchor` is 0 for text that starts at `at`, 0.5 for centred text and 1 for text that ends there.
func text(words, at, colour, size = 18, anchor = 0.5):
	if _can_size_text:
		var width = _font.get_string_size(words, 0, -1, size).x
		_canvas.draw_string(_font, at - Vector2(anchor * width, 0), words, 0, -1, size, colour)
	else:
		var width = _font.get_string_size(words).x
		_canvas.draw_string(_font, at - Vector2(anchor * width, 0), words, colour)


## Centred, with a line for each sentence.
func sentences(words, at, colour):
	var lines = words.replace(". ", ".\n").split("\n")
	for index in range(lines.size()):
		text(lines[index], at + Vector2(0, 28 * index), colour)


func bar(at, width, share, colour):
	_canvas.draw_rect(Rect2(at, Vector2(width, 8)), TRACK)
	_canvas.draw_rect(Rect2(at, Vector2(width * clamp(share, 0.0, 1.0), 8)), colour)


func disc(centre, radius, colour):
	_canvas.draw_circle(centre, radius, colour)
	_canvas.draw_arc(centre, radius, 0, TAU, 64, colour, 1.0, true)  # smooths the edge


func ring(centre, radius, share, colour):
	_canvas.draw_arc(centre, radius, 0, TAU, 64, TRACK, 6.0, true)
	if share > 0.0:
		_canvas.draw_arc(centre, radius, -PI / 2, TAU * share - PI / 2, 64, colour, 6.0, true)
