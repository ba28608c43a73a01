"""What the editor says of a match that keeps the horn."""


def test_a_match_that_keeps_the_horn_says_why_and_gives_the_figure(open_editor):
    editor = open_editor("alma-band-2")
    horn = editor.design.element("horn")
    editor.keys("H")
    assert "no exact match" in editor.message and "endlessly long" in editor.message
    assert "99.86 %" in editor.message
    x, z = editor.place("lens")
    with editor.dragging((x, z)) as move:
        move((x, z - 30))
        assert "With the horn kept" in editor.message
    found = editor.design.element("horn")
    assert (found.diameter, found.axial_length) == (horn.diameter, horn.axial_length)
