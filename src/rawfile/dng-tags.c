/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* libtiff hands tags over in forms that differ between its versions, so each is asked its form. */
#include "base/util.h"
#include "rawfile/dng.h"

static double element(const TIFFField *field, const void *data, size_t i)
{
	switch (TIFFFieldDataType(field)) {
	case TIFF_BYTE:
	case TIFF_UNDEFINED:
		return ((const uint8_t *)data)[i];
	case TIFF_SHORT:
		return ((const uint16_t *)data)[i];
	case TIFF_LONG:
		return ((const uint32_t *)data)[i];
	case TIFF_RATIONAL:
	case TIFF_SRATIONAL:
	case TIFF_FLOAT:
	case TIFF_DOUBLE:
		return TIFFFieldSetGetSize(field) == sizeof(double) ? ((const double *)data)[i]
								    : ((const float *)data)[i];
	default:
		return 0;
	}
}

int dng_numbers(TIFF *tiff, uint32_t tag, double *numbers, int max)
{
	const TIFFField *field = TIFFFindField(tiff, tag, TIFF_ANY);
	union {
		uint16_t half;
		uint32_t word;
		float single;
		double real;
	} scalar = { .real = 0 };
	const void *data = NULL;
	int64_t count;

	if (!field)
		return 0;

	if (TIFFFieldPassCount(field)) {
		TIFFGetField(tiff, tag, &scalar, &data);
		count = TIFFFieldSetGetCountSize(field) == 2 ? scalar.half : scalar.word;
	} else if (TIFFFieldReadCount(field) == 1) {
		count = TIFFGetField(tiff, tag, &scalar);
		data = &scalar;
	} else {
		TIFFGetField(tiff, tag, &data);
		count = TIFFFieldReadCount(field);
	}

	count = data ? CLAMP(count, 0, INT32_MAX) : 0;
	for (int i = 0; i < MIN(count, max); i++)
		numbers[i] = element(field, data, i);
	return (int)count;
}

double dng_number(TIFF *tiff, uint32_t tag, double fallback)
{
	dng_numbers(tiff, tag, &fallback, 1);
	return fallback;
}
