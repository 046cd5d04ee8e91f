"""A player who looks at a choice and imagines what it asks."""


def follow(bci, choice, wanted, limit_s=90.0, step_s=0.25):
    """The seconds that it took. With `wanted` None the player only watches."""
    began_s = bci.time
    while choice.active and bci.time - began_s < limit_s:
        command = choice.cues[wanted] if wanted else None
        bci.step(step_s)  # the cue is followed one step late
        bci.source.imagine(*([command] if command else []))
        bci.poll()
    bci.source.imagine()
    return bci.time - began_s
