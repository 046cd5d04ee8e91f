from support.surface import pinned, surface


def test_every_promised_name_argument_and_flag_is_still_there():
    now = surface()
    relaxed = {line.removesuffix("optional") + "required" for line in now if line.endswith(", optional")}
    assert sorted(pinned() - now - relaxed) == []


def test_nothing_becomes_public_by_accident():
    assert sorted(surface() - pinned()) == [], "if this is deliberate, run: python tests/support/surface.py"
