/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "html.h"

#include <stdbool.h>

#include "base/util.h"

/* The series take their colours from these classes; see struct series. */
static const char style[] =
	":root{color-scheme:light dark;--paper:#fff;--ink:#1c2024;--faint:#5b6470;--grid:#e2e5e9;"
	"--blue:#1668c7;--red:#cf3a2b;--green:#18824a;--amber:#b87400;--violet:#8250c8}\n"
	"@media(prefers-color-scheme:dark){:root{--paper:#15181c;--ink:#e4e7eb;--faint:#9aa4b0;"
	"--grid:#2d333b;--blue:#62a8ff;--red:#ff7b6b;--green:#4cc585;--amber:#e8b04a;"
	"--violet:#bc96f5}}\n"
	"body{background:var(--paper);color:var(--ink);font:15px/1.45 system-ui,sans-serif;"
	"max-width:960px;margin:2em auto;padding:0 1em;overflow-wrap:anywhere}\n"
	"h1{font-size:1.6em}\n"
	"h2{font-size:1.3em;margin-top:2em;padding-top:1em;border-top:2px solid var(--grid)}\n"
	"h3{font-size:1.1em;margin:1.6em 0 0}\n"
	"a{color:var(--blue)}\n"
	"p,figcaption span{color:var(--faint)}\n"
	"figure,.table{margin:1em 0;overflow-x:auto;break-inside:avoid}\n"
	"table{border-collapse:collapse;font-variant-numeric:tabular-nums}\n"
	"th,td{text-align:left;padding:.25em 1.2em .25em 0;border-bottom:1px solid var(--grid);"
	"overflow-wrap:normal}\n"
	"td.words{overflow-wrap:anywhere;min-width:8em}\n"
	"figcaption b{font-weight:600;margin-right:1em}\n"
	"figcaption span{margin-right:1em;font-size:.9em;white-space:nowrap}\n"
	"figcaption i{display:inline-block;width:1.4em;height:2px;margin-right:.4em;"
	"vertical-align:middle;background:currentColor}\n"
	"figcaption i.truth{height:7px}\n"
	"svg{display:block;width:100%;min-width:640px}\n"
	"text{fill:var(--faint);font-size:12px;text-anchor:end}\n"
	"text.x{text-anchor:middle}\n"
	"text.count{text-anchor:start}\n"
	"path{fill:none;stroke:currentColor;stroke-width:1.7;stroke-linecap:round;"
	"stroke-linejoin:round}\n"
	"path.grid{stroke:var(--grid);stroke-width:1}\n"
	"path.lane{stroke-width:12;stroke-linecap:butt}\n"
	"path.truth{stroke-width:7}\n"
	".truth{opacity:.33}\n"
	".blue{color:var(--blue)}.red{color:var(--red)}.green{color:var(--green)}"
	".amber{color:var(--amber)}.violet{color:var(--violet)}.grey{color:var(--faint)}\n";

void html_begin(FILE *out, const char *title)
{
	fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
	      "<meta http-equiv=\"Content-Security-Policy\" "
	      "content=\"default-src 'none';style-src 'unsafe-inline'\">\n<title>",
	      out);
	html_text(out, title);
	fprintf(out, " - simcam report</title>\n<style>\n%s</style>\n</head>\n<body>\n", style);
}

void html_end(FILE *out)
{
	fputs("</body>\n</html>\n", out);
}

/* The length of the printable character at `text`, or 0 if there is none. */
static int character_length(const unsigned char *text)
{
	static const unsigned int least[] = { 0, ' ', 0xa0, 0x800, 0x10000 };
	int length = *text < 0x80 ? 1 : *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
	unsigned int code = length == 1 ? *text : *text & 0xff >> length;

	if ((*text & 0xc0) == 0x80 || *text == 0x7f)
		return 0;

	for (int i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}

	bool surrogate = code >= 0xd800 && code < 0xe000;

	return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

void html_text(FILE *out, const char *text)
{
	while (*text) {
		int length = character_length((const unsigned char *)text);

		if (!length)
			fputs("&#xfffd;", out);
		else if (strchr("&<>\"'", *text))
			fprintf(out, "&#%d;", *text);
		else
			fwrite(text, 1, length, out);
		text += MAX(length, 1);
	}
}
