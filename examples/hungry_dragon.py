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
    def blob(colour, x, y, width, height):  # in units of the dragon's size, from the middle of its face
        pygame.draw.ellipse(screen, colour, pygame.Rect(at(x, y), (0, 0)).inflate(width * size, height * size))

    def at(x, y):
        return 240 + x * size, 345 + (y - 1.6) * size

    screen.fill("lightskyblue")
    pygame.draw.ellipse(screen, "darkolivegreen3", (-300, 270, 1500, 700))
    for side in (-1, 1):
        wing = [(0, 0.9), (1.3, -0.6), (2.0, 0.7), (1.5, 0.5), (1.25, 1.0), (0.9, 0.8), (0.6, 1.2)]
        pygame.draw.polygon(screen, "seagreen", [at(side * x, y) for x, y in wing])
        pygame.draw.polygon(screen, "ivory", [at(side * x, y) for x, y in [(0.2, -0.5), (0.65, -1.1), (0.6, -0.3)]])
    blob("mediumseagreen", 0, 1, 1.6, 1.3)
    blob("khaki", 0, 1.15, 0.9, 0.9)
    blob("mediumseagreen", 0, 0, 1.5, 1.3)
    blob("palegreen3", 0, 0.35, 1.15, 0.75)
    blob("darkred", 0, 0.5, 0.55, 0.25)
    for side in (-1, 1):
        blob("white", side * 0.3, -0.22, 0.36, 0.4)
        blob("black", side * 0.3 + 0.04, -0.2, 0.16, 0.2)
        blob("darkgreen", side * 0.18, 0.18, 0.1, 0.08)
        blob("seagreen", side * 0.5, 1.6, 0.55, 0.28)
    pygame.draw.polygon(screen, "white", [(430, 170), (520, 110), (540, 150)])
    pygame.draw.rect(screen, "white", (480, 60, 390, 100), border_radius=30)
    pygame.draw.circle(screen, FRUIT[fruit], (530, 114), 24)
    pygame.draw.ellipse(screen, "darkgreen", (528, 82, 24, 12))
    screen.blit(font.render(words, True, "black"), (575, 97))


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
        draw_dragon(75 + 12 * fed, words, fruit)
        draw_choice(screen, bci, title=f"Feed the dragon: {fed} of {MEALS}")
        pygame.display.flip()
        clock.tick(60)
