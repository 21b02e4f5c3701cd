/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scene/art/lettering.h"

#define GLYPH_HEIGHT 8.0f
#define GLYPH_GAP 2.6f
#define STROKE_WIDTH 1.05f

/*
 * Each stroke is a run of points, of one digit for x and one for y, and a space
 * lifts the pen. The line only leans towards a point that follows '~'.
 */
static const char *const letters[26] = {
	"083068 1555",
	"080020~5052~542404 24~5456~582808",
	"61~5040~0004~0848~5867",
	"080020~6064~682808",
	"50000858 0444",
	"500008 0444",
	"61~5040~0004~0838~686444",
	"0008 6068 0464",
	"0008",
	"4045~4828~0806",
	"0008 5005 2358",
	"000858",
	"0800468088",
	"08006860",
	"40~0004~0848~8884~8040",
	"080020~5052~552505",
	"40~0004~0848~8884~8040 5688",
	"080020~5052~542404 2458",
	"51~4030~0002~0324~5556~5828~1807",
	"0060 3038",
	"0005~0838~686560",
	"003860",
	"0028426880",
	"0068 6008",
	"003460 3438",
	"00600868",
};

static const char *const digits[10] = {
	"20~0004~0828~4844~4020",
	"022028",
	"01~1020~4042~43350848",
	"01~1020~4042~4424~4446~4828~1807",
	"38300656",
	"400003~4346~4828~1807",
	"30~0006~0828~4846~4323~0305",
	"004018",
	"24~0402~0020~4042~4424~0406~0828~4846~4424",
	"18~4842~4020~0002~0525~4543",
};

static const char *glyph_of(char c)
{
	if (c >= 'A' && c <= 'Z')
		return letters[c - 'A'];
	return c >= '0' && c <= '9' ? digits[c - '0'] : "";
}

static struct vec next_point(const char **glyph)
{
	const char *at = *glyph + (**glyph == ' ' || **glyph == '~');

	*glyph = at + 2;
	return VEC(at[0] - '0', at[1] - '0');
}

static float advance(const char *glyph)
{
	float width = *glyph ? 0 : 2;

	while (*glyph) {
		float x = next_point(&glyph).x;

		width = MAX(width, x);
	}

	return width + GLYPH_GAP;
}

static void paint_glyph(const struct painter *painter, const char *glyph, const struct ink *ink)
{
	struct vec pen = next_point(&glyph);

	while (*glyph) {
		char kind = *glyph;
		struct vec via = next_point(&glyph), to = kind == '~' ? next_point(&glyph) : via;

		if (kind == '~')
			paint_curve(painter, pen, via, to, STROKE_WIDTH, ink);
		else if (kind != ' ')
			paint_line(painter, pen, to, STROKE_WIDTH, ink);
		pen = to;
	}
}

void paint_text(const struct painter *painter, struct vec centre, float height, const char *text,
		rgba colour)
{
	float unit = height / GLYPH_HEIGHT, width = -GLYPH_GAP;

	if (!painter_sees(painter, RECT(-INFINITY, centre.y - height, INFINITY, centre.y + height)))
		return;

	for (const char *c = text; *c; c++)
		width += advance(glyph_of(*c));

	struct painter pen =
		painter_at(painter, VEC(centre.x - unit * width / 2, centre.y - height / 2), unit);

	for (; *text; text++) {
		const char *glyph = glyph_of(*text);

		if (*glyph && painter_sees(&pen, RECT(-1, -1, 9, 9)))
			paint_glyph(&pen, glyph, INK(colour));
		pen.origin.x -= advance(glyph);
	}
}
