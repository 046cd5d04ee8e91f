## The part of OSC 1.0 that bcisdk uses: flat bundles of int32, float32 and strings.
## Bytes go through StreamPeerBuffer, whose methods have the same names in Godot 3 and 4.

const BUNDLE_HEAD_BYTES = 16

var _bytes
var _stream = StreamPeerBuffer.new()
var _end = 0


func _init():
	_stream.big_endian = true


## Each message as [address, types, values]. Empty if the bytes are not such a bundle.
func read_bundle(bytes):
	_bytes = bytes
	_stream.data_array = bytes
	_stream.seek(0)
	_end = bytes.size()
	if _end < BUNDLE_HEAD_BYTES or _read_string() != "#bundle":
		return []
	var messages = []
	_end = BUNDLE_HEAD_BYTES
	while _end + 4 <= bytes.size():
		_stream.seek(_end)
		_end += 4 + _stream.get_u32()
		var message = _read_message() if _end <= bytes.size() else null
		if message == null:
			return []
		messages.append(message)
	return messages


## Values are ints, floats or strings.
func write_message(address, values):
	var types = ","
	for value in values:
		types += {typeof(0): "i", typeof(0.0): "f"}.get(typeof(value), "s")
	_stream.clear()
	for value in [address, types] + values:
		if typeof(value) == typeof(0.0):
			_stream.put_float(value)
		elif typeof(value) == typeof(0):
			_stream.put_32(value)
		else:
			_write_string(str(value))
	return _stream.data_array


## Undoes the %XX escapes of a command's name in an address.
func unescape(name):
	var pieces = name.split("%")
	var utf8 = StreamPeerBuffer.new()
	_append_utf8(utf8, pieces[0])
	for index in range(1, pieces.size()):
		var digits = pieces[index].substr(0, 2)
		if digits.length() < 2 or not digits.is_valid_hex_number():
			return name
		utf8.put_u8(("0x" + digits).hex_to_int())
		_append_utf8(utf8, pieces[index].substr(2))
	utf8.seek(0)
	return utf8.get_utf8_string(utf8.get_size()) if name != "" else name


func _read_message():
	var address = _read_string()
	var tags = _read_string()
	if address == null or tags == null:
		return null
	var types = tags.trim_prefix(",")
	var values = []
	for index in range(types.length()):
		if not types[index] in ["i", "f", "s"]:
			return [address, "", []]  # unknown types spoil only this message
		var value = _read_value(types[index])
		if value == null:
			return null
		values.append(value)
	return [address, types, values]


func _read_value(type):
	if type == "s":
		return _read_string()
	if _stream.get_position() + 4 > _end:
		return null
	if type == "i":
		return _stream.get_32()
	var value = _stream.get_float()
	return null if is_nan(value) or is_inf(value) else value


func _read_string():
	var start = _stream.get_position()
	var stop = start
	while stop < _end and _bytes[stop] != 0:
		stop += 1
	var padded = start + ((stop - start + 4) & ~3)
	if padded > _end:
		return null
	var text = _stream.get_utf8_string(stop - start) if stop > start else ""
	_stream.seek(padded)
	return text


func _write_string(text):
	_append_utf8(_stream, text)
	for _padding in range(4 - _stream.get_size() % 4):
		_stream.put_u8(0)


func _append_utf8(stream, text):
	if text == "":
		return
	var counted = StreamPeerBuffer.new()
	counted.put_utf8_string(text)
	counted.seek(0)
	stream.put_data(counted.get_data(counted.get_u32())[1])
