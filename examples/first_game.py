import pygame

from bcisdk import SelfPacedController
from bcisdk.adapters.pygame import PygameAdapter, draw_feedback

pygame.init()
screen, clock, font = pygame.display.set_mode((900, 600)), pygame.time.Clock(), pygame.font.Font(None, 30)
boat_x, sun, caught = 150, pygame.Vector2(450, 60), 0
with PygameAdapter(SelfPacedController("sim", directions={"best": (0, 1)})) as bci:  # a person: player="Ada", no "sim"
    while not any(event.type == pygame.QUIT for event in bci.events()):
        seconds = clock.tick(60) / 1000
        boat_x = (boat_x + 55 * seconds * bci.pressed("best")) % 900
        sun.y += 35 * seconds
        if sun.y > 520:
            caught += abs(sun.x - boat_x) < 90
            sun.update((sun.x + 300) % 900, 60)
        screen.fill(pygame.Color("#5a9fd4").lerp("#2b1b4d", sun.y / 520))
        pygame.draw.circle(screen, "gold", sun, 32)
        pygame.draw.polygon(screen, "ivory", [(boat_x - 30, 380), (boat_x + 60, 505), (boat_x - 50, 505)])
        pygame.draw.circle(screen, "sienna", (boat_x, 512), 90, draw_bottom_left=True, draw_bottom_right=True)
        screen.fill("#12345a", (0, 545, 900, 55))
        hint = f"Suns: {caught}. To sail, imagine '{bci.ranked_commands[0]}' or hold the Up key."
        screen.blit(font.render(hint, True, "white"), (20, 20))
        draw_feedback(screen, bci)
        pygame.display.flip()
