"""The games' colours and layout. The accents are Okabe and Ito's, which colour-blind players can tell apart."""

Colour = tuple[int, int, int]
Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, width, height

# Everything is drawn in these units, whatever the window's size.
WIDTH, HEIGHT = 1280, 720
CENTRE: Point = (WIDTH / 2, HEIGHT / 2)
SCREEN: Box = (0, 0, WIDTH, HEIGHT)
EEG_PANEL: Box = (20, 500, 300, 200)  # games keep this corner free

BACKGROUND: Colour = (17, 24, 39)
PANEL: Colour = (28, 38, 58)
LINE: Colour = (62, 77, 104)
MUTED: Colour = (164, 177, 199)
TEXT: Colour = (245, 247, 250)

SKY: Colour = (86, 180, 233)
ORANGE: Colour = (230, 159, 0)
PINK: Colour = (204, 121, 167)
GREEN: Colour = (0, 158, 115)
BLUE: Colour = (0, 114, 178)
RED: Colour = (213, 94, 0)
YELLOW: Colour = (240, 228, 66)  # kept for the artifact marker


def mix(start: Colour, end: Colour, share: float) -> Colour:
    share = min(max(share, 0.0), 1.0)
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(start, end, strict=True))
    return red, green, blue


def inside(point: Point, box: Box) -> bool:
    return 0 <= point[0] - box[0] < box[2] and 0 <= point[1] - box[1] < box[3]


def clock_text(seconds: float) -> str:
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes}:{rest:02}"
