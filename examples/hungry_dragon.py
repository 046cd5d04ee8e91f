import random
import sys

import pygame

from bcisdk import SelfPacedController
from bcisdk.adapters.pygame import PygameAdapter, draw_choice, show_waiting

FRUIT = {"Cherry": "crimson", "Lemon": "gold", "Plum": "mediumpurple", "Lime": "limegreen"}
MEALS = 3

pygame.init()
screen, clock, font = pygame.display.set_mode((900, 600)), pygame.time.Clock(), pygame.font.Font(None, 40)


def draw_dragon(size, words, fruit):
    screen.fill("lightskyblue")
    screen.fill("darkolivegreen3", (0, 310, 900, 290))
    x, y = 250, 335 - size
    for side in (-1, 1):
        pygame.draw.polygon(screen, "seagreen", [(x, y), (x + side * size * 1.7, y - size), (x + side * size, y + 30)])
        pygame.draw.polygon(screen, "ivory", [(x, y), (x + side * size / 2, y - size * 1.3), (x + side * size / 2, y)])
    pygame.draw.circle(screen, "mediumseagreen", (x, y), size)
    pygame.draw.ellipse(screen, "darkred", (x - size / 3, y + size / 5, size / 1.5, size / 2.5))
    for side in (-1, 1):
        pygame.draw.circle(screen, "white", (x + side * size / 3, y - size / 4), size / 5)
        pygame.draw.circle(screen, "black", (x + side * size / 3, y - size / 4), size / 10)
    pygame.draw.rect(screen, "white", (470, 60, 400, 100), border_radius=30)
    pygame.draw.circle(screen, FRUIT[fruit], (520, 110), 26)
    screen.blit(font.render(words, True, "black"), (565, 97))


source = sys.argv[1] if len(sys.argv) > 1 else "sim"
with PygameAdapter(SelfPacedController(source, on_wait=show_waiting)) as bci:
    fed, wish, next_round = 0, None, 0.0
    while not any(event.type == pygame.QUIT for event in bci.events()):
        if wish is None and fed < MEALS and bci.time >= next_round:
            wish = fruit = random.choice(list(FRUIT))
            words = f"A {wish.lower()}, please!"
            bci.choose(FRUIT)
        elif wish is not None and bci.choice.result is not None:
            fruit = bci.choice.result
            fed += fruit == wish
            words = "I am full. You win!" if fed == MEALS else "Yum!" if fruit == wish else "Not that one!"
            wish, next_round = None, bci.time + 3
        draw_dragon(60 + 18 * fed, words, fruit)
        draw_choice(screen, bci, title=f"Feed the dragon: {fed} of {MEALS}")
        pygame.display.flip()
        clock.tick(60)
