/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The frame of the page, and text that must stay text. */
#pragma once

#include <stdio.h>

/* Everything before the body's contents, with the style sheet; and everything after. */
void html_begin(FILE *out, const char *title);
void html_end(FILE *out);

/* Write any bytes as text. Control characters and broken UTF-8 become U+FFFD. */
void html_text(FILE *out, const char *text);
